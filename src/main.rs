//! The `loopsat` command.

mod answers;
mod cli;
mod commands;
mod destination;
mod failure;
mod format;
mod progress;
mod status_line;
mod stderr;
mod supervisor;

use cli::Command;
use loopsat::three_valued::Operator;

#[global_allocator]
static ALLOCATOR: loopsat_alloc::Patient = loopsat_alloc::Patient;

fn main() {
    supervisor::prepare_signals();
    supervisor::exit(cli::parse().map_or_else(|error| commands::manual::usage(&error), run));
}

fn run(command: Command) -> i32 {
    match command {
        Command::Solve(arguments) => commands::solve::run(*arguments),
        Command::Ground(arguments) => commands::ground::run(arguments),
        Command::Dimacs(arguments) => commands::dimacs::run(arguments),
        Command::Decode(arguments) => commands::decode::run(arguments),
        Command::Compare(arguments) => commands::compare::run(arguments),
        Command::Analyze(arguments) => commands::analyze::run(arguments),
        Command::Wfs(arguments) => commands::three_valued::run(arguments, Operator::WellFounded),
        Command::Fitting(arguments) => commands::three_valued::run(arguments, Operator::Fitting),
        Command::Check(arguments) => commands::check::run(arguments),
        Command::Explain(arguments) => commands::explain::run(arguments),
        Command::Tableau(arguments) => commands::tableau::run(arguments),
        Command::Query(arguments) => commands::query::run(arguments),
        Command::Completions { shell } => commands::manual::completions(shell),
        Command::Man { into } => commands::manual::man(into.as_deref()),
    }
}
