//! The symbolic atoms. They are read through the library's `AtomReader`, so they do not need the control to be idle.

use std::collections::VecDeque;
use std::sync::Mutex;

use loopsat::control::{Literal, Signature, Symbol, SymbolicAtom, SymbolicAtoms};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::control::Core;
use crate::error::runtime;
use crate::kept::lock;
use crate::symbol::{PySymbol, is_truthy};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyAtom>()?;
    module.add_class::<AtomIterator>()?;
    module.add_function(wrap_pyfunction!(atom_count, module)?)?;
    module.add_function(wrap_pyfunction!(find_atom, module)?)?;
    module.add_function(wrap_pyfunction!(signatures, module)?)
}

fn with_atoms<T>(py: Python<'_>, core: &Core, read: impl Fn(SymbolicAtoms) -> T) -> PyResult<T> {
    match core.backend.reader.read(&read) {
        Some(result) => Ok(result),
        None => core.read(py, |control| read(control.symbolic_atoms())).map_err(|_| {
            runtime("the symbolic atoms cannot be read while the control grounds, as in a function for `@f`")
        }),
    }
}

/// An atom that grounding has found. `is_fact` and `is_external` follow later changes of the program.
#[pyclass(name = "SymbolicAtom", module = "loopsat.symbolic_atoms", frozen)]
struct PyAtom {
    core: Py<Core>,
    /// The symbol of the atom.
    #[pyo3(get)]
    symbol: Py<PySymbol>,
    /// Its literal, and whether it was a fact, when it was looked up.
    literal: Literal,
    was_fact: bool,
}

impl PyAtom {
    fn new(py: Python<'_>, core: &Py<Core>, atom: &SymbolicAtom) -> PyResult<Self> {
        let (core, symbol) = (core.clone_ref(py), Py::new(py, PySymbol(atom.symbol().clone()))?);
        Ok(Self { core, symbol, literal: atom.literal(), was_fact: atom.is_fact() })
    }

    /// Tests the atom as it is now. An atom that `cleanup` has removed fails the test.
    fn is(&self, py: Python<'_>, test: impl Fn(SymbolicAtoms, SymbolicAtom) -> bool) -> PyResult<bool> {
        with_atoms(py, self.core.get(), |atoms| {
            atoms.get(&self.symbol.get().0).is_some_and(|of| test(atoms, of))
        })
    }
}

#[pymethods]
impl PyAtom {
    /// Whether the atom has this name, number of arguments and classical sign.
    #[pyo3(name = "match", signature = (name, arity, positive = true), text_signature = "($self, name, arity, positive=True)")]
    fn matches<'py>(
        &self,
        name: &Bound<'py, PyAny>,
        arity: &Bound<'py, PyAny>,
        #[pyo3(from_py_with = is_truthy)] positive: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = name.py();
        self.symbol.bind(py).call_method1(intern!(py, "match"), (name, arity, positive))
    }

    /// The program literal that holds when the atom does. No other symbolic atom has it.
    #[getter]
    fn literal(&self, py: Python<'_>) -> PyResult<i32> {
        if self.literal.atom() != Literal::TRUE.atom() {
            return Ok(self.literal.number());
        }
        let distinct = with_atoms(py, self.core.get(), |atoms| atoms.distinct_literal(&self.symbol.get().0))?;
        Ok(distinct.unwrap_or(self.literal).number())
    }

    /// Whether grounding or `Control.cleanup` has found the atom to be true in every model.
    #[getter]
    fn is_fact(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.was_fact || self.is(py, |_, atom| atom.is_fact())?)
    }

    /// Whether the atom is external, and has been neither released nor defined by a rule.
    #[getter]
    fn is_external(&self, py: Python<'_>) -> PyResult<bool> {
        let is_open = |atoms: SymbolicAtoms, atom: SymbolicAtom| {
            atom.is_external() && !atoms.has_new_rule(atom.literal().atom())
        };
        Ok(!self.was_fact && self.is(py, is_open)?)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.core)
    }
}

/// The number of atoms of a predicate that are copied before the others.
const FIRST_ATOMS: usize = 16;

/// Goes through the atoms of some predicates.
///
/// The loop of its caller may add atoms, or remove them through `cleanup`. So it copies the atoms of a predicate instead
/// of keeping a position. It copies a few first, for a caller that stops early.
#[pyclass(module = "loopsat._native.backend", frozen)]
struct AtomIterator {
    core: Py<Core>,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    /// The predicates whose atoms have not all been copied.
    predicates: VecDeque<Signature>,
    /// The atoms of the first of them that have been copied.
    first: Vec<Symbol>,
    copied: std::vec::IntoIter<SymbolicAtom>,
}

impl Progress {
    fn copy_more(&mut self, atoms: SymbolicAtoms) {
        while let Some(Signature { name, arity, is_negated }) = self.predicates.front()
            && self.copied.len() == 0
        {
            let (all, first) =
                (atoms.by_signature(name, *arity, *is_negated), std::mem::take(&mut self.first));
            let copied = match first.is_empty() {
                true => Vec::from_iter(all.take(FIRST_ATOMS)),
                false => {
                    // The atoms keep their order, so those that were copied first come before all others.
                    Vec::from_iter(all.skip_while(|atom| first.contains(atom.symbol())))
                }
            };
            if first.is_empty() && copied.len() == FIRST_ATOMS {
                self.first = copied.iter().map(|atom| atom.symbol().clone()).collect();
            } else {
                self.predicates.pop_front();
            }
            self.copied = copied.into_iter();
        }
    }
}

#[pymethods]
impl AtomIterator {
    /// A predicate is a name, an arity and whether its sign is positive.
    #[new]
    fn new(core: Py<Core>, predicates: Vec<(String, usize, bool)>) -> Self {
        let signature =
            |(name, arity, is_positive): (_, _, bool)| Signature { name, arity, is_negated: !is_positive };
        let predicates = predicates.into_iter().map(signature).collect();
        Self { core, progress: Mutex::new(Progress { predicates, ..Progress::default() }) }
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<PyAtom>> {
        let mut next = lock(&self.progress).copied.next();
        if next.is_none() {
            next = with_atoms(py, self.core.get(), |atoms| {
                let mut progress = lock(&self.progress);
                progress.copy_more(atoms);
                progress.copied.next()
            })?;
        }
        next.map(|atom| PyAtom::new(py, &self.core, &atom)).transpose()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.core)
    }
}

#[pyfunction]
fn atom_count(py: Python<'_>, core: &Core) -> PyResult<usize> {
    with_atoms(py, core, |atoms| atoms.len())
}

#[pyfunction]
fn find_atom(py: Python<'_>, core: Py<Core>, symbol: &PySymbol) -> PyResult<Option<PyAtom>> {
    let atom = with_atoms(py, core.get(), |atoms| atoms.get(&symbol.0))?;
    atom.map(|atom| PyAtom::new(py, &core, &atom)).transpose()
}

#[pyfunction]
fn signatures(py: Python<'_>, core: &Core) -> PyResult<Vec<(String, usize, bool)>> {
    let signatures = with_atoms(py, core, |atoms| atoms.all_signatures())?;
    Ok(signatures.into_iter().map(|of| (of.name, of.arity, !of.is_negated)).collect())
}
