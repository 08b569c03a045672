//! The native side of `PropagateInit`. As in clingo, each constraint takes effect at once.

use std::sync::{Arc, Mutex};

use loopsat::Error;
use loopsat::control::{Literal, PropagateInit, SolverLiteral};
use pyo3::prelude::*;

use super::assignment::{Assignment, checked_literal};
use super::control::numbers;
use super::lent::{Loan, Solver};
use super::requests::Requests;
use crate::error::runtime;
use crate::kept::lock;
use crate::theory_atoms::Atoms;

#[pyclass(module = "loopsat._native.propagator", frozen)]
pub struct Init {
    pub(super) loan: Arc<Loan>,
    pub(super) requests: Arc<Mutex<Requests>>,
}

impl Init {
    fn with<T>(&self, action: impl FnOnce(&mut PropagateInit) -> PyResult<T>) -> PyResult<T> {
        self.loan.with(|solver| match solver {
            Solver::Init(init) => action(init),
            _ => unreachable!("only `init` gets this object"),
        })
    }

    fn request<T>(&self, action: impl FnOnce(&mut Requests) -> T) -> PyResult<T> {
        self.with(|_| Ok(action(&mut lock(&self.requests))))
    }
}

/// Asking for the assignment makes the library accept each of its literals.
fn checked(init: &mut PropagateInit, number: i32) -> PyResult<SolverLiteral> {
    checked_literal(&init.assignment(), number)
}

#[pymethods]
impl Init {
    /// As in clingo, 0 is the empty condition, and an atom that the program does not have is false.
    fn solver_literal(&self, literal: i32) -> PyResult<i32> {
        self.with(|init| match Literal::from_number(literal).map(|known| init.solver_literal(known)) {
            Some(Ok(found)) => Ok(found.number()),
            None | Some(Err(Error::UnknownLiteral(_))) => Ok(if literal > 0 { -1 } else { 1 }),
            Some(Err(error)) => Err(runtime(error)),
        })
    }

    fn add_literal(&self) -> PyResult<i32> {
        self.with(|init| Ok(init.add_enumerated_literal().number()))
    }

    fn add_clause(&self, clause: &Bound<'_, PyAny>) -> PyResult<bool> {
        let numbers = numbers(clause)?;
        self.with(|init| {
            let clause = numbers.iter().map(|&number| checked(init, number)).collect::<PyResult<Vec<_>>>()?;
            init.add_clause(&clause).map_err(runtime)?;
            Ok(init.propagate())
        })
    }

    /// Says that the weights of the true terms sum to at least `bound` if `condition` holds.
    fn add_sum(&self, condition: i32, terms: Vec<(i32, i64)>, bound: i64) -> PyResult<bool> {
        self.with(|init| {
            let terms = terms.iter().map(|&(number, weight)| Ok((checked(init, number)?, weight)));
            let (terms, condition) = (terms.collect::<PyResult<Vec<_>>>()?, checked(init, condition)?);
            init.add_weight_constraint(condition, &terms, bound).map_err(runtime)?;
            Ok(init.propagate())
        })
    }

    fn add_minimize(&self, literal: i32, weight: i64, priority: i64) -> PyResult<()> {
        self.with(|init| {
            let literal = checked(init, literal)?;
            init.add_minimize(literal, weight, priority).map_err(runtime)?;
            init.propagate();
            Ok(())
        })
    }

    fn propagate(&self) -> PyResult<bool> {
        self.with(|init| Ok(init.propagate()))
    }

    fn check_literal(&self, literal: i32) -> PyResult<()> {
        self.with(|init| checked(init, literal).map(drop))
    }

    fn set_watch(&self, literal: i32, thread: Option<usize>, is_watched: bool) -> PyResult<()> {
        let literal = self.with(|init| checked(init, literal))?;
        self.request(|requests| requests.set_watch(literal, thread, is_watched))
    }

    fn assignment(&self) -> PyResult<Assignment> {
        self.with(|_| Ok(Assignment(self.loan.clone())))
    }

    fn theory_atoms(&self) -> PyResult<Atoms> {
        self.with(|init| Ok(Atoms(init.theory_atoms())))
    }

    fn threads(&self) -> PyResult<usize> {
        self.with(|init| Ok(init.threads()))
    }

    /// The values of the check mode and of the undo mode.
    fn modes(&self) -> PyResult<(u8, u8)> {
        self.request(|requests| (requests.check_mode, requests.undo_mode))
    }

    fn set_modes(&self, check_mode: u8, undo_mode: u8) -> PyResult<()> {
        self.request(|requests| (requests.check_mode, requests.undo_mode) = (check_mode, undo_mode))
    }
}
