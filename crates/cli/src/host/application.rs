//! The command line of an application, which has the flags of `solve` and its own.
//!
//! Unlike a command, an application has no supervisor. It runs inside its host's process, any number of times, so it
//! leaves signals and the time limit to the host, and never exits.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use super::Report;
use crate::answers::{Printer, SOLVER};
use crate::arguments::{self, ApplicationOption, Command, Flags};
use crate::commands::{Shared, manual};
use crate::failure::Failure;

/// clingo's exit code for bad usage.
const BAD_USAGE: i32 = 1;

/// A program that is built on the solver, like those of clingo's `clingo_main`.
pub struct Application {
    /// The name in the help and in the output.
    pub name: String,
    /// The version in the output.
    pub version: String,
    /// Its own options.
    pub options: Vec<ApplicationOption>,
}

/// What the arguments of an [`Application`] ask for. Nothing has been printed yet, except for warnings.
pub struct Invocation {
    /// The input files, as they were given.
    pub files: Vec<PathBuf>,
    /// The application's options in the order of the arguments: the index of each, and its value. The value of a flag is
    /// `true` or `false`.
    pub values: Vec<(usize, String)>,
    /// The other flags.
    pub flags: Flags,
    /// The value of `--time-limit`, unless that is 0.
    pub time_limit: Option<Duration>,
    /// The output.
    pub report: Report,
}

impl Application {
    /// Parses the arguments, which do not include the program's name.
    ///
    /// If there is nothing to run, it prints the help, the version or the error, and returns the exit code.
    pub fn parse(&self, words: Vec<OsString>) -> Result<Invocation, i32> {
        let title = format!("{} version {}", self.name, self.version);
        let version = format!("version {}\n\nbuilt on {SOLVER}", self.version);
        let parsed = arguments::parse_application(&self.name, version, &self.options, words);
        let (command, values) = parsed.map_err(|error| match manual::usage(&error) {
            _ if error.use_stderr() => BAD_USAGE,
            code => code,
        })?;
        let (report, common) = match command {
            Command::Ground(ground) => (Report::of_program(&ground), ground.common),
            Command::Solve(solve) => {
                let printer = Printer::new(&solve.output, None, title, &solve.common.input_names());
                let printer = printer.map_err(|error| Failure::Output(error).report())?;
                (Report::of_answers(&solve, Shared::new(printer)), solve.common)
            }
            _ => unreachable!("the flags of `solve` ask for no other command"),
        };
        let time_limit = common.run.time_limit.filter(|limit| !limit.is_zero());
        Ok(Invocation { files: common.files, values, flags: common.flags, time_limit, report })
    }
}
