//! The assignment of a solver thread, and its trail. Propagators read them in their inner loops, so they are native.

use std::sync::Arc;

use loopsat::control::{self as library, SolverLiteral};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyIterator, PyList, PyRange, PySlice};

use super::lent::Loan;
use crate::error::runtime;

/// The literal with this number, if the solver has it.
#[inline]
pub fn find_literal(assignment: &library::Assignment, number: i32) -> Option<SolverLiteral> {
    SolverLiteral::from_number(number).filter(|&literal| assignment.has_literal(literal))
}

/// The same, with an exception for a number that is no literal of the solver.
#[inline]
pub fn checked_literal(assignment: &library::Assignment, number: i32) -> PyResult<SolverLiteral> {
    find_literal(assignment, number)
        .ok_or_else(|| runtime(format_args!("invalid literal: the solver has no literal {number}")))
}

fn invalid_level(level: u32) -> PyErr {
    runtime(format_args!("invalid decision level: the solver is not yet on level {level}"))
}

/// Implements indexing. A slice gives a view, and a negative index counts from the end.
fn item<'py>(
    sequence: &Bound<'py, PyAny>,
    key: &Bound<'py, PyAny>,
    length: usize,
    get: impl FnOnce(usize) -> PyResult<Option<i32>>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = sequence.py();
    if key.is_instance_of::<PySlice>() {
        let util = py.import("loopsat.util")?;
        return util.getattr("SlicedSequence")?.call1((sequence, util.getattr("Slice")?.call1((key,))?));
    }
    let index = key
        .extract::<isize>()
        .or_else(|error| if key.is_instance_of::<PyInt>() { Ok(isize::MAX) } else { Err(error) })?;
    let position = usize::try_from(index).ok().or_else(|| length.checked_add_signed(index));
    let found = position.filter(|&position| position < length).map(get).transpose()?.flatten();
    Ok(found.ok_or_else(|| PyIndexError::new_err("invalid index"))?.into_pyobject(py)?.into_any())
}

/// The partial assignment of one solver thread, which is valid during one callback.
///
/// As a sequence, it has the positive literal of each variable.
#[pyclass(module = "loopsat.propagator", frozen, sequence)]
pub struct Assignment(pub Arc<Loan>);

impl Assignment {
    #[inline]
    fn read<T>(&self, read: impl FnOnce(library::Assignment) -> T) -> PyResult<T> {
        self.0.with(|solver| Ok(read(solver.assignment())))
    }

    #[inline]
    fn ask<T>(
        &self,
        number: i32,
        read: impl FnOnce(&library::Assignment, SolverLiteral) -> T,
    ) -> PyResult<T> {
        self.read(|assignment| {
            checked_literal(&assignment, number).map(|literal| read(&assignment, literal))
        })?
    }
}

#[pymethods]
impl Assignment {
    fn __len__(&self) -> PyResult<usize> {
        self.read(|assignment| assignment.variables())
    }

    fn __getitem__<'py>(this: &Bound<'py, Self>, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        item(this, key, this.get().__len__()?, |position| Ok(i32::try_from(position + 1).ok()))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyRange::new(py, 1, self.__len__()? as isize + 1)?.try_iter()
    }

    /// The literal that was decided on `level`. For level 0 it is the true literal, 1.
    fn decision(&self, level: u32) -> PyResult<i32> {
        let decision = self.read(|assignment| assignment.decision(level as usize))?;
        decision.map(SolverLiteral::number).ok_or_else(|| invalid_level(level))
    }

    /// Whether this thread has the literal. The other methods raise `RuntimeError` for one that it does not have.
    fn has_literal(&self, literal: i32) -> PyResult<bool> {
        self.read(|assignment| find_literal(&assignment, literal).is_some())
    }

    /// Whether the negation of the literal holds.
    fn is_false(&self, literal: i32) -> PyResult<bool> {
        self.ask(literal, |assignment, literal| assignment.is_false(literal))
    }

    /// Whether the literal got its value on level 0, which is never undone.
    fn is_fixed(&self, literal: i32) -> PyResult<bool> {
        self.ask(literal, |assignment, literal| assignment.is_fixed(literal))
    }

    /// Whether the literal holds.
    fn is_true(&self, literal: i32) -> PyResult<bool> {
        self.ask(literal, |assignment, literal| assignment.is_true(literal))
    }

    /// Whether the literal has no value yet.
    fn is_free(&self, literal: i32) -> PyResult<bool> {
        self.ask(literal, |assignment, literal| assignment.value(literal).is_none())
    }

    /// The level on which the literal got its value. It is 2**32 - 1 for a free literal.
    fn level(&self, literal: i32) -> PyResult<usize> {
        self.ask(literal, |assignment, literal| assignment.level(literal).unwrap_or(u32::MAX as usize))
    }

    /// Whether the literal holds, or `None` if it is free.
    fn value(&self, literal: i32) -> PyResult<Option<bool>> {
        self.ask(literal, |assignment, literal| assignment.value(literal))
    }

    /// The number of decisions so far, assumptions included.
    #[getter]
    fn decision_level(&self) -> PyResult<usize> {
        self.read(|assignment| assignment.decision_level())
    }

    /// Whether a clause is violated, so that the callback has to return.
    #[getter]
    fn has_conflict(&self) -> PyResult<bool> {
        self.read(|assignment| assignment.has_conflict())
    }

    /// Whether no literal is free.
    #[getter]
    fn is_total(&self) -> PyResult<bool> {
        self.read(|assignment| assignment.is_total())
    }

    /// The last level whose decision is assumed for the whole solve call.
    #[getter]
    fn root_level(&self) -> PyResult<usize> {
        self.read(|assignment| assignment.root_level())
    }

    /// The true literals, in the order in which they were assigned.
    #[getter]
    fn trail(&self) -> PyResult<Trail> {
        self.read(|_| Trail(Assignment(self.0.clone())))
    }
}

/// The true literals of an `Assignment`, in the order in which they were assigned.
///
/// Each decision level takes up one stretch, which starts with its decision. The rest of the stretch is implied.
#[pyclass(module = "loopsat.propagator", frozen, sequence)]
pub struct Trail(Assignment);

#[pymethods]
impl Trail {
    fn __len__(&self) -> PyResult<usize> {
        self.0.read(|assignment| assignment.trail().len())
    }

    fn __getitem__<'py>(this: &Bound<'py, Self>, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let trail = this.get();
        let get =
            |position| trail.0.read(|assignment| assignment.trail_at(position).map(SolverLiteral::number));
        item(this, key, trail.__len__()?, get)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let literals =
            self.0.read(|assignment| Vec::from_iter(assignment.trail().map(SolverLiteral::number)))?;
        PyList::new(py, literals)?.try_iter()
    }

    /// The position where the stretch of `level` starts.
    fn begin(&self, level: u32) -> PyResult<usize> {
        let range = self.0.read(|assignment| assignment.level_range(level as usize))?;
        range.map(|range| range.start).ok_or_else(|| invalid_level(level))
    }

    /// The position just past the stretch of `level`.
    fn end(&self, level: u32) -> PyResult<usize> {
        self.0.read(|assignment| {
            assignment.level_range(level as usize).map_or(assignment.trail().len(), |of| of.end)
        })
    }
}
