//! Gives the library's warnings and errors to a Python logger.
//!
//! Messages are queued while the library works and delivered when it has returned. So the logger may use the control, and
//! its exceptions reach the caller.

use std::sync::{Arc, Mutex};

use loopsat::{Error, Message, Topic};
use pyo3::prelude::*;

use crate::error::{exception, rename_text, runtime};
use crate::kept::{Kept, lock};

/// The value of `MessageCode.Other`.
const OTHER: u8 = 6;

struct Queue {
    messages: Vec<Message>,
    /// The number of warnings that may still be given.
    allowance: usize,
    /// The values of `MessageCode` that are not wanted.
    muted: Vec<u8>,
}

impl Queue {
    /// Says whether a warning is to be given, and if so counts it.
    fn admits(&mut self, code: u8) -> bool {
        let is_wanted = self.allowance > 0 && !self.muted.contains(&code);
        self.allowance -= usize::from(is_wanted);
        is_wanted
    }
}

/// The messages of one control, or of one call that has none.
pub struct Log {
    /// Without a logger the messages go to standard error.
    logger: Option<Kept>,
    queue: Arc<Mutex<Queue>>,
}

/// The value of the message's `MessageCode`.
fn code(message: &Message) -> u8 {
    match message.topic() {
        Some(Topic::OperationUndefined) => 0,
        None => 1,
        Some(Topic::AtomUndefined) => 2,
        Some(Topic::FileIncluded) => 3,
        Some(Topic::GlobalVariable) => 5,
        Some(_) => OTHER,
    }
}

impl Log {
    /// At most `limit` warnings are given. Errors do not count.
    pub fn new(logger: Option<Py<PyAny>>, limit: usize) -> Self {
        let queue = Queue { messages: Vec::new(), allowance: limit, muted: Vec::new() };
        Self { logger: logger.map(Kept::new), queue: Arc::new(Mutex::new(queue)) }
    }

    /// Drops the warnings that have one of these values of `MessageCode`.
    pub fn mute(&self, codes: Vec<u8>) {
        lock(&self.queue).muted = codes;
    }

    pub fn logger(&self) -> Option<&Kept> {
        self.logger.as_ref()
    }

    /// A listener for the library's warnings. It needs no GIL.
    pub fn listener(&self) -> impl Fn(&Message) + Send + Sync + 'static {
        let queue = self.queue.clone();
        move |message| {
            let mut queue = lock(&queue);
            if queue.admits(code(message)) {
                queue.messages.push(message.clone());
            }
        }
    }

    /// Delivers the queued warnings and the messages of an error, and converts `result`.
    ///
    /// For bad input the exception says `summary`, as in clingo. If that is empty, the exception has the messages.
    pub fn finish<T>(&self, py: Python<'_>, summary: &str, result: Result<T, Error>) -> PyResult<T> {
        let warnings = std::mem::take(&mut lock(&self.queue).messages);
        warnings.iter().try_for_each(|warning| self.deliver(py, warning))?;
        match result {
            Err(Error::Invalid(errors)) if !summary.is_empty() => {
                errors.iter().try_for_each(|error| self.deliver(py, error))?;
                Err(runtime(summary))
            }
            _ => result.map_err(|error| exception(py, error)),
        }
    }

    /// Gives a warning that does not come from the library, unless it is muted or over the limit.
    pub fn warn(&self, py: Python<'_>, text: &str) -> PyResult<()> {
        let is_wanted = lock(&self.queue).admits(OTHER);
        if is_wanted { self.write(py, OTHER, text) } else { Ok(()) }
    }

    /// Gives one message at once.
    pub fn deliver(&self, py: Python<'_>, message: &Message) -> PyResult<()> {
        let text = if self.logger.is_some() { message.without_source() } else { message.to_string() };
        self.write(py, code(message), &text)
    }

    fn write(&self, py: Python<'_>, code: u8, text: &str) -> PyResult<()> {
        let Some(logger) = &self.logger else {
            let stderr = py.import("sys")?.getattr("stderr")?;
            if !stderr.is_none() {
                stderr.call_method1("write", (rename_text(text) + "\n",))?;
            }
            return Ok(());
        };
        let code = py.import("loopsat.core")?.getattr("MessageCode")?.call1((code,))?;
        logger.get(py)?.call1((code, rename_text(text))).map(drop)
    }
}
