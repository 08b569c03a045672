//! Lends the solver to Python for the time of one callback.
//!
//! A callback gets references that end with it, while Python objects can be kept for any time and passed to any thread. So
//! these objects share a [`Loan`], whose pointer is withdrawn before the callback returns and is only ever followed by the
//! thread that runs the callback.
#![expect(unsafe_code)]

use std::ptr;
use std::sync::Arc;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;

use loopsat::control::{Assignment, PropagateControl, PropagateInit};
use pyo3::prelude::*;

use crate::error::{runtime, without_panic};

/// What a callback has of the solver.
pub enum Solver<'r, 'a, 'e> {
    Init(&'r mut PropagateInit<'a>),
    Control(&'r mut PropagateControl<'a, 'e>),
    Assignment(Assignment<'r>),
}

impl Solver<'_, '_, '_> {
    /// The assignment, with its levels numbered as in clingo.
    #[inline]
    pub fn assignment(&mut self) -> Assignment<'_> {
        match self {
            Self::Init(init) => init.assignment(),
            Self::Control(control) => control.assignment(),
            Self::Assignment(assignment) => *assignment,
        }
        .without_empty_levels()
    }
}

pub struct Loan {
    /// Points to a [`Solver`]. It is null after the callback, and while [`Self::with`] uses it.
    solver: AtomicPtr<()>,
    lender: usize,
}

/// A number that no other running thread has.
fn current_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| ptr::from_ref(mark).addr())
}

/// Sets the pointer of a loan when it is dropped, even by a panic.
struct Reset<'a>(&'a Loan, *mut ());

impl Drop for Reset<'_> {
    fn drop(&mut self) {
        self.0.solver.store(self.1, Relaxed);
    }
}

impl Loan {
    /// Lends `solver` until `callback` returns.
    pub fn during<T>(mut solver: Solver, callback: impl FnOnce(Arc<Loan>) -> T) -> T {
        let solver = AtomicPtr::new(ptr::from_mut(&mut solver).cast());
        let loan = Arc::new(Self { solver, lender: current_thread() });
        let _withdrawal = Reset(&loan, ptr::null_mut());
        callback(loan.clone())
    }

    /// Uses the solver, unless its callback is over or runs on another thread. `action` must not run Python code.
    #[inline]
    pub fn with<T>(&self, action: impl FnOnce(&mut Solver) -> PyResult<T>) -> PyResult<T> {
        let solver = self.solver.load(Relaxed);
        if solver.is_null() {
            return Err(runtime(
                "this object is valid only during the callback of the propagator that got it",
            ));
        }
        if self.lender != current_thread() {
            return Err(runtime(
                "this object is valid only in the thread that runs the callback of the propagator",
            ));
        }
        self.solver.store(ptr::null_mut(), Relaxed);
        let _return = Reset(self, solver);
        // SAFETY: the pointer is not withdrawn and this is the lender's thread, so `during` is further up this stack and
        // keeps the solver alive and otherwise unused. The pointer is null meanwhile, so there is no second reference.
        // `action` has to accept any lifetimes, so it can neither keep a reference nor put a shorter one in.
        let solver = unsafe { &mut *solver.cast::<Solver>() };
        without_panic(|| action(solver))?
    }
}
