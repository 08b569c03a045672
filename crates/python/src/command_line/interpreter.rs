//! Runs the command line, with a `loopsat._command.Interpreter` for its scripts.

use std::ffi::OsString;
use std::sync::OnceLock;

use loopsat::control::{CallbackError, CallbackResult, Symbol};
use loopsat::{Control, Error, Script};
use loopsat_cli::host::{self, Ending, Flags};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use super::report::{Report, ending_named};
use super::scripts::{self, ScriptStatement};
use crate::control::Core;
use crate::error::runtime;
use crate::log::Log;
use crate::signals;

/// The number of warnings about solve calls. Those about the program go to the command line, which has no limit.
const MESSAGE_LIMIT: usize = 20;

struct Interpreter(Py<PyAny>);

impl Interpreter {
    /// Runs the code of a script. Its exception is printed, and becomes the text of the command line's error message.
    fn attach<T>(&self, run: impl FnOnce(Python<'_>) -> PyResult<T>) -> CallbackResult<T> {
        Python::attach(|py| run(py).map_err(|error| self.describe(py, error)))
    }

    fn describe(&self, py: Python<'_>, error: PyErr) -> CallbackError {
        if error.is_instance_of::<PyKeyboardInterrupt>(py) {
            return Error::Cancelled.into();
        }
        match self.0.call_method1(py, "describe", (error.value(py),)) {
            Ok(text) => text.bind(py).to_string().into(),
            Err(_) => error.into(),
        }
    }
}

impl host::Interpreter for Interpreter {
    fn execute(&self, script: &Script) -> CallbackResult<bool> {
        self.attach(|py| self.0.call_method1(py, "execute", (ScriptStatement::new(script),))?.is_truthy(py))
    }

    fn call(&self, name: &str, arguments: &[Symbol]) -> CallbackResult<Option<Vec<Symbol>>> {
        self.attach(|py| scripts::call(py, name, arguments))
    }

    fn run_main(&self, control: Control, flags: &Flags, report: host::Report) -> CallbackResult<Ending> {
        self.attach(|py| {
            let core = Core::wrapping(control, Log::new(None, MESSAGE_LIMIT));
            let ending = self.0.call_method1(py, "run_main", (core, flags, Report(report)))?;
            ending_named(&ending.extract::<String>(py)?)
        })
    }

    fn interrupt(&self) {
        signals::interrupt_main_thread();
    }
}

/// Runs the command line `words`, and returns its exit code. The process must then end.
#[pyfunction]
pub fn run(py: Python<'_>, words: Vec<OsString>, interpreter: Py<PyAny>) -> PyResult<i32> {
    static INTERPRETER: OnceLock<Interpreter> = OnceLock::new();
    if INTERPRETER.get().is_some() {
        return Err(runtime("a process can run the command line only once; `clingo_main` has no such limit"));
    }
    let interpreter = INTERPRETER.get_or_init(|| Interpreter(interpreter));
    let code = py.detach(|| loopsat_cli::main_with(words, interpreter));
    // Python has yet to run its handler for a signal that the command has dealt with.
    interpreter.0.getattr(py, "stopper")?.setattr(py, "is_over", true)?;
    Ok(code)
}
