//! Why there is no result.

use std::fmt;
use std::sync::Arc;

use loopsat_ground::GroundError;
use loopsat_solve::Halt;
use loopsat_syntax::{Diagnostic, Sources};

use crate::Message;

/// Why there is no result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input is faulty, or uses something that is not supported. There is at least one message.
    Invalid(Vec<Message>),
    /// [`Cancel::cancel`](crate::Cancel::cancel) was called.
    Cancelled,
    /// The system gave no memory for the stack of the grounder.
    OutOfMemory,
}

impl Error {
    #[doc(hidden)]
    pub fn invalid(errors: impl IntoIterator<Item = Diagnostic>, sources: &Arc<Sources>) -> Self {
        Self::Invalid(errors.into_iter().map(|error| Message::new(error, sources.clone())).collect())
    }

    pub(crate) fn of_grounding(error: GroundError, sources: &Arc<Sources>) -> Self {
        error.into_diagnostics().map_or(Self::Cancelled, |errors| Self::invalid(errors, sources))
    }

    #[doc(hidden)]
    pub fn halted(halt: Halt) -> Self {
        let Halt::Failed { message, last_words } = halt else { return Self::Cancelled };
        let help = (!last_words.is_empty())
            .then(|| format!("its standard error ends with:\n    {}", last_words.join("\n    ")));
        Self::invalid([Diagnostic { help, ..Diagnostic::error(message) }], &Arc::default())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Invalid(messages) => {
                f.write_str(&Vec::from_iter(messages.iter().map(Message::to_string)).join("\n\n"))
            }
            Error::Cancelled => f.write_str("cancelled"),
            Error::OutOfMemory => f.write_str("there is no memory for the stack"),
        }
    }
}

impl std::error::Error for Error {}
