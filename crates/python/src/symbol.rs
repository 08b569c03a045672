//! `Symbol` and the functions that make one. They are native because programs handle millions of symbols.

use std::fmt::Write;
use std::hash::BuildHasher;

use loopsat::control::{Symbol, Value};
use pyo3::basic::CompareOp;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};
use rustc_hash::FxBuildHasher;

use crate::error::runtime;

/// A ground term: a number, a string, a function term or tuple, `Infimum` or `Supremum`.
///
/// Symbols are immutable and hashable, and are ordered as in a logic program. `Number`, `String`, `Function`, `Tuple_`
/// and `parse_term` make them. Asking for a part that the symbol does not have raises `RuntimeError`.
#[pyclass(name = "Symbol", module = "loopsat.symbol", frozen)]
pub struct PySymbol(pub Symbol);

/// The symbols of any iterable.
pub fn symbols(iterable: &Bound<'_, PyAny>) -> PyResult<Vec<Symbol>> {
    let symbol = |item: Bound<'_, PyAny>| Ok(item.cast::<PySymbol>()?.get().0.clone());
    match iterable.cast_exact::<PyList>() {
        Ok(list) => list.iter().map(symbol).collect(),
        // `collect` would reserve what the iterable claims to need, and abort if that is absurd.
        Err(_) => iterable.try_iter()?.try_fold(Vec::new(), |mut all, item| {
            all.push(symbol(item?)?);
            Ok(all)
        }),
    }
}

impl PySymbol {
    /// The name, the arguments and whether the sign is positive. A name of ground input that is no term is a constant.
    fn function(&self) -> Option<(&str, &[Symbol], bool)> {
        match self.0.value() {
            Value::Function { name, is_negated, arguments } => Some((name, arguments, !is_negated)),
            Value::Verbatim(text) => Some((text, &[], true)),
            _ => None,
        }
    }

    fn expect<T>(&self, part: Option<T>, kind: &str) -> PyResult<T> {
        part.ok_or_else(|| runtime(format_args!("unexpected symbol: `{}` is not a {kind}", self.0)))
    }
}

#[pymethods]
impl PySymbol {
    /// The kind of term.
    #[getter(r#type)]
    fn kind<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        const NAMES: [&str; 5] = ["Infimum", "Number", "String", "Function", "Supremum"];
        static MEMBERS: [PyOnceLock<Py<PyAny>>; 5] = [const { PyOnceLock::new() }; 5];
        let index = match self.0.value() {
            Value::Infimum => 0,
            Value::Integer(_) => 1,
            Value::String(_) => 2,
            Value::Supremum => 4,
            _ => 3,
        };
        let find =
            || py.import("loopsat.symbol")?.getattr("SymbolType")?.getattr(NAMES[index]).map(Bound::unbind);
        Ok(MEMBERS[index].get_or_try_init(py, find)?.bind(py).clone())
    }

    /// The value of a number.
    #[getter]
    fn number(&self) -> PyResult<i64> {
        self.expect(self.0.as_integer(), "number")
    }

    /// The content of a string, without quotes and escapes.
    #[getter]
    fn string(&self) -> PyResult<&str> {
        self.expect(self.0.as_string(), "string")
    }

    /// The name of a function term. That of a tuple is empty.
    #[getter]
    fn name(&self) -> PyResult<&str> {
        Ok(self.expect(self.function(), "function")?.0)
    }

    /// The arguments of a function term or tuple, as a new list.
    #[getter]
    fn arguments<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.expect(self.function(), "function")?.1.iter().cloned().map(PySymbol))
    }

    /// Whether a function term has no classical negation.
    #[getter]
    fn positive(&self) -> PyResult<bool> {
        Ok(self.expect(self.function(), "function")?.2)
    }

    /// Whether a function term has a classical negation.
    #[getter]
    fn negative(&self) -> PyResult<bool> {
        Ok(!self.positive()?)
    }

    /// Whether this is a function term with that name, number of arguments and sign.
    #[pyo3(name = "match", signature = (name, arity, positive = true))]
    fn matches(&self, name: &str, arity: i64, #[pyo3(from_py_with = is_truthy)] positive: bool) -> bool {
        self.function().is_some_and(|own| (own.0, own.1.len() as i64, own.2) == (name, arity, positive))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        enum Piece<'a> {
            Text(&'static str),
            Term(&'a Symbol),
        }
        let quoted = |text| PyString::new(py, text).repr();
        let (mut text, mut pending) = (String::new(), vec![Piece::Term(&self.0)]);
        while let Some(piece) = pending.pop() {
            let term = match piece {
                Piece::Term(term) => term,
                Piece::Text(piece) => {
                    text += piece;
                    continue;
                }
            };
            let written = match term.value() {
                Value::Infimum => write!(text, "Infimum"),
                Value::Supremum => write!(text, "Supremum"),
                Value::Integer(number) => write!(text, "Number({number})"),
                Value::String(string) => write!(text, "String({})", quoted(string)?),
                Value::Function { name, is_negated, arguments } => {
                    pending.push(Piece::Text(if is_negated { "], False)" } else { "], True)" }));
                    for (position, argument) in arguments.iter().enumerate().rev() {
                        pending.push(Piece::Term(argument));
                        pending.extend((position > 0).then_some(Piece::Text(", ")));
                    }
                    write!(text, "Function({}, [", quoted(name)?)
                }
                _ => write!(text, "Function({}, [], True)", PyString::new(py, &term.to_string()).repr()?),
            };
            written.map_err(runtime)?;
        }
        Ok(text)
    }

    fn __hash__(&self) -> u64 {
        FxBuildHasher.hash_one(&self.0)
    }

    fn __richcmp__(&self, other: &Bound<'_, Self>, operator: CompareOp) -> bool {
        match operator {
            CompareOp::Eq => self.0 == other.get().0,
            CompareOp::Ne => self.0 != other.get().0,
            _ => operator.matches(self.0.cmp(&other.get().0)),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let module = py.import(intern!(py, "loopsat._native"))?;
        let (maker, arguments): (_, Bound<'py, PyTuple>) = match (self.function(), self.0.as_string()) {
            (Some((name, _, positive)), _) => {
                ("Function", (name, self.arguments(py)?, positive).into_pyobject(py)?)
            }
            (_, Some(string)) => ("String", (string,).into_pyobject(py)?),
            _ => ("parse_symbol", (self.0.to_string(),).into_pyobject(py)?),
        };
        (module.getattr(maker)?, arguments).into_bound_py_any(py)
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Bound<'py, PyAny>) -> Bound<'py, Self> {
        this
    }
}

/// Reads a flag as `if` would, since programs for clingo pass 0 and 1 too.
pub fn is_truthy(flag: &Bound<'_, PyAny>) -> PyResult<bool> {
    flag.is_truthy()
}

/// The symbol for an integer, which must fit in 64 bits.
#[pyfunction(name = "Number")]
fn number(number: &Bound<'_, PyAny>) -> PyResult<PySymbol> {
    number.extract().map(|number| PySymbol(Symbol::integer(number))).map_err(|error: PyErr| {
        // Libraries for clingo pass these words on to their users.
        let is_wrong_type = error.is_instance_of::<PyTypeError>(number.py());
        if is_wrong_type { PyTypeError::new_err("an integer is required") } else { error }
    })
}

/// The symbol for a string. The argument has no quotes or escapes.
#[pyfunction(name = "String")]
fn string(string: &str) -> PySymbol {
    PySymbol(Symbol::string(string))
}

/// The function term `name(arguments)`, which is a constant without arguments and a tuple with the empty name.
///
/// If `positive` is false, the term has a classical negation.
#[pyfunction(name = "Function")]
#[pyo3(signature = (name, arguments = Vec::new(), positive = true), text_signature = "(name, arguments=[], positive=True)")]
fn function(
    name: &str,
    #[pyo3(from_py_with = symbols)] arguments: Vec<Symbol>,
    #[pyo3(from_py_with = is_truthy)] positive: bool,
) -> PySymbol {
    let term = Symbol::function(name, arguments);
    PySymbol(if positive { term } else { term.negated().unwrap_or(term) })
}

/// The tuple of these symbols.
#[pyfunction(name = "Tuple_")]
fn tuple(#[pyo3(from_py_with = symbols)] arguments: Vec<Symbol>) -> PySymbol {
    PySymbol(Symbol::tuple(arguments))
}

/// Parses and evaluates a ground term.
#[pyfunction]
fn parse_symbol(text: &str) -> PyResult<PySymbol> {
    text.parse().map(PySymbol).map_err(|error: loopsat::control::ParseSymbolError| {
        let before = text.get(..error.offset()).unwrap_or(text);
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        runtime(format_args!(
            "<string>:{}:{column}: error: {}",
            before.matches('\n').count() + 1,
            error.reason()
        ))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PySymbol>()?;
    module.add_function(wrap_pyfunction!(number, module)?)?;
    module.add_function(wrap_pyfunction!(string, module)?)?;
    module.add_function(wrap_pyfunction!(function, module)?)?;
    module.add_function(wrap_pyfunction!(tuple, module)?)?;
    module.add_function(wrap_pyfunction!(parse_symbol, module)?)?;
    module.add("Infimum", PySymbol(Symbol::INFIMUM))?;
    module.add("Supremum", PySymbol(Symbol::SUPREMUM))
}
