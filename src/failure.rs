//! The ways in which a command fails, and their exit codes.

use std::io;

use loopsat_ground::GroundError;
use loopsat_program::Origin;
use loopsat_syntax::{Diagnostic, Sources, Span};

use crate::render;

/// The exit code after a signal or the time limit. `solve` adds it to the code of its result.
pub const STOPPED: i32 = 1;
pub const OUT_OF_MEMORY: i32 = 33;
pub const BAD_INPUT: i32 = 65;

pub enum Failure {
    Input(Vec<Diagnostic>),
    Output(io::Error),
    Stopped,
}

pub fn span(origin: Origin) -> Span {
    Span { start: origin.start, end: origin.end }
}

impl Failure {
    /// Prints the messages and returns the exit code.
    pub fn report(self, sources: &Sources) -> i32 {
        match self {
            Failure::Input(errors) => errors.iter().for_each(|error| render::print(error, sources)),
            // The reader has what it wanted. Other programs end by SIGPIPE here, without a word.
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return STOPPED,
            Failure::Output(error) => {
                render::print(&Diagnostic::error(format!("cannot write the result: {error}")), sources)
            }
            Failure::Stopped => return STOPPED,
        }
        BAD_INPUT
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Failure::Input(vec![error])
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

impl From<GroundError> for Failure {
    fn from(error: GroundError) -> Self {
        match error {
            GroundError::Invalid(errors) => Failure::Input(errors),
            GroundError::Stopped => Failure::Stopped,
        }
    }
}
