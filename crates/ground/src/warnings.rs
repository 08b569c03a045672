//! Warnings, with at most one for each place and a limit for each topic.

use loopsat_syntax::{Diagnostic, MESSAGE_LIMIT, Span, Topic};

use crate::error::GroundError;
use crate::term::Fault;

/// The warnings of one run.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    seen: Vec<(Topic, Span)>,
    /// The warnings that the caller has not taken yet.
    pub new: Vec<Diagnostic>,
}

impl Warnings {
    /// Adds a warning about `span`, unless there is one already.
    pub fn add(&mut self, topic: Topic, span: Span, message: impl std::fmt::Display) {
        if self.admits(topic, span) {
            self.new.push(Diagnostic::warning(topic, message.to_string()).at(span));
        }
    }

    /// Like [`add`](Self::add), for a warning that has its topic and its place already.
    pub fn push(&mut self, warning: Diagnostic) {
        if self.admits(warning.topic.unwrap_or(Topic::Other), warning.labels[0].0) {
            self.new.push(warning);
        }
    }

    /// Like [`add`](Self::add), for a message and a help text that are costly to build.
    pub fn add_with(&mut self, topic: Topic, span: Span, warning: impl FnOnce() -> (String, String)) {
        if self.admits(topic, span) {
            let (message, help) = warning();
            self.new.push(Diagnostic::warning(topic, message).at(span).help(help));
        }
    }

    fn admits(&mut self, topic: Topic, span: Span) -> bool {
        let count = self.seen.iter().filter(|known| known.0 == topic).count();
        if count > MESSAGE_LIMIT || self.seen.contains(&(topic, span)) {
            return false;
        }
        self.seen.push((topic, span));
        if count == MESSAGE_LIMIT {
            let message = format!("there are more warnings like these {MESSAGE_LIMIT}");
            self.new.push(Diagnostic::warning(topic, message).at(span));
        }
        count < MESSAGE_LIMIT
    }

    /// Warns of an undefined operation, whose instance the caller drops. An overflow is an error.
    #[cold]
    pub fn fault(&mut self, fault: Fault) -> Result<(), GroundError> {
        match fault {
            Fault::Overflow(span) => {
                Err(Diagnostic::error("integer overflow: the result does not fit in 64 bits").at(span).into())
            }
            Fault::Undefined(span) => {
                self.add(Topic::OperationUndefined, span, "operation undefined:");
                Ok(())
            }
        }
    }
}
