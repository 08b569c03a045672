//! The library's control behind a Python `Control`, and the rules for who may use it when.
//!
//! Every operation takes the control out of its slot and puts it back afterwards. Whoever finds the slot empty, be it a
//! callback of that operation or another thread, gets an exception. So nothing ever waits for a lock while Python code
//! runs, and nothing can deadlock.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use loopsat::control::Solving;
use loopsat::{Cancel, Control, Error, Input, Semantics};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::functions::Functions;
use crate::command_line::with_scripts;
use crate::error::{runtime, without_panic};
use crate::kept::{Kept, lock};
use crate::log::Log;
use crate::signals::cancellable;
use crate::symbol::{PySymbol, symbols};

/// A solve call that has not been closed.
pub(super) struct OpenCall {
    pub solving: Solving<Control>,
    /// Tells this call from the other calls of its control.
    pub serial: u64,
    /// Whether it will give no more models. The next change of the control then closes it.
    pub is_over: bool,
    pub is_interrupted: bool,
    /// When the first and the last model were found.
    pub model_times: Option<[Instant; 2]>,
}

pub(super) enum State {
    Idle(Box<Control>),
    Solving(Box<OpenCall>),
}

/// The state while it is out of its slot. Dropping this puts it back.
pub(super) struct Taken<'a> {
    slot: &'a Mutex<Option<State>>,
    pub state: Option<State>,
}

impl Taken<'_> {
    /// Closes the solve call, if there is one.
    pub fn close(&mut self) {
        self.state = self.state.take().map(|state| match state {
            State::Solving(call) => State::Idle(Box::new(call.solving.into_control())),
            idle => idle,
        });
    }

    /// The control, unless it is in the middle of a solve call.
    pub fn idle(&mut self) -> PyResult<&mut Control> {
        if matches!(&self.state, Some(State::Solving(call)) if call.is_over) {
            self.close();
        }
        match &mut self.state {
            Some(State::Idle(control)) => Ok(control),
            _ => Err(runtime("the control is solving; finish that call or close its handle first")),
        }
    }
}

impl Drop for Taken<'_> {
    fn drop(&mut self) {
        *lock(self.slot) = self.state.take();
    }
}

/// The native part of a `Control`.
#[pyclass(module = "loopsat._native", frozen, weakref)]
pub struct Core {
    slot: Mutex<Option<State>>,
    pub(super) log: Log,
    /// Stops the running solve call or, if there is none, the next one.
    pub(super) interruption: Mutex<Cancel>,
    kept: Mutex<Vec<Kept>>,
    pub backend: crate::backend::State,
    /// Whether one of its propagators has the method `decide`.
    pub has_decider: AtomicBool,
}

impl Core {
    /// Wraps a control whose warnings go to the listener of `log`.
    pub fn wrapping(mut control: Control, log: Log) -> Self {
        Self {
            backend: crate::backend::State::new(&mut control),
            slot: Mutex::new(Some(State::Idle(Box::new(control)))),
            kept: Mutex::new(Vec::from_iter(log.logger().cloned())),
            log,
            interruption: Mutex::default(),
            has_decider: AtomicBool::new(false),
        }
    }

    pub(super) fn take(&self) -> PyResult<Taken<'_>> {
        let state = lock(&self.slot).take();
        let busy =
            "the control is busy: it cannot be used from this callback, or while another thread uses it";
        Ok(Taken { slot: &self.slot, state: Some(state.ok_or_else(|| runtime(busy))?) })
    }

    /// Changes the idle control while holding the GIL, which suits quick operations.
    pub fn change<T>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut Control) -> Result<T, Error>,
    ) -> PyResult<T> {
        let result = {
            let mut taken = self.take()?;
            let control = taken.idle()?;
            without_panic(|| change(control))?
        };
        self.log.finish(py, "", result)
    }

    /// Changes the idle control without the GIL, and lets Ctrl-C cancel that. For bad input the exception says `summary`.
    pub fn work<T: Send>(
        &self,
        py: Python<'_>,
        summary: &str,
        work: impl FnOnce(&mut Control) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let result = {
            let mut taken = self.take()?;
            let (control, cancel) = (taken.idle()?, Cancel::new());
            control.set_cancel(&cancel);
            let result = cancellable(py, &cancel, || work(control));
            if cancel.is_cancelled() {
                control.set_cancel(&Cancel::new());
            }
            result?
        };
        self.log.finish(py, summary, result)
    }

    /// Reads the control while it is idle or paused in a solve call.
    pub fn read<T>(&self, _py: Python<'_>, read: impl FnOnce(&Control) -> T) -> PyResult<T> {
        match &self.take()?.state {
            Some(State::Idle(control)) => without_panic(|| read(control)),
            Some(State::Solving(call)) => without_panic(|| read(call.solving.control())),
            None => unreachable!("`take` has found a state"),
        }
    }

    /// Holds an object for a callback of the control, so that the cycle collector sees it.
    pub fn keep(&self, object: Py<PyAny>) -> Kept {
        let kept = Kept::new(object);
        lock(&self.kept).push(kept.clone());
        kept
    }
}

#[pymethods]
impl Core {
    #[new]
    #[expect(clippy::too_many_arguments)]
    fn new(
        py: Python<'_>,
        constants: Vec<(String, String)>,
        shown: Vec<(String, usize)>,
        semantics: &str,
        logger: Option<Py<PyAny>>,
        message_limit: usize,
        muted: Vec<u8>,
        is_single_shot: bool,
    ) -> PyResult<Self> {
        let semantics = match semantics {
            "stable" => Semantics::Stable,
            "supported" => Semantics::Supported,
            "classical" => Semantics::Classical,
            _ => return Err(PyValueError::new_err(format!("unknown semantics `{semantics}`"))),
        };
        let log = Log::new(logger, message_limit);
        log.mute(muted);
        let input = Input::new().semantics(semantics).on_warning(log.listener());
        let input = constants.iter().fold(input, |input, (name, term)| input.constant(name, term));
        let input = shown.iter().fold(input, |input, (name, arity)| input.show(name, *arity));
        let mut control = log.finish(py, "parsing failed", Control::from_input(with_scripts(input)))?;
        if is_single_shot {
            control.promise_single_step();
        }
        Ok(Self::wrapping(control, log))
    }

    fn add(&self, py: Python<'_>, name: &str, parameters: Vec<String>, program: &str) -> PyResult<()> {
        let parameters = Vec::from_iter(parameters.iter().map(String::as_str));
        self.work(py, "parsing failed", |control| control.add_part(name, &parameters, program))
    }

    fn load(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.work(py, "parsing failed", |control| {
            if path.as_os_str() == "-" { control.load_stdin() } else { control.load(path) }
        })
    }

    /// `resolve` gives the Python function for the name in `@name(..)`, or `None`.
    fn ground(
        &self,
        py: Python<'_>,
        parts: Vec<(String, Bound<'_, PyAny>)>,
        resolve: Py<PyAny>,
    ) -> PyResult<()> {
        let values = parts.iter().map(|(_, values)| symbols(values)).collect::<PyResult<Vec<_>>>()?;
        let parts =
            Vec::from_iter(parts.iter().zip(&values).map(|((name, _), values)| (&name[..], &values[..])));
        let mut functions = Functions::new(resolve);
        self.work(py, "grounding stopped because of errors", |control| {
            control.ground_with(&parts, |name, arguments| Ok(functions.call(name, arguments)?))
        })
    }

    fn constant(&self, name: &str) -> Option<PySymbol> {
        self.backend.reader.constant(name).map(PySymbol)
    }

    /// A control that is busy has not found a conflict yet, and one whose solver is replaced never does.
    fn is_conflicting(&self) -> PyResult<bool> {
        let Some(mut taken) = self.take().ok().filter(|_| !self.backend.is_replaced()) else {
            return Ok(false);
        };
        without_panic(|| match &mut taken.state {
            Some(State::Idle(control)) => control.is_conflicting(),
            Some(State::Solving(call)) => call.solving.is_conflicting(),
            None => unreachable!("`take` has found a state"),
        })
    }

    fn warn(&self, py: Python<'_>, text: &str) -> PyResult<()> {
        self.log.warn(py, text)
    }

    /// The number of atoms and rules of the ground program.
    fn size(&self, py: Python<'_>) -> PyResult<usize> {
        self.read(py, Control::statistics).map(|statistics| statistics.atoms + statistics.rules)
    }

    /// Whether it has an observer or a propagator.
    fn has_callbacks(&self) -> bool {
        lock(&self.kept).len() > usize::from(self.log.logger().is_some())
    }

    fn interrupt(&self) {
        lock(&self.interruption).cancel();
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        lock(&self.kept).iter().try_for_each(|kept| kept.traverse(&visit))
    }

    fn __clear__(&self) {
        let kept = std::mem::take(&mut *lock(&self.kept));
        kept.iter().for_each(Kept::clear);
    }
}
