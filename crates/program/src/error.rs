//! The error of the readers.

use crate::Origin;

/// What is wrong with ground input, and where.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    /// What is wrong.
    pub message: String,
    /// The offending bytes.
    pub origin: Origin,
}

impl ReadError {
    pub(crate) fn unsupported_theory(origin: Origin) -> Self {
        let message = "aspif: theory statements are not supported: they need the solver of their theory";
        Self { message: message.into(), origin }
    }
}
