//! What `query` needs around the engine: its input, the way through grounding, and its output.

pub mod grounded;
pub mod input;
pub mod report;

use std::sync::Arc;

use loopsat::{Error, Message};
use loopsat_syntax::{Diagnostic, Sources};

use crate::failure::Failure;

pub fn invalid(errors: impl IntoIterator<Item = Diagnostic>, sources: &Arc<Sources>) -> Failure {
    Error::Invalid(errors.into_iter().map(|error| Message::new(error, sources.clone())).collect()).into()
}
