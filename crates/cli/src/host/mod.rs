//! The interface to a host program that has an interpreter, which is the Python package.
//!
//! With an [`Interpreter`], the command line runs scripts. A script's `main`, like the main function of an
//! [`Application`], grounds and solves by itself, and the host passes what it finds to a [`Report`].

mod application;
mod report;
pub(crate) mod scripts;

pub use application::{Application, Invocation};
pub use report::Report;
pub use scripts::Interpreter;

pub use crate::answers::{Ending, Unprinted, UserStatistic};
pub use crate::arguments::{ApplicationOption, Flags, OptionKind};
pub use crate::supervisor::Cause;
