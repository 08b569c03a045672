//! Turns the errors and panics of the library into Python exceptions.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use loopsat::Error;
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;

/// A `RuntimeError`, which is what clingo raises for nearly everything.
pub fn runtime(text: impl Display) -> PyErr {
    PyRuntimeError::new_err(text.to_string())
}

/// Gives added text the name that clingo gives it, which tools look for.
pub fn rename_text(message: &str) -> String {
    let rename =
        |line: &str| line.strip_prefix("<text>:").map_or(line.into(), |rest| format!("<block>:{rest}"));
    message.lines().map(|line| rename(line) + "\n").collect()
}

/// The exception for `error`. An exception of a callback comes out as itself, with its traceback.
pub fn exception(py: Python<'_>, error: Error) -> PyErr {
    match error {
        Error::Callback(failure) => match failure.error().downcast_ref::<PyErr>() {
            Some(raised) => raised.clone_ref(py),
            None => runtime(failure),
        },
        // Only Ctrl-C cancels work that has no result for being interrupted.
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        Error::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        // Programs for clingo recognise this error by its first words.
        Error::Redefinition { message, .. } => runtime(format_args!(
            "redefinition of atom\n{}",
            rename_text(&message.without_source()).trim_end()
        )),
        _ => runtime(rename_text(&error.to_string()).trim_end()),
    }
}

/// Runs `work`, and turns a panic into a `RuntimeError`. PyO3's own exception for panics escapes `except Exception`.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        runtime(format_args!("internal error in loopsat: {text}"))
    })
}
