//! The symbols of a model, as a sequence that makes a Python object only for the items that are read.

use loopsat::control::Symbol;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList, PySlice};

use crate::symbol::PySymbol;

/// An immutable sequence of symbols, which stays valid after its model. It equals a list of the same symbols.
#[pyclass(module = "loopsat._native", frozen, sequence)]
pub struct SymbolSequence(pub Vec<Symbol>);

impl SymbolSequence {
    fn list<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.0.iter().cloned().map(PySymbol))
    }

    fn positions(&self, value: &Bound<'_, PyAny>) -> impl Iterator<Item = usize> {
        let wanted = value.cast::<PySymbol>().ok().map(|symbol| symbol.get().0.clone());
        (0..self.0.len()).filter(move |&position| Some(&self.0[position]) == wanted.as_ref())
    }
}

#[pymethods]
impl SymbolSequence {
    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let length = self.0.len() as isize;
        if let Ok(slice) = index.cast::<PySlice>() {
            let range = slice.indices(length)?;
            let item = |number| self.0[(range.start + number as isize * range.step) as usize].clone();
            return Self((0..range.slicelength).map(item).collect()).into_bound_py_any(index.py());
        }
        let position: isize = index.extract()?;
        let position = usize::try_from(if position < 0 { position + length } else { position });
        let symbol = position.ok().and_then(|position| self.0.get(position));
        let symbol = symbol.ok_or_else(|| PyIndexError::new_err("index out of range"))?;
        PySymbol(symbol.clone()).into_bound_py_any(index.py())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.list(py)?.try_iter()
    }

    fn __contains__(&self, value: &Bound<'_, PyAny>) -> bool {
        self.positions(value).next().is_some()
    }

    /// How often `value` occurs.
    #[pyo3(signature = (value, /))]
    fn count(&self, value: &Bound<'_, PyAny>) -> usize {
        self.positions(value).count()
    }

    /// The first position from `start` and before `stop` at which `value` occurs.
    #[pyo3(signature = (value, start = 0, stop = isize::MAX, /))]
    fn index(&self, value: &Bound<'_, PyAny>, start: isize, stop: isize) -> PyResult<usize> {
        let range = PySlice::new(value.py(), start, stop, 1).indices(self.0.len() as isize)?;
        self.positions(value)
            .find(|&position| (range.start..range.stop).contains(&(position as isize)))
            .ok_or_else(|| PyValueError::new_err("the symbol is not in the sequence"))
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> PyResult<bool> {
        match other.cast::<Self>() {
            Ok(other) => Ok(self.0 == other.get().0),
            Err(_) => self.list(other.py())?.eq(other),
        }
    }

    fn __str__(&self) -> String {
        format!("[{}]", Vec::from_iter(self.0.iter().map(Symbol::to_string)).join(", "))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.list(py)?.repr()?.to_string())
    }

    /// It is copied and pickled as a list.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        (py.get_type::<PyList>(), (self.list(py)?,)).into_bound_py_any(py)
    }
}
