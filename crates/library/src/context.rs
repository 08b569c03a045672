//! The parts of an [`Input`] that a function still needs after it has grounded that input.

use std::fmt::Display;
use std::sync::{Arc, Mutex, PoisonError};

use loopsat_syntax::{Diagnostic, Sources};

use crate::input::Listener;
use crate::{Cancel, Error, Input, Message, Options, Topic, Watch};

/// The cancellation switch, the watch and the warning listener of an input.
#[derive(Clone)]
pub struct Context {
    pub cancel: Cancel,
    pub watch: Watch,
    listener: Arc<Mutex<Option<Listener>>>,
}

impl Context {
    /// Returns the context, and an input that shares its listener with it.
    pub fn split(mut input: Input) -> (Self, Input) {
        let listener = Arc::new(Mutex::new(input.listener.take()));
        let context = Self { cancel: input.cancel.clone(), watch: input.watch.clone(), listener };
        let input = context.attach(input);
        (context, input)
    }

    /// Makes `input` report to this context.
    pub fn attach(&self, input: Input) -> Input {
        let context = self.clone();
        input.cancel(&self.cancel).watch(&self.watch).on_warning(move |warning| context.pass_on(warning))
    }

    fn pass_on(&self, warning: &Message) {
        if let Some(listener) = &mut *self.listener.lock().unwrap_or_else(PoisonError::into_inner) {
            listener(warning);
        }
    }

    /// Reports warnings about places in `sources`.
    pub fn warn_about(&self, warnings: impl IntoIterator<Item = Diagnostic>, sources: &Arc<Sources>) {
        warnings.into_iter().for_each(|warning| self.pass_on(&Message::new(warning, sources.clone())));
    }

    /// Reports a warning that is about no place in the input.
    pub fn warn(&self, text: impl Display) {
        self.warn_about([Diagnostic::warning(Topic::Other, text.to_string())], &Arc::default());
    }

    pub fn fail_if_cancelled(&self) -> Result<(), Error> {
        if self.cancel.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// The default options for a search that the caller can cancel.
    pub fn solve_options(&self) -> Options {
        Options::new().cancel(&self.cancel)
    }
}

/// Turns a diagnostic that points to no source into an error.
pub fn unlocated(error: Diagnostic) -> Error {
    Error::invalid([error], &Arc::default())
}
