//! The result of `dimacs`.

use loopsat::dimacs::Cnf;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::{runtime, without_panic};
use crate::symbol::PySymbol;

/// A formula, which gives its parts to Python on request.
#[pyclass(module = "loopsat._native.analysis", frozen)]
pub struct Formula(pub Cnf);

#[pymethods]
impl Formula {
    /// The numbers of variables, hard clauses and shown atoms.
    fn sizes(&self) -> (usize, usize, usize) {
        (self.0.variables(), self.0.clauses().len(), self.0.shown().len())
    }

    fn is_weighted(&self) -> bool {
        self.0.is_weighted()
    }

    fn clauses(&self, py: Python<'_>) -> Vec<Vec<i32>> {
        py.detach(|| self.0.clauses().map(Vec::from_iter).collect())
    }

    fn soft_clauses(&self) -> Vec<(i64, i32)> {
        self.0.soft_clauses().collect()
    }

    fn shown(&self) -> Vec<(PySymbol, i32)> {
        self.0.shown().map(|(symbol, variable)| (PySymbol(symbol), variable)).collect()
    }

    fn atom_variables(&self) -> Vec<i32> {
        self.0.atom_variables().to_vec()
    }

    fn file<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        py.detach(|| without_panic(|| self.0.write(&mut bytes)))?.map_err(runtime)?;
        Ok(PyBytes::new(py, &bytes))
    }

    /// The symbols and the costs of the model in a solver's output, or `None` if the solver says that there is none.
    fn decode(&self, py: Python<'_>, output: &[u8]) -> PyResult<Option<(Vec<PySymbol>, Vec<i64>)>> {
        let outcome = py.detach(|| without_panic(|| self.0.decode(output)))?.map_err(runtime)?;
        Ok(outcome.model().map(|model| (model.symbols().map(PySymbol).collect(), model.costs().to_vec())))
    }
}
