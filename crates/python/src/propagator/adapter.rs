//! A Python propagator as a propagator of the library.
//!
//! Each thread of the search has an adapter of its own, and all call the same Python object, which tells them apart by
//! their numbers. The search runs without the GIL, and takes it only for the methods that the object has.

use std::cell::Cell;
use std::sync::{Arc, Mutex};

use loopsat::control::{self as library, CallbackResult, PropagateInit, Propagator, SolverLiteral};
use pyo3::call::PyCallArgs;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use super::assignment::{Assignment, find_literal};
use super::control::PropagateControl;
use super::init::Init;
use super::lent::{Loan, Solver};
use super::requests::Requests;
use crate::kept::{Kept, lock};

/// What the adapters of one Python propagator share.
pub struct Shared {
    pub object: Kept,
    /// The function that calls `init` with the object and an [`Init`], if the object has that method.
    pub init: Option<Kept>,
    pub has_propagate: bool,
    pub has_undo: bool,
    pub has_check: bool,
    pub has_decide: bool,
    /// Whether an earlier propagator of the control has `decide`.
    pub follows_decider: bool,
    pub requests: Arc<Mutex<Requests>>,
}

pub struct Adapter {
    shared: Arc<Shared>,
    thread: usize,
    /// The round of the requests that this thread has applied.
    applied: u64,
}

thread_local! {
    /// Whether a propagator has made the current decision. The library asks the next one if that decision is the fallback,
    /// and clingo does not.
    static IS_DECIDED: Cell<bool> = const { Cell::new(false) };
}

fn attach<T>(callback: impl FnOnce(Python<'_>) -> PyResult<T>) -> CallbackResult<T> {
    Ok(Python::try_attach(callback).ok_or("the interpreter is shutting down")??)
}

fn list<'py>(py: Python<'py>, literals: &[SolverLiteral]) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, literals.iter().map(|literal| literal.number()))
}

impl Adapter {
    pub fn new(shared: Arc<Shared>, thread: usize) -> Self {
        Self { shared, thread, applied: 0 }
    }

    fn call<'py>(
        &self,
        method: &Bound<'py, PyString>,
        arguments: impl PyCallArgs<'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.shared.object.get(method.py())?.call_method1(method, arguments)
    }
}

impl Propagator for Adapter {
    fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
        let Shared { object, requests, .. } = &*self.shared;
        init.enable_guard();
        if let Some(function) = self.shared.init.as_ref().filter(|_| self.thread == 0) {
            lock(requests).begin_round();
            // This loads the formula into the engine, which should not hold the GIL.
            init.propagate();
            Loan::during(Solver::Init(init), |loan| {
                let init = Init { loan, requests: requests.clone() };
                attach(|py| function.get(py)?.call1((object.get(py)?, init)).map(drop))
            })?;
        }
        Ok(lock(requests).apply(init, &mut self.applied)?)
    }

    fn propagate(
        &mut self,
        control: &mut library::PropagateControl,
        changes: &[SolverLiteral],
    ) -> CallbackResult {
        if !self.shared.has_propagate {
            return Ok(());
        }
        Loan::during(Solver::Control(control), |loan| {
            let control = PropagateControl::new(loan, self.thread);
            attach(|py| self.call(intern!(py, "propagate"), (control, list(py, changes)?)).map(drop))
        })
    }

    fn undo(&mut self, assignment: &library::Assignment, changes: &[SolverLiteral]) -> CallbackResult {
        if !self.shared.has_undo {
            return Ok(());
        }
        Loan::during(Solver::Assignment(*assignment), |loan| {
            attach(|py| {
                // Freeing a control ends its solve call, and that can happen while an exception is on its way.
                let raised = PyErr::take(py);
                let arguments = list(py, changes).map(|changes| (self.thread, Assignment(loan), changes));
                let result =
                    arguments.and_then(|arguments| self.call(intern!(py, "undo"), arguments).map(drop));
                raised.into_iter().for_each(|raised| raised.restore(py));
                result
            })
        })
    }

    fn check(&mut self, control: &mut library::PropagateControl) -> CallbackResult {
        if !self.shared.has_check {
            return Ok(());
        }
        Loan::during(Solver::Control(control), |loan| {
            attach(|py| {
                self.call(intern!(py, "check"), (PropagateControl::new(loan, self.thread),)).map(drop)
            })
        })
    }

    fn decide(
        &mut self,
        assignment: &library::Assignment,
        fallback: SolverLiteral,
    ) -> CallbackResult<SolverLiteral> {
        if !self.shared.has_decide || self.shared.follows_decider && IS_DECIDED.get() {
            return Ok(fallback);
        }
        let number: i32 = Loan::during(Solver::Assignment(*assignment), |loan| {
            let arguments = (self.thread, Assignment(loan), fallback.number());
            attach(|py| self.call(intern!(py, "decide"), arguments)?.extract())
        })?;
        IS_DECIDED.set(number != 0);
        Ok(find_literal(assignment, number).unwrap_or(fallback))
    }
}
