//! The list in one attribute of a node, behind `ASTSequence` and `StrSequence`.

use loopsat::ast::{Value, ValueType};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use super::class::Ast;
use super::convert;
use super::tree::{Slot, Tree};

/// A view of a list of nodes or strings. Indices count as in a Python list.
#[pyclass(module = "loopsat._native.ast", frozen)]
pub struct Items {
    pub tree: Tree,
    /// The index of the attribute.
    pub index: usize,
}

/// What to do at an index.
#[derive(Clone, Copy, PartialEq)]
enum Edit {
    Insert,
    Replace,
}

fn place(index: isize, length: usize) -> PyResult<usize> {
    let place = if index < 0 { length.checked_add_signed(index) } else { Some(index as usize) };
    place.filter(|&place| place < length).ok_or_else(|| PyIndexError::new_err("invalid index"))
}

/// Inserts `item`, or replaces an item by it. Replacing by `None` deletes.
fn apply<T>(list: &mut Vec<T>, edit: Edit, index: isize, item: Option<T>) -> PyResult<()> {
    let range = match edit {
        Edit::Insert => {
            let at = place(index, list.len()).unwrap_or(if index < 0 { 0 } else { list.len() });
            at..at
        }
        Edit::Replace => place(index, list.len()).map(|at| at..at + 1)?,
    };
    list.splice(range, item);
    Ok(())
}

impl Items {
    fn edit(&self, edit: Edit, index: isize, item: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        let (tree, text) = match self.tree.kind().attributes()[self.index].1 {
            ValueType::Nodes => (item.map(convert::tree).transpose()?, None),
            _ => (None, item.map(convert::text).transpose()?),
        };
        self.tree.open(|parts| match &mut parts.slots[self.index] {
            Slot::Children(children) => apply(children, edit, index, tree),
            Slot::Plain(Value::Texts(texts)) => apply(texts, edit, index, text),
            Slot::Plain(_) => unreachable!("the attribute is a list"),
        })
    }
}

#[pymethods]
impl Items {
    fn length(&self) -> usize {
        self.tree.open(|parts| match &parts.slots[self.index] {
            Slot::Plain(Value::Texts(texts)) => texts.len(),
            slot => slot.children().len(),
        })
    }

    fn get<'py>(&self, py: Python<'py>, index: isize) -> PyResult<Bound<'py, PyAny>> {
        let at = place(index, self.length())?;
        let (tree, text) = self.tree.open(|parts| match &parts.slots[self.index] {
            Slot::Plain(Value::Texts(texts)) => (None, texts.get(at).cloned()),
            slot => (slot.children().get(at).cloned(), None),
        });
        match tree {
            Some(tree) => Ast(tree).into_bound_py_any(py),
            None => text.as_deref().into_bound_py_any(py),
        }
    }

    fn set(&self, index: isize, item: &Bound<'_, PyAny>) -> PyResult<()> {
        self.edit(Edit::Replace, index, Some(item))
    }

    fn insert(&self, index: isize, item: &Bound<'_, PyAny>) -> PyResult<()> {
        self.edit(Edit::Insert, index, Some(item))
    }

    fn delete(&self, index: isize) -> PyResult<()> {
        self.edit(Edit::Replace, index, None)
    }
}
