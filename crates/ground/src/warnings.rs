//! Warnings: one for each place, and not too many.

use loopsat_syntax::{Diagnostic, Span};

use crate::GroundError;
use crate::term::Fault;

/// The most warnings, and the most errors, that one run reports.
pub const MESSAGE_LIMIT: usize = 20;

/// The warnings of one run.
#[derive(Debug, Default)]
pub struct Warnings {
    list: Vec<Diagnostic>,
    is_cut_short: bool,
}

impl Warnings {
    /// Adds the warning about `span`, unless there is one already.
    pub(crate) fn add(&mut self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        if self.is_cut_short || self.list.iter().any(|known| known.labels[0].0 == span) {
            return;
        }
        self.is_cut_short = self.list.len() == MESSAGE_LIMIT;
        self.list.push(if self.is_cut_short {
            Diagnostic::warning(format!("there are more warnings than these {MESSAGE_LIMIT}"))
        } else {
            warning().at(span)
        });
    }

    /// Warns of an undefined operation, whose instance the caller drops. An overflow is an error.
    #[cold]
    pub(crate) fn fault(&mut self, fault: Fault) -> Result<(), GroundError> {
        match fault {
            Fault::Overflow(span) => {
                Err(Diagnostic::error("integer overflow: the result does not fit in 64 bits").at(span).into())
            }
            Fault::Undefined(span) => {
                self.add(span, || {
                    Diagnostic::warning("operation undefined: the instances concerned are dropped")
                });
                Ok(())
            }
        }
    }

    /// The warnings, in the order in which they arose.
    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.list
    }
}
