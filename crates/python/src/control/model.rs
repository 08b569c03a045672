//! Reads one model of a solve call, for as long as it is the last one.

use std::sync::Mutex;

use loopsat::Reasoning;
use loopsat::control::{Literal, Model, Symbol};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::call::{Call, known_literal, literal_with_number};
use super::symbol_sequence::SymbolSequence;
use crate::error::{exception, runtime};
use crate::kept::lock;
use crate::symbol::{PySymbol, symbols};

/// The native part of a `Model`.
#[pyclass(module = "loopsat._native", frozen)]
pub struct ModelView {
    call: Py<Call>,
    /// The position of the model in its call.
    position: u64,
    /// The symbols that callers have added.
    extension: Mutex<Vec<Symbol>>,
}

impl ModelView {
    /// As in clingo, every method sees the estimate of the consequences if the call asks for those.
    fn with<T>(&self, read: impl FnOnce(Model<'_>) -> T) -> PyResult<T> {
        self.call.get().with(|call| {
            let model = call.solving.last_model().filter(|model| model.number() == self.position);
            let stale = "the search has gone on to another model, so this one is no longer valid; copy its symbols in time";
            model.map(|model| read(model.estimate())).ok_or_else(|| runtime(stale))
        })
    }

    fn literal(&self, number: i32) -> PyResult<Literal> {
        let literal = literal_with_number(number)?;
        self.call.get().with(|call| Ok(known_literal(call.solving.control(), literal)))
    }
}

#[pymethods]
impl ModelView {
    /// The last model of `call`.
    #[new]
    fn new(call: Py<Call>) -> PyResult<Self> {
        let position =
            call.get().with(|call| Ok(call.solving.last_model().map_or(0, |model| model.number())))?;
        Ok(Self { call, position, extension: Mutex::default() })
    }

    fn extend(&self, #[pyo3(from_py_with = symbols)] added: Vec<Symbol>) -> PyResult<()> {
        self.with(|_| lock(&self.extension).extend(added))
    }

    /// The union of the selected kinds of symbols.
    fn symbols(
        &self,
        atoms: bool,
        terms: bool,
        shown: bool,
        theory: bool,
        complement: bool,
    ) -> PyResult<SymbolSequence> {
        self.with(|model| {
            let model = if complement { model.complement() } else { model };
            let mut symbols = if shown { model.symbols() } else { Vec::new() };
            if atoms {
                symbols.extend(model.atoms());
            }
            if terms && !shown {
                symbols.extend(model.terms());
            }
            if atoms && (shown || terms) {
                symbols.sort();
                symbols.dedup();
            }
            if theory {
                symbols.extend_from_slice(&lock(&self.extension));
            }
            SymbolSequence(symbols)
        })
    }

    fn text(&self) -> PyResult<String> {
        self.with(|model| model.to_string())
    }

    fn contains(&self, atom: &PySymbol) -> PyResult<bool> {
        self.with(|model| model.contains(&atom.0))
    }

    fn is_true(&self, py: Python<'_>, literal: i32) -> PyResult<bool> {
        let literal = self.literal(literal)?;
        self.with(|model| model.is_true(literal))?.map_err(|error| exception(py, error))
    }

    fn is_consequence(&self, py: Python<'_>, literal: i32) -> PyResult<Option<bool>> {
        let literal = self.literal(literal)?;
        self.with(|model| model.is_consequence(literal))?.map_err(|error| exception(py, error))
    }

    fn costs(&self) -> PyResult<Vec<i64>> {
        self.with(|model| model.costs().to_vec())
    }

    fn priorities(&self) -> PyResult<Vec<i64>> {
        self.with(|model| model.priorities())
    }

    /// As in clingo, the count starts again with the first model that is known to be optimal.
    fn number(&self) -> PyResult<u64> {
        self.with(|_| ())?;
        let optimal = self.call.get().with(|call| Ok(call.solving.optimal_models()))?;
        Ok(if optimal > 0 { optimal } else { self.position })
    }

    fn is_optimal(&self) -> PyResult<bool> {
        self.with(|model| model.is_optimal())
    }

    fn thread(&self) -> PyResult<usize> {
        self.with(|model| model.thread())
    }

    /// The value of the model's `ModelType`.
    fn kind(&self) -> PyResult<u8> {
        self.with(|_| match self.call.get().reasoning {
            Reasoning::Brave => 1,
            Reasoning::Cautious => 2,
            _ => 0,
        })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.call)
    }
}
