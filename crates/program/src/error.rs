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
