//! The flags of `dimacs` and `decode`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use loopsat::dimacs::{Loops, Options};

use super::common::Warnings;
use super::{Command, Common, Output, Run, Wanted, conflict, examples};

#[derive(Args)]
#[command(after_help = examples(&[
    "loopsat dimacs encoding.lp instance.lp -o p.cnf",
    "cadical p.cnf | loopsat decode p.cnf",
]))]
pub struct Dimacs {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub wanted: Wanted,
    /// How unfounded loops are excluded
    #[arg(long, value_enum, default_value_t = Encoding::Auto)]
    loops: Encoding,
    /// Write weighted CNF for a MaxSAT solver, with the objective as soft clauses
    #[arg(long)]
    wcnf: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Encoding {
    /// For each component, acyclic unless that is much larger than ranks
    Auto,
    /// Not at all, so the models are the supported ones
    None,
    /// By every loop formula; there may be too many
    All,
    /// By vertex elimination
    Acyclic,
    /// By level rankings in binary, with one model for each answer set
    Ranks,
}

impl Dimacs {
    pub fn options(&self) -> Options {
        let loops = match self.loops {
            Encoding::Auto => Loops::Auto,
            Encoding::None => Loops::None,
            Encoding::All => Loops::All,
            Encoding::Acyclic => Loops::Acyclic,
            Encoding::Ranks => Loops::Ranks,
        };
        Options::new().loops(loops).weighted(self.wcnf)
    }
}

#[derive(Args)]
#[command(after_help = examples(&[
    "cadical p.cnf | loopsat decode p.cnf",
    "minisat p.cnf p.out; loopsat decode p.cnf p.out",
]))]
pub struct Decode {
    /// The file that `loopsat dimacs` wrote
    pub cnf: PathBuf,
    /// A solver's output for it, or MiniSat's result file; `-` is standard input
    #[arg(default_value = "-")]
    pub result: PathBuf,
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    warnings: Warnings,
    #[arg(short = 'c', long = "const", hide = true)]
    constants: Vec<String>,
    /// There is no program here, but a wrapper may give this flag to every command.
    #[arg(long, hide = true)]
    no_scripts: bool,
}

impl Decode {
    pub(super) fn settle(self) -> Result<Command, clap::Error> {
        if [&self.cnf, &self.result] == [Path::new("-"); 2] {
            return conflict("the CNF and the result cannot both be standard input");
        }
        if !self.constants.is_empty() {
            self.warnings.warn("ignoring `-c`: the constants are those that `loopsat dimacs` was given");
        }
        Ok(Command::Decode(self))
    }
}
