//! A copy of the theory atoms of a step, and its atoms and elements.

use std::fmt::{self, Debug, Display, Formatter};
use std::sync::Arc;

use loopsat_program::{self as inner, Compound, TheoryPrinter, TheoryTerm};
use rustc_hash::FxHashMap;

use super::term::TheoryTermView;
use crate::control::ground_program::GroundProgram;
use crate::control::literal::{Atom, Literal, Owner};
use crate::control::symbol::Symbol;

/// The theory atoms of one step, from [`Control::theory_atoms`](crate::Control::theory_atoms).
///
/// This is a copy, so it and its parts can be kept for any time and sent to other threads. Clones share the copy.
#[derive(Clone)]
pub struct TheoryAtoms(pub(super) Arc<Snapshot>);

pub(super) struct Snapshot {
    atoms: Vec<inner::TheoryAtom>,
    /// The elements from number `first_element` on, each with the atom that stands for its condition if it needs one.
    elements: Vec<(inner::TheoryElement, Option<inner::Atom>)>,
    first_element: u32,
    /// The terms from number `first_term` on.
    terms: Vec<TheoryTerm>,
    first_term: u32,
    /// The symbols of the atoms in conditions.
    names: FxHashMap<inner::Atom, Symbol>,
    owner: Owner,
}

impl TheoryAtoms {
    /// Copies the atoms that no solve call has seen, and the terms and elements from the first on that they refer to.
    pub(in crate::control) fn new(ground: &GroundProgram) -> Self {
        let (program, theory) = (ground.program(), &ground.program().theory);
        let atoms = theory.atoms[theory.solved_atoms..].to_vec();
        let used = atoms.iter().flat_map(|atom| &atom.elements).copied();
        let first_element = used.fold(theory.elements.len() as u32, u32::min);
        let elements = &theory.elements[first_element as usize..];

        let used = atoms.iter().flat_map(|atom| atom.guard.iter().flatten().chain([&atom.name]));
        let used = used.chain(elements.iter().flat_map(|element| &element.terms)).copied();
        let mut first_term = used.fold(theory.terms.len() as u32, u32::min);
        let mut examined = theory.terms.len() as u32;
        while examined > first_term {
            examined -= 1;
            if let TheoryTerm::Compound(compound, arguments) = &theory.terms[examined as usize] {
                let name = if let Compound::Function(name) = compound { Some(name) } else { None };
                first_term = arguments.iter().chain(name).copied().fold(first_term, u32::min);
            }
        }

        let in_conditions =
            elements.iter().flat_map(|element| &element.condition).map(|literal| literal.atom());
        Self(Arc::new(Snapshot {
            names: in_conditions
                .filter_map(|atom| Some((atom, ground.symbol(program.name(atom)?))))
                .collect(),
            elements: elements
                .iter()
                .cloned()
                .zip((first_element..).map(|of| theory.conjunction(of)))
                .collect(),
            terms: theory.terms[first_term as usize..].to_vec(),
            atoms,
            first_element,
            first_term,
            owner: ground.owner,
        }))
    }

    /// The number of theory atoms and directives.
    pub fn len(&self) -> usize {
        self.0.atoms.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.atoms.is_empty()
    }

    /// The atom at this position.
    pub fn get(&self, index: usize) -> Option<TheoryAtom> {
        (index < self.len()).then(|| TheoryAtom { all: self.clone(), index })
    }

    /// The atoms, in the order in which they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = TheoryAtom> + use<> {
        let all = self.clone();
        (0..self.len()).map(move |index| TheoryAtom { all: all.clone(), index })
    }

    pub(super) fn view(&self, number: u32) -> TheoryTermView {
        TheoryTermView { all: self.clone(), number }
    }
}

impl TheoryPrinter for Snapshot {
    fn term(&self, number: u32) -> &TheoryTerm {
        &self.terms[(number - self.first_term) as usize]
    }

    fn element(&self, number: u32) -> &inner::TheoryElement {
        &self.elements[(number - self.first_element) as usize].0
    }

    fn write_literal(&self, f: &mut Formatter, literal: inner::Literal) -> fmt::Result {
        let sign = if literal.is_positive() { "" } else { "not " };
        match self.names.get(&literal.atom()) {
            Some(name) => write!(f, "{sign}{name}"),
            None => write!(f, "{sign}#aux({})", self.owner.atom(literal.atom())),
        }
    }
}

/// A ground theory atom or directive: `&name { elements } guard`. It prints as in clingo.
#[derive(Clone)]
pub struct TheoryAtom {
    all: TheoryAtoms,
    index: usize,
}

impl TheoryAtom {
    fn statement(&self) -> &inner::TheoryAtom {
        &self.all.0.atoms[self.index]
    }

    /// Its position among the [`TheoryAtoms`].
    pub fn index(&self) -> usize {
        self.index
    }

    /// The atom that stands for it in rules. A directive has none.
    pub fn atom(&self) -> Option<Atom> {
        self.statement().atom.map(|atom| self.all.0.owner.atom(atom))
    }

    /// The term after `&`.
    pub fn name(&self) -> TheoryTermView {
        self.all.view(self.statement().name)
    }

    /// The elements.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = TheoryElement> {
        self.statement().elements.iter().map(|&number| TheoryElement { all: self.all.clone(), number })
    }

    /// The operator after the braces, and the term to its right.
    pub fn guard(&self) -> Option<(TheoryTermView, TheoryTermView)> {
        self.statement().guard.map(|[operator, term]| (self.all.view(operator), self.all.view(term)))
    }
}

/// An element of a ground theory atom: `terms : condition`. It prints as in clingo.
#[derive(Clone)]
pub struct TheoryElement {
    all: TheoryAtoms,
    number: u32,
}

impl TheoryElement {
    /// Its number in [statements](crate::control::Statement::TheoryElement). Grounding gives equal elements of a step one number.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The tuple.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = TheoryTermView> {
        self.all.0.element(self.number).terms.iter().map(|&term| self.all.view(term))
    }

    /// The literals that must hold for the element to count. Grounding has removed those that it knows to be true.
    pub fn condition(&self) -> impl ExactSizeIterator<Item = Literal> {
        self.all.0.element(self.number).condition.iter().map(|&literal| self.all.0.owner.literal(literal))
    }

    /// One literal that holds exactly when the whole condition does. It is [`Literal::TRUE`] for the empty condition.
    pub fn condition_literal(&self) -> Literal {
        let all = &*self.all.0;
        let (element, conjunction) = &all.elements[(self.number - all.first_element) as usize];
        let literal = conjunction.map(inner::Atom::positive).or(element.condition.first().copied());
        literal.map_or(Literal::TRUE, |literal| all.owner.literal(literal))
    }
}

impl Display for TheoryAtom {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.all.0.display_atom(self.statement(), "").fmt(f)
    }
}

impl Display for TheoryElement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.all.0.display_element(self.number).fmt(f)
    }
}

impl Debug for TheoryAtoms {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl Debug for TheoryAtom {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "TheoryAtom({self})")
    }
}

impl Debug for TheoryElement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "TheoryElement({self})")
    }
}
