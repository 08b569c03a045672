//! The class `AST`. It is native because transformers visit millions of nodes.

use std::hash::BuildHasher;

use loopsat::ast::{Kind, Unpool};
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyAttributeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use rustc_hash::FxBuildHasher;

use super::convert::{self, naming};
use super::repr::repr;
use super::tree::{Parts, Slot, Tree, has_children};
use crate::error::runtime;

const LOCATION: &str = "location";

/// A node of a syntax tree. The function that is named after its `ast_type` makes one, and lists its attributes.
///
/// Attributes can be read and assigned. A node holds references to its children, so a change to a child shows in every
/// tree that has it. Comparisons and the hash ignore locations, and `str` gives program text.
#[pyclass(name = "AST", module = "loopsat.ast", frozen, subclass)]
pub struct Ast(pub Tree);

/// The node of the kind with that number. `values` has its location, if it has one, and then its attributes.
#[pyfunction]
#[pyo3(signature = (kind, /, *values))]
pub fn build(kind: usize, values: &Bound<'_, PyTuple>) -> PyResult<Ast> {
    let (py, mut values) = (values.py(), values.iter());
    let kind = Kind::ALL.get(kind).filter(|&&kind| keys(kind).count() == values.len());
    let kind =
        *kind.ok_or_else(|| PyTypeError::new_err("no kind of node has this number and these values"))?;
    let location = kind.is_located().then(|| values.next()).flatten();
    let location = naming(py, kind, LOCATION, location.as_ref().map(convert::location).transpose())?;
    let slots = values.zip(kind.attributes());
    let slots =
        slots.map(|(value, &(name, value_type))| naming(py, kind, name, convert::slot(&value, value_type)));
    Ok(Ast(Tree::new(kind, Parts { location, slots: slots.collect::<PyResult<_>>()? })))
}

fn keys(kind: Kind) -> impl Iterator<Item = &'static str> {
    kind.is_located()
        .then_some(LOCATION)
        .into_iter()
        .chain(kind.attributes().iter().map(|attribute| attribute.0))
}

fn no_attribute(name: &str) -> PyErr {
    PyAttributeError::new_err(format!("no attribute: {name}"))
}

#[pymethods]
impl Ast {
    /// The kind of the node.
    #[getter]
    fn ast_type<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        convert::kind_object(py, self.0.kind())
    }

    /// The names of the attributes that hold a node, an optional node or a sequence of nodes.
    #[getter]
    fn child_keys(&self) -> Vec<&'static str> {
        self.0.kind().attributes().iter().filter(|of| has_children(of.1)).map(|of| of.0).collect()
    }

    /// The names of the attributes, in the order of the constructor's parameters.
    fn keys(&self) -> Vec<&'static str> {
        keys(self.0.kind()).collect()
    }

    /// The values of the attributes, in the order of `keys`.
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        keys(self.0.kind()).map(|name| self.__getattr__(py, name)).collect()
    }

    /// The name and the value of each attribute.
    fn items<'py>(&self, py: Python<'py>) -> PyResult<Vec<(&'static str, Bound<'py, PyAny>)>> {
        Ok(keys(self.0.kind()).zip(self.values(py)?).collect())
    }

    /// A copy with other values for the given attributes, or the node itself if none is given.
    ///
    /// The copy shares the other children. A name that is no attribute of the node is ignored.
    #[pyo3(signature = (**kwargs))]
    fn update<'py>(
        this: &Bound<'py, Self>,
        kwargs: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, Self>> {
        let Some(kwargs) = kwargs.filter(|kwargs| !kwargs.is_empty()) else { return Ok(this.clone()) };
        let copy = this.get().__copy__();
        for name in keys(copy.0.kind()) {
            if let Some(value) = kwargs.get_item(name)? {
                copy.__setattr__(name, &value)?;
            }
        }
        Bound::new(this.py(), copy)
    }

    /// The nodes without pools that this node stands for.
    ///
    /// The flags matter for a conditional literal: `condition` removes the pools in its condition, and `other` the rest.
    /// Any other node is left as it is unless `other` is set.
    #[pyo3(signature = (other = true, condition = true))]
    fn unpool(
        &self,
        #[pyo3(from_py_with = crate::symbol::is_truthy)] other: bool,
        #[pyo3(from_py_with = crate::symbol::is_truthy)] condition: bool,
    ) -> PyResult<Vec<Self>> {
        let which = match (other, condition) {
            (true, true) => Unpool::All,
            (true, false) => Unpool::Other,
            (false, true) => Unpool::Condition,
            (false, false) => return Ok(vec![Self(self.0.clone())]),
        };
        let node = self.0.freeze()?;
        Ok(match node.unpool(which).map_err(runtime)? {
            nodes if nodes == [node] => vec![Self(self.0.clone())],
            nodes => nodes.into_iter().map(|node| Self(node.into())).collect(),
        })
    }

    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        if let Some(index) = self.0.kind().index_of(name) {
            return convert::attribute_object(py, &self.0, index);
        }
        let location = if name == LOCATION { self.0.location() } else { None };
        convert::location_object(py, &location.ok_or_else(|| no_attribute(name))?)
    }

    fn __setattr__(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let kind = self.0.kind();
        if name == LOCATION && kind.is_located() {
            let location = naming(value.py(), kind, name, convert::location(value))?;
            self.0.open(|parts| parts.location = Some(location));
            return Ok(());
        }
        let index = kind.index_of(name).ok_or_else(|| no_attribute(name))?;
        let slot = naming(value.py(), kind, name, convert::slot(value, kind.attributes()[index].1))?;
        let _old: Slot = self.0.open(|parts| std::mem::replace(&mut parts.slots[index], slot));
        Ok(())
    }

    fn __copy__(&self) -> Self {
        Self(Tree::new(self.0.kind(), self.0.open(|parts| parts.clone())))
    }

    fn __deepcopy__(&self, memo: &Bound<'_, PyAny>) -> PyResult<Self> {
        _ = memo;
        Ok(Self(self.0.freeze()?.into()))
    }

    fn __richcmp__(&self, other: &Self, op: CompareOp) -> PyResult<bool> {
        let kinds = self.0.kind().cmp(&other.0.kind());
        Ok(op.matches(if kinds.is_ne() { kinds } else { self.0.freeze()?.cmp(&other.0.freeze()?) }))
    }

    fn __hash__(&self) -> PyResult<u64> {
        Ok(FxBuildHasher.hash_one(self.0.freeze()?))
    }

    fn __str__(&self) -> PyResult<String> {
        Ok(self.0.freeze()?.to_string())
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        repr(py, &self.0.freeze()?)
    }
}
