//! Calls Python functions for the terms `@name(arguments)`.

use loopsat::control::Symbol;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use rustc_hash::FxHashMap;

use crate::symbol::{PySymbol, symbols};

/// The external functions of one grounding.
pub struct Functions {
    /// Gives the function with a name, or `None`.
    resolve: Py<PyAny>,
    resolved: FxHashMap<Box<str>, Py<PyAny>>,
}

impl Functions {
    pub fn new(resolve: Py<PyAny>) -> Self {
        Self { resolve, resolved: FxHashMap::default() }
    }

    /// The values of the term, or `None` if there is no such function. It takes the GIL.
    pub fn call(&mut self, name: &str, arguments: &[Symbol]) -> PyResult<Option<Vec<Symbol>>> {
        Python::attach(|py| {
            let function = match self.resolved.get(name) {
                Some(function) => function,
                None => self.resolved.entry(name.into()).or_insert(self.resolve.call1(py, (name,))?),
            };
            if function.is_none(py) {
                return Ok(None);
            }
            let value =
                function.bind(py).call1(PyTuple::new(py, arguments.iter().cloned().map(PySymbol))?)?;
            match value.cast::<PySymbol>() {
                Ok(symbol) => Ok(Some(vec![symbol.get().0.clone()])),
                Err(_) => match value.try_iter() {
                    Ok(values) => symbols(&values).map(Some),
                    Err(_) => Err(PyTypeError::new_err(format!(
                        "`@{name}` must return a Symbol or an iterable of them, not {}",
                        value.get_type().name()?
                    ))),
                },
            }
        })
    }
}
