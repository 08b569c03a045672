//! The ways in which a command fails, and their exit codes.

use std::fmt::Display;
use std::io;
use std::path::PathBuf;

use loopsat::Error;
use loopsat::dimacs::ReadError;

use crate::stderr::{self, print};

/// The exit code after a signal or the time limit. `solve` adds it to the code of its result.
pub const STOPPED: i32 = 1;
/// The exit code of `check` for a set that is not a stable model.
pub const NOT_STABLE: i32 = 3;
pub const OUT_OF_MEMORY: i32 = 33;
pub const BAD_INPUT: i32 = 65;

pub enum Failure {
    Library(Error),
    /// Bad input that the command line itself has found, at no place in the input.
    Input {
        text: String,
        help: Option<String>,
    },
    /// A fault in a file that is read as a stream, so that its line cannot be quoted.
    Malformed(PathBuf, ReadError),
    Output(io::Error),
    /// The interpreter has printed the error of a script.
    Reported,
}

impl Failure {
    /// An error about the input as a whole, without a place.
    pub fn input(text: impl Display) -> Self {
        Failure::Input { text: text.to_string(), help: None }
    }

    /// The same, with advice on what to do.
    pub fn input_with_help(text: impl Display, help: impl Display) -> Self {
        Failure::Input { text: text.to_string(), help: Some(help.to_string()) }
    }

    /// Prints the messages and returns the exit code.
    pub fn report(self) -> i32 {
        match self {
            Failure::Library(Error::Invalid(errors)) => errors.iter().for_each(print),
            Failure::Library(Error::Callback(failure)) => match failure.message() {
                Some(message) => print(message),
                None => stderr::error(&failure.error().to_string(), None),
            },
            Failure::Library(Error::Cancelled) => return STOPPED,
            Failure::Library(error @ Error::OutOfMemory) => {
                stderr::error(&error.to_string(), None);
                return OUT_OF_MEMORY;
            }
            Failure::Library(error) => stderr::error(&error.to_string(), None),
            Failure::Reported => {}
            Failure::Input { text, help } => stderr::error(&text, help.as_deref()),
            Failure::Malformed(path, error) => {
                stderr::error_at(&path.to_string_lossy(), error.line(), error.column(), error.text());
            }
            // The reader has closed the pipe. Like a program that SIGPIPE ends, we print no message.
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return STOPPED,
            Failure::Output(error) => stderr::error(&format!("cannot write the result: {error}"), None),
        }
        BAD_INPUT
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Callback(failure) if matches!(failure.error().downcast_ref(), Some(Error::Cancelled)) => {
                Failure::Library(Error::Cancelled)
            }
            error => Failure::Library(error),
        }
    }
}
