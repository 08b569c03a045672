//! What a Python propagator can do during the search.

use std::sync::{Arc, OnceLock};

use loopsat::control::{self as library, SolverLiteral};
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::assignment::{Assignment, checked_literal, find_literal};
use super::lent::{Loan, Solver};
use crate::error::runtime;
use crate::symbol::is_truthy;

/// Reads the numbers of any iterable.
pub fn numbers(items: &Bound<'_, PyAny>) -> PyResult<Vec<i32>> {
    match items.cast_exact::<PyList>() {
        Ok(list) => list.iter().map(|item| item.extract()).collect(),
        // Python code decides the length that an iterator claims, so no memory is reserved for it.
        Err(_) => items.try_iter()?.try_fold(Vec::new(), |mut numbers, item| {
            numbers.push(item?.extract()?);
            Ok(numbers)
        }),
    }
}

/// Lets a propagator read the assignment of one solver thread and add clauses to it. It is valid during one callback.
#[pyclass(module = "loopsat.propagator", frozen)]
pub struct PropagateControl {
    loan: Arc<Loan>,
    thread: usize,
    assignment: OnceLock<Py<Assignment>>,
}

impl PropagateControl {
    pub fn new(loan: Arc<Loan>, thread: usize) -> Self {
        Self { loan, thread, assignment: OnceLock::new() }
    }

    #[inline]
    fn with<T>(&self, action: impl FnOnce(&mut library::PropagateControl) -> PyResult<T>) -> PyResult<T> {
        self.loan.with(|solver| match solver {
            Solver::Control(control) => action(control),
            _ => unreachable!("only `propagate` and `check` get a control"),
        })
    }

    fn add(&self, numbers: &[i32], is_nogood: bool, is_tagged: bool, is_locked: bool) -> PyResult<bool> {
        self.with(|control| {
            let (assignment, mut clause) = (control.assignment(), Vec::with_capacity(numbers.len() + 1));
            for &number in numbers {
                let literal = checked_literal(&assignment, number)?;
                clause.push(if is_nogood { !literal } else { literal });
            }
            if is_tagged {
                clause.push(!control.guard().map_err(runtime)?);
            }
            if is_locked { control.add_locked_clause(&clause) } else { control.add_clause(&clause) }
                .map_err(runtime)
        })
    }
}

#[pymethods]
impl PropagateControl {
    /// Adds a clause of solver literals. If the result is false, the solver has to backtrack, and the callback should return.
    ///
    /// The clause holds for all later solve calls too, unless `tag` is set. The solver may delete it like a learnt clause,
    /// unless `lock` is set.
    #[pyo3(signature = (clause, tag = false, lock = false))]
    fn add_clause(
        &self,
        clause: &Bound<'_, PyAny>,
        #[pyo3(from_py_with = is_truthy)] tag: bool,
        #[pyo3(from_py_with = is_truthy)] lock: bool,
    ) -> PyResult<bool> {
        self.add(&numbers(clause)?, false, tag, lock)
    }

    /// Like `add_clause`, for the clause that says that not all of these literals hold.
    #[pyo3(signature = (clause, tag = false, lock = false))]
    fn add_nogood(
        &self,
        clause: &Bound<'_, PyAny>,
        #[pyo3(from_py_with = is_truthy)] tag: bool,
        #[pyo3(from_py_with = is_truthy)] lock: bool,
    ) -> PyResult<bool> {
        self.add(&numbers(clause)?, true, tag, lock)
    }

    /// Makes a variable that only this thread has, and returns its positive literal.
    ///
    /// The variable and all clauses that mention it end with the solve call. Models that differ in it count separately.
    fn add_literal(&self) -> PyResult<i32> {
        self.with(|control| control.add_literal().map(SolverLiteral::number).map_err(runtime))
    }

    /// Has this thread report the literal to `Propagator.propagate` whenever it becomes true from now on.
    fn add_watch(&self, literal: i32) -> PyResult<()> {
        self.with(|control| {
            control.add_watch(checked_literal(&control.assignment(), literal)?).map_err(runtime)
        })
    }

    /// Whether this thread reports the literal to this propagator.
    fn has_watch(&self, literal: i32) -> PyResult<bool> {
        self.with(|control| {
            Ok(SolverLiteral::from_number(literal).is_some_and(|literal| control.has_watch(literal)))
        })
    }

    /// Has this thread stop reporting the literal. It need not be watched.
    fn remove_watch(&self, literal: i32) -> PyResult<()> {
        self.with(|control| {
            let literal = find_literal(&control.assignment(), literal);
            literal.map_or(Ok(()), |literal| control.remove_watch(literal)).map_err(runtime)
        })
    }

    /// Runs unit propagation on the clauses that were added. If the result is false, the callback should return.
    fn propagate(&self) -> PyResult<bool> {
        self.with(|control| Ok(control.propagate()))
    }

    /// The assignment of this thread.
    #[getter]
    fn assignment(&self, py: Python<'_>) -> PyResult<Py<Assignment>> {
        self.with(|_| Ok(()))?;
        if let Some(known) = self.assignment.get() {
            return Ok(known.clone_ref(py));
        }
        let new = Py::new(py, Assignment(self.loan.clone()))?;
        Ok(self.assignment.get_or_init(|| new).clone_ref(py))
    }

    /// The number of this thread, from 0.
    #[getter]
    fn thread_id(&self) -> PyResult<usize> {
        self.with(|_| Ok(self.thread))
    }
}
