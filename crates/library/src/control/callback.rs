//! Errors and panics of the caller's code: external functions, observers and propagators.

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use crate::message::Message;

/// The error type of callbacks. `?` converts any error or string into it.
pub type CallbackError = Box<dyn std::error::Error + Send + Sync>;

/// What a callback returns.
pub type CallbackResult<T = ()> = Result<T, CallbackError>;

/// The error that a callback returned, as it reaches the caller in [`Error::Callback`](crate::Error::Callback).
///
/// ```
/// use std::num::ParseIntError;
///
/// use loopsat::{Control, Error};
///
/// let mut control = Control::new();
/// control.add("p(@number).")?;
/// let result = control.ground_with(&[("base", &[])], |_, _| Ok(Some(vec!["x".parse::<i64>()?.into()])));
/// let Err(Error::Callback(failure)) = result else { panic!() };
/// assert!(failure.error().is::<ParseIntError>());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct CallbackFailure(Arc<AssertUnwindSafe<(CallbackError, Option<Message>)>>);

impl CallbackFailure {
    pub(crate) fn new(error: CallbackError, message: Option<Message>) -> Self {
        Self(Arc::new(AssertUnwindSafe((error, message))))
    }

    /// The callback's own error. `downcast_ref` recovers its type.
    pub fn error(&self) -> &(dyn std::error::Error + Send + Sync + 'static) {
        &*self.0.0.0
    }

    /// For an external function or a script, a message that points at the call or the script in the program text.
    pub fn message(&self) -> Option<&Message> {
        self.0.0.1.as_ref()
    }
}

impl fmt::Display for CallbackFailure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.message() {
            Some(message) => message.fmt(f),
            None => write!(f, "a callback failed: {}", self.error()),
        }
    }
}

impl fmt::Debug for CallbackFailure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("CallbackFailure").field(&self.error()).finish()
    }
}

/// How a callback failed. It is kept until the grounder or the solver has returned to a consistent state.
pub(crate) enum Fault {
    Error(CallbackError),
    Panic(Box<dyn Any + Send>),
}

impl Fault {
    /// Runs a callback, and catches its panic.
    pub fn catch<T>(callback: impl FnOnce() -> CallbackResult<T>) -> Result<T, Self> {
        catch_unwind(AssertUnwindSafe(callback)).map_err(Self::Panic)?.map_err(Self::Error)
    }

    /// What went wrong, for a message.
    pub fn text(&self) -> String {
        match self {
            Self::Error(error) => error.to_string(),
            Self::Panic(_) => "the function panicked".into(),
        }
    }

    /// Returns the error, or resumes the panic.
    pub fn raise(self, message: Option<Message>) -> CallbackFailure {
        match self {
            Self::Error(error) => CallbackFailure::new(error, message),
            Self::Panic(payload) => resume_unwind(payload),
        }
    }
}
