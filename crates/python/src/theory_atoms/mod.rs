//! Theory atoms, their elements and their terms. Each object shares one copy of the atoms of its step, so none can dangle.

use loopsat::control::{
    Compound, Literal, TheoryAtom, TheoryAtoms, TheoryElement, TheoryTerm, TheoryTermView,
};
use pyo3::prelude::*;

use crate::control::Core;
use crate::error::runtime;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Atoms>()?;
    module.add_class::<Atom>()?;
    module.add_class::<Element>()?;
    module.add_class::<Term>()?;
    module.add_function(wrap_pyfunction!(atoms_of, module)?)
}

#[pyfunction]
fn atoms_of(py: Python<'_>, core: &Core) -> PyResult<Atoms> {
    core.read(py, |control| Atoms(control.theory_atoms()))
}

/// The theory atoms of a step. `theory_atoms._wrap` turns them into what users see.
#[pyclass(frozen, module = "loopsat._native.theory_atoms")]
pub struct Atoms(pub TheoryAtoms);

#[pymethods]
impl Atoms {
    /// The atom at a position, or `None` past the end.
    fn get(&self, index: usize) -> Option<Atom> {
        self.0.get(index).map(Atom)
    }
}

#[pyclass(frozen, module = "loopsat._native.theory_atoms")]
struct Atom(TheoryAtom);

#[pymethods]
impl Atom {
    fn literal(&self) -> i32 {
        self.0.atom().map_or(0, |atom| atom.number())
    }

    fn term(&self) -> (Term, u32) {
        numbered(self.0.name())
    }

    fn elements(&self) -> Vec<(Element, u32)> {
        self.0.elements().map(|element| (Element(element.clone()), element.number())).collect()
    }

    fn guard(&self) -> Option<(String, (Term, u32))> {
        self.0.guard().map(|(operator, term)| (operator.to_string(), numbered(term)))
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}

#[pyclass(frozen, module = "loopsat._native.theory_atoms")]
struct Element(TheoryElement);

#[pymethods]
impl Element {
    fn terms(&self) -> Vec<(Term, u32)> {
        self.0.terms().map(numbered).collect()
    }

    fn condition(&self) -> Vec<i32> {
        self.0.condition().map(Literal::number).collect()
    }

    fn condition_id(&self) -> i32 {
        if self.0.condition().len() == 0 { 0 } else { self.0.condition_literal().number() }
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}

#[pyclass(frozen, module = "loopsat._native.theory_atoms")]
struct Term(TheoryTermView);

fn numbered(term: TheoryTermView) -> (Term, u32) {
    let number = term.number();
    (Term(term), number)
}

#[pymethods]
impl Term {
    /// The value of its `TheoryTermType`.
    fn kind(&self) -> u8 {
        match self.0.value() {
            TheoryTerm::Compound(Compound::Tuple, _) => 0,
            TheoryTerm::Compound(Compound::List, _) => 1,
            TheoryTerm::Compound(Compound::Set, _) => 2,
            TheoryTerm::Compound(Compound::Function(_), _) => 3,
            TheoryTerm::Number(_) => 4,
            TheoryTerm::String(_) => 5,
        }
    }

    fn name(&self) -> PyResult<&str> {
        self.0.name().ok_or_else(|| runtime("this theory term has no name"))
    }

    fn number(&self) -> PyResult<i64> {
        self.0.as_integer().ok_or_else(|| runtime("this theory term is not a number"))
    }

    fn arguments(&self) -> Vec<(Self, u32)> {
        self.0.arguments().map(numbered).collect()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}
