//! Connects the caller's propagators to the native engine.
//!
//! The engine owns a [`Theory`] for each propagator, while the control needs the propagator for `init`. So the two share
//! it behind a mutex. They never run at the same time, so the mutex is never contended.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use loopsat_sat::{Halt, Lit, PartialAssignment, Theory, TheoryControl};
use loopsat_solve::Session;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::Assignment;
use super::control::PropagateControl;
use super::init::{CheckMode, PropagateInit, Requests};
use super::interface::Propagator;
use super::solver_literal::SolverLiteral;
use crate::control::callback::{CallbackResult, Fault};
use crate::control::ground_program::GroundProgram;

struct State {
    propagator: Box<dyn Propagator>,
    requests: Requests,
    /// The first failure that the caller has not been told of.
    fault: Option<Fault>,
    /// A buffer for the changes of one callback.
    changes: Vec<SolverLiteral>,
}

#[derive(Clone)]
struct Connection(Arc<Mutex<State>>);

#[derive(Default)]
pub(in crate::control) struct Propagators {
    all: Vec<Connection>,
    /// The number of them that the session has.
    connected: usize,
    /// The variables that `init` has given out.
    variables: FxHashSet<usize>,
}

impl Propagators {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Whether some propagator knows literals of the session.
    pub fn are_connected(&self) -> bool {
        self.connected > 0
    }

    pub fn add(&mut self, propagator: Box<dyn Propagator>) {
        let state = State { propagator, requests: Requests::default(), fault: None, changes: Vec::new() };
        self.all.push(Connection(Arc::new(Mutex::new(state))));
    }

    /// Calls `init` of each propagator, before a solve call on `session`.
    pub fn init(&mut self, session: &mut Session, ground: &GroundProgram) -> Result<(), Fault> {
        if self.is_empty() {
            return Ok(());
        }
        session.update(ground.program());
        self.all[self.connected..]
            .iter()
            .for_each(|connection| session.connect(Box::new(connection.clone())));
        self.connected = self.all.len();
        // `undo` may have failed when the last call ended, which was too late to report it.
        self.take_fault().map_or(Ok(()), Err)?;
        for connection in &self.all {
            let State { propagator, requests, .. } = &mut *connection.state();
            let mut init = PropagateInit {
                session,
                ground,
                requests,
                variables: &mut self.variables,
                clauses: Vec::new(),
            };
            Fault::catch(|| propagator.init(&mut init))?;
            init.clauses.iter().for_each(|clause| init.session.add_permanent_clause(clause));
        }
        Ok(())
    }

    /// The failure that has ended the search, if there is one.
    pub fn take_fault(&self) -> Option<Fault> {
        self.all.iter().map(|connection| connection.state().fault.take()).reduce(Option::or)?
    }
}

impl Connection {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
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
