//! The native base class of `Backend`.

use std::sync::atomic::{AtomicUsize, Ordering};

use loopsat::control::{Atom, Compound, Modifier, RuleBuilder, Statement, TheoryTerm};
use loopsat::{Control, Error};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::arguments::{self, all, literal, weighted};
use super::changes::begin_step;
use super::python_observer::TRUTH_VALUES;
use super::statements::{add, add_deferred, with_atoms, with_auxiliary_atoms};
use crate::control::Core;
use crate::error::runtime;
use crate::kept::lock;
use crate::symbol::{PySymbol, is_truthy};

/// The methods of `Backend` that have to be fast, and what the others call.
#[pyclass(module = "loopsat._native.backend", frozen, subclass)]
pub struct Block {
    core: Py<Core>,
    /// The number of `with` statements that it is in.
    depth: AtomicUsize,
}

fn member<T: Copy>(members: &[T], value: usize) -> PyResult<T> {
    members
        .get(value)
        .copied()
        .ok_or_else(|| PyValueError::new_err(format!("no member has the value {value}")))
}

fn ids(items: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    all(items, |id| id.extract())
}

impl Block {
    fn open_core(&self) -> PyResult<&Core> {
        match self.depth.load(Ordering::Relaxed) {
            0 => Err(runtime("a backend can be used only inside its `with` statement")),
            _ => Ok(self.core.get()),
        }
    }

    fn add(&self, py: Python<'_>, statement: Statement) -> PyResult<()> {
        add(py, self.open_core()?, statement)
    }

    /// Runs `change`, of which the observers get what the library makes. They may be called, so then the GIL is released.
    fn change<T: Send>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&Core, &mut Control) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let core = self.open_core()?;
        let change = |control: &mut Control| change(core, control);
        if core.backend.observers.is_empty() { core.change(py, change) } else { core.work(py, "", change) }
    }

    fn build<T: Send>(
        &self,
        py: Python<'_>,
        build: impl FnOnce(&mut RuleBuilder) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.change(py, |_, control| control.add_rules(build))
    }
}

#[pymethods]
impl Block {
    #[new]
    fn new(core: Py<Core>) -> Self {
        Self { core, depth: AtomicUsize::new(0) }
    }

    fn _open(&self, py: Python<'_>) -> PyResult<()> {
        begin_step(py, self.core.get())?;
        self.depth.fetch_add(1, Ordering::Relaxed);
        self.core.get().backend.observers.open_block();
        Ok(())
    }

    fn _close(&self, py: Python<'_>) -> PyResult<()> {
        let core = self.open_core()?;
        self.depth.fetch_sub(1, Ordering::Relaxed);
        core.backend.observers.close_block();
        add_deferred(py, core)?;
        core.backend.observers.release_outputs()
    }

    /// A new program atom or, with a symbol, the program atom that has this symbol.
    ///
    /// A new symbol becomes a symbolic atom, which later grounding can match. It is false unless a rule derives it or it is
    /// made external.
    #[pyo3(signature = (symbol = None))]
    fn add_atom(&self, py: Python<'_>, symbol: Option<&PySymbol>) -> PyResult<i32> {
        let atom = match symbol {
            Some(symbol) => self.build(py, |rules| rules.atom_for(&symbol.0)),
            None => self.change(py, |core, control| {
                control
                    .add_rules(|rules| rules.atom())
                    .inspect(|&atom| lock(&core.backend.pending).note_unused(atom))
            }),
        };
        atom.map(Atom::number)
    }

    /// Adds a rule whose `head` is a disjunction of program atoms or, with `choice`, a choice among them.
    ///
    /// `body` has program literals. A rule with one head atom and no body is a fact, and one without a head a constraint.
    #[pyo3(signature = (head, body = None, choice = false), text_signature = "($self, head, body=[], choice=False)")]
    fn add_rule(
        &self,
        head: &Bound<'_, PyAny>,
        body: Option<&Bound<'_, PyAny>>,
        #[pyo3(from_py_with = is_truthy)] choice: bool,
    ) -> PyResult<()> {
        let (py, head) = (head.py(), &all(head, arguments::atom)?);
        let body = &body.map_or(Ok(Vec::new()), |body| all(body, literal))?;
        self.add(py, Statement::Rule { is_choice: choice, head, body })
    }

    fn _weight_rule(
        &self,
        head: &Bound<'_, PyAny>,
        bound: i64,
        body: &Bound<'_, PyAny>,
        is_choice: bool,
    ) -> PyResult<()> {
        let (py, head, body) = (head.py(), &all(head, arguments::atom)?, &all(body, weighted)?);
        self.add(py, Statement::WeightRule { is_choice, head, bound, body })
    }

    fn _minimize(&self, priority: i64, terms: &Bound<'_, PyAny>) -> PyResult<()> {
        self.add(terms.py(), Statement::Minimize { priority, terms: &all(terms, weighted)? })
    }

    fn _project(&self, atoms: &Bound<'_, PyAny>) -> PyResult<()> {
        self.add(atoms.py(), Statement::Project(&all(atoms, arguments::atom)?))
    }

    fn _external(&self, atom: &Bound<'_, PyAny>, value: usize) -> PyResult<()> {
        let (py, atom, value) = (atom.py(), arguments::atom(atom)?, member(&TRUTH_VALUES, value)?);
        self.add(py, Statement::External { atom, value })
    }

    fn _assume(&self, literals: &Bound<'_, PyAny>) -> PyResult<()> {
        self.add(literals.py(), Statement::Assume(&all(literals, literal)?))
    }

    fn _heuristic(
        &self,
        atom: &Bound<'_, PyAny>,
        modifier: usize,
        bias: i64,
        priority: u32,
        condition: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let (py, atom, modifier) = (atom.py(), arguments::atom(atom)?, member(&Modifier::ALL, modifier)?);
        let (priority, condition) = (priority.into(), &all(condition, literal)?);
        self.add(py, Statement::Heuristic { atom, modifier, bias, priority, condition })
    }

    fn _edge(&self, source: i32, target: i32, condition: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, condition) = (condition.py(), &all(condition, literal)?);
        self.add(py, Statement::Edge { from: source as u32, to: target as u32, condition })
    }

    fn _theory_number(&self, py: Python<'_>, number: i64) -> PyResult<u32> {
        self.build(py, |rules| rules.theory_term(TheoryTerm::Number(number)))
    }

    fn _theory_string(&self, py: Python<'_>, text: &str) -> PyResult<u32> {
        self.build(py, |rules| rules.theory_term(TheoryTerm::String(text.into())))
    }

    fn _theory_function(&self, name: u32, arguments: &Bound<'_, PyAny>) -> PyResult<u32> {
        let term = TheoryTerm::Compound(Compound::Function(name), ids(arguments)?);
        self.build(arguments.py(), |rules| rules.theory_term(term))
    }

    fn _theory_sequence(&self, kind: usize, arguments: &Bound<'_, PyAny>) -> PyResult<u32> {
        let kind = member(&[Compound::Tuple, Compound::Set, Compound::List], kind)?;
        let term = TheoryTerm::Compound(kind, ids(arguments)?);
        self.build(arguments.py(), |rules| rules.theory_term(term))
    }

    fn _theory_symbol(&self, py: Python<'_>, symbol: &PySymbol) -> PyResult<u32> {
        self.build(py, |rules| rules.theory_symbol(&symbol.0))
    }

    fn _theory_element(&self, terms: &Bound<'_, PyAny>, condition: &Bound<'_, PyAny>) -> PyResult<u32> {
        let (py, terms, condition) = (terms.py(), ids(terms)?, all(condition, literal)?);
        self.change(py, |core, control| {
            with_atoms(core, control, condition.iter().map(|literal| literal.atom()), |_| Ok(()))?;
            with_auxiliary_atoms(core, control, |rules| rules.theory_element(&terms, &condition))
        })
    }

    /// `atom` is a program atom, 0 for a directive, or `None` for a new atom.
    fn _theory_atom(
        &self,
        name: u32,
        elements: &Bound<'_, PyAny>,
        guard: Option<[u32; 2]>,
        atom: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<i32> {
        let (py, elements) = (elements.py(), &ids(elements)?);
        if atom.map(|atom| atom.extract::<u32>()).transpose()? == Some(0) {
            return self.build(py, |rules| rules.theory_directive(name, elements, guard)).map(|()| 0);
        }
        let atom = atom.map(arguments::atom).transpose()?;
        let build = |rules: &mut RuleBuilder| rules.theory_atom(atom, name, elements, guard);
        self.change(py, |core, control| with_atoms(core, control, atom.into_iter(), build)).map(Atom::number)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.core)
    }
}
