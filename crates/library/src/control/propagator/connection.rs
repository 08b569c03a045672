//! Connects a propagator to the native engine of its thread.
//!
//! The engine owns a [`Theory`] for each propagator, while the control needs the propagator for `init`. So the two share
//! it behind a mutex. They never run at the same time, so the mutex is never contended.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use loopsat_sat::{Halt, Lit, PartialAssignment, Theory, TheoryControl};
use rustc_hash::FxHashMap;

use super::assignment::Assignment;
use super::control::PropagateControl;
use super::init::{Problem, PropagateInit};
use super::interface::Propagator;
use super::modes::{CheckMode, Requests, UndoMode};
use super::solver_literal::SolverLiteral;
use crate::control::callback::{CallbackResult, Fault};

struct State {
    propagator: Box<dyn Propagator>,
    requests: Requests,
    /// The first failure that the caller has not been told of.
    fault: Option<Fault>,
    /// A buffer for the changes of one callback.
    changes: Vec<SolverLiteral>,
}

/// The propagator of one thread.
#[derive(Clone)]
pub(super) struct Connection(Arc<Mutex<State>>);

impl Connection {
    pub fn new(propagator: Box<dyn Propagator>) -> Self {
        let state = State { propagator, requests: Requests::default(), fault: None, changes: Vec::new() };
        Self(Arc::new(Mutex::new(state)))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Calls `init` for `thread`, which is one of so many `threads`.
    pub fn init(&self, problem: Problem, thread: usize, threads: usize) -> Result<(), Fault> {
        let State { propagator, requests, .. } = &mut *self.state();
        let mut init = PropagateInit::new(problem, requests, thread, threads);
        Fault::catch(|| propagator.init(&mut init))?;
        init.commit();
        Ok(())
    }

    pub fn take_fault(&self) -> Option<Fault> {
        self.state().fault.take()
    }
}

impl State {
    fn call<T>(
        &mut self,
        changes: &[Lit],
        callback: impl FnOnce(&mut dyn Propagator, &[SolverLiteral]) -> CallbackResult<T>,
    ) -> Result<T, Halt> {
        self.changes.clear();
        self.changes.extend(changes.iter().copied().map(SolverLiteral::new));
        // The callback runs even if `undo` has failed before, so that the propagator hears of all that it must undo.
        let result = Fault::catch(|| callback(&mut *self.propagator, &self.changes));
        let value = result.map_err(|fault| _ = self.fault.get_or_insert(fault)).ok();
        value.filter(|_| self.fault.is_none()).ok_or_else(|| Halt::failed("a propagator has failed"))
    }

    /// Takes out the literals whose last request is `is_watched`.
    fn take_watches(&mut self, is_watched: bool) -> Vec<Lit> {
        let watches = &mut self.requests.watches;
        let last = FxHashMap::from_iter(watches.iter().copied());
        watches.extract_if(.., |(lit, _)| last[lit] == is_watched).map(|(lit, _)| lit).collect()
    }
}

impl Theory for Connection {
    fn new_watches(&mut self) -> Vec<Lit> {
        self.state().take_watches(true)
    }

    fn removed_watches(&mut self) -> Vec<Lit> {
        self.state().take_watches(false)
    }

    fn checks_fixpoints(&self) -> bool {
        self.state().requests.check_mode == CheckMode::Fixpoint
    }

    fn undoes_checks(&self) -> bool {
        let requests = &self.state().requests;
        requests.undo_mode == UndoMode::Always && requests.check_mode != CheckMode::Off
    }

    fn propagate(&mut self, control: &mut TheoryControl, changes: &[Lit]) -> Result<(), Halt> {
        self.state().call(changes, |propagator, changes| {
            propagator.propagate(&mut PropagateControl(control), changes)
        })
    }

    fn undo(&mut self, assignment: &PartialAssignment, changes: &[Lit]) {
        // The engine cannot stop in the middle of backtracking. The next callback stops it.
        _ = self
            .state()
            .call(changes, |propagator, changes| propagator.undo(&Assignment(*assignment), changes));
    }

    fn check(&mut self, control: &mut TheoryControl) -> Result<(), Halt> {
        let mut state = self.state();
        let is_wanted = state.requests.check_mode != CheckMode::Off;
        state.call(
            &[],
            |propagator, _| if is_wanted { propagator.check(&mut PropagateControl(control)) } else { Ok(()) },
        )
    }

    fn decide(&mut self, assignment: &PartialAssignment, fallback: Lit) -> Result<Lit, Halt> {
        let assignment = Assignment(*assignment);
        self.state().call(&[], |propagator, _| {
            Ok(assignment.checked(propagator.decide(&assignment, SolverLiteral::new(fallback))?)?)
        })
    }
}
