//! Between Python values and the attributes of a tree.

use std::sync::Arc;

use loopsat::ast::{Kind, Location, Position, Value, ValueType};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, intern};

use super::class::Ast;
use super::sequence::Items;
use super::tree::{Slot, Tree};
use crate::symbol::PySymbol;

type Object<'py> = Bound<'py, PyAny>;

pub fn tree(object: &Object) -> PyResult<Tree> {
    Ok(object.cast::<Ast>()?.get().0.clone())
}

pub fn text(object: &Object) -> PyResult<Arc<str>> {
    Ok(object.cast::<PyString>()?.to_cow()?.as_ref().into())
}

fn all<T>(iterable: &Object, convert: fn(&Object) -> PyResult<T>) -> PyResult<Vec<T>> {
    // `collect` would reserve what the iterable claims to need, and abort if that is absurd.
    let mut all = Vec::new();
    for item in iterable.try_iter()? {
        all.push(convert(&item?)?);
    }
    Ok(all)
}

/// Reads the value of an attribute of that type.
pub fn slot(object: &Object, value_type: ValueType) -> PyResult<Slot> {
    Ok(match value_type {
        ValueType::Number => Slot::Plain(Value::Number(object.extract()?)),
        ValueType::Symbol => Slot::Plain(Value::Symbol(object.cast::<PySymbol>()?.get().0.clone())),
        ValueType::Text => Slot::Plain(Value::Text(text(object)?)),
        ValueType::Texts => Slot::Plain(Value::Texts(all(object, text)?)),
        ValueType::Optional if object.is_none() => Slot::Children(Vec::new()),
        ValueType::Node | ValueType::Optional => Slot::Children(vec![tree(object)?]),
        ValueType::Nodes => Slot::Children(all(object, tree)?),
    })
}

/// Reads anything with the attributes of a `Location`. As in clingo, lines and columns are cut to 32 bits.
pub fn location(object: &Object) -> PyResult<Location> {
    let py = object.py();
    let position = |side| {
        let position = object.getattr(side)?;
        let number = |name| position.getattr(name)?.extract::<u64>().map(|number| number as u32);
        let file = text(&position.getattr(intern!(py, "filename"))?)?;
        PyResult::Ok(Position {
            file,
            line: number(intern!(py, "line"))?,
            column: number(intern!(py, "column"))?,
        })
    };
    Ok(Location { begin: position(intern!(py, "begin"))?, end: position(intern!(py, "end"))? })
}

pub fn location_object<'py>(py: Python<'py>, location: &Location) -> PyResult<Object<'py>> {
    static LOCATION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    static POSITION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    static NEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    // The constructor of a named tuple is written in Python, and that of `tuple` is several times faster.
    let new =
        NEW.get_or_try_init(py, || py.get_type::<PyTuple>().getattr("__new__").map(Bound::unbind))?.bind(py);
    let class = POSITION.import(py, "loopsat.ast", "Position")?;
    let position = |at: &Position| new.call1((class, (&*at.file, at.line, at.column)));
    new.call1((
        LOCATION.import(py, "loopsat.ast", "Location")?,
        (position(&location.begin)?, position(&location.end)?),
    ))
}

/// The value of an attribute for Python. A list becomes a view of it.
pub fn attribute_object<'py>(py: Python<'py>, tree: &Tree, index: usize) -> PyResult<Object<'py>> {
    static NODES: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    static TEXTS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let items = || (Items { tree: tree.clone(), index },);
    match tree.kind().attributes()[index].1 {
        ValueType::Nodes => NODES.import(py, "loopsat.ast", "ASTSequence")?.call1(items()),
        ValueType::Texts => TEXTS.import(py, "loopsat.ast", "StrSequence")?.call1(items()),
        _ => match tree.slot(index) {
            Slot::Plain(value) => plain_object(py, &value),
            Slot::Children(mut children) => children.pop().map(Ast).into_bound_py_any(py),
        },
    }
}

/// A value without nodes. Strings come as a new list.
pub fn plain_object<'py>(py: Python<'py>, value: &Value) -> PyResult<Object<'py>> {
    match value {
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Symbol(symbol) => PySymbol(symbol.clone()).into_bound_py_any(py),
        Value::Text(text) => (**text).into_bound_py_any(py),
        Value::Texts(texts) => Vec::from_iter(texts.iter().map(|text| &**text)).into_bound_py_any(py),
        _ => Ok(py.None().into_bound(py)),
    }
}

/// The member of `ASTType`.
pub fn kind_object(py: Python<'_>, kind: Kind) -> PyResult<Object<'_>> {
    static MEMBERS: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();
    let members = MEMBERS.get_or_try_init(py, || {
        let class = py.import("loopsat.ast")?.getattr("ASTType")?;
        Kind::ALL.iter().map(|kind| class.getattr(kind.name()).map(Bound::unbind)).collect()
    })?;
    Ok(members[kind as usize].bind(py).clone())
}

/// Adds the name of the attribute to the `TypeError` for a wrong value.
pub fn naming<T>(py: Python<'_>, kind: Kind, name: &str, result: PyResult<T>) -> PyResult<T> {
    result.map_err(|error| {
        match error.get_type(py).is(py.get_type::<PyTypeError>()) && error.traceback(py).is_none() {
            true => PyTypeError::new_err(format!("`{name}` of `{}`: {}", kind.name(), error.value(py))),
            false => error,
        }
    })
}
