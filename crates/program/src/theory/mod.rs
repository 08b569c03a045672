//! Theory atoms, as aspif has them. Nothing here gives them a meaning, so one that is in no head is free.

mod add;
mod print;
mod text;

pub use print::TheoryPrinter;
pub(crate) use text::TheoryText;

use crate::{Atom, Literal, Origin};

/// What holds the arguments of a compound theory term together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compound {
    /// A function or an operator, whose name is the term with this number.
    Function(u32),
    /// `(a, b)`
    Tuple,
    /// `{a, b}`
    Set,
    /// `[a, b]`
    List,
}

/// A theory term. It refers only to terms with lower numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TheoryTerm {
    /// An integer.
    Number(i64),
    /// A name, an operator or a quoted string.
    String(Box<str>),
    /// A term with arguments, which are given by their numbers.
    Compound(Compound, Vec<u32>),
}

/// An element of a theory atom: `terms : condition`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TheoryElement {
    /// The numbers of its terms.
    pub terms: Vec<u32>,
    /// The element counts if all these literals hold.
    pub condition: Vec<Literal>,
}

/// A theory atom: `&name { elements } guard`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TheoryAtom {
    /// The atom that stands for it in rules. A theory directive has none.
    pub atom: Option<Atom>,
    /// The number of the term that names it.
    pub name: u32,
    /// The numbers of its elements.
    pub elements: Vec<u32>,
    /// The numbers of two terms: an operator and its right side.
    pub guard: Option<[u32; 2]>,
}

/// The theory statements of a program. Terms and elements are numbered by their positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Theory {
    /// The terms.
    pub terms: Vec<TheoryTerm>,
    /// The elements.
    pub elements: Vec<TheoryElement>,
    /// The atoms.
    pub atoms: Vec<TheoryAtom>,
    /// Where the first theory statement came from.
    pub origin: Origin,
    /// The number of atoms that a solve call has seen.
    pub solved_atoms: usize,
    index: add::Index,
    /// The elements whose conditions have several literals, each with an atom for their conjunction. Both ascend.
    conjunctions: Vec<(u32, Atom)>,
    /// The atoms that the end of their step made free, in ascending order, with the clock of the externals at that time.
    free: Vec<(Atom, u64)>,
}

impl Theory {
    /// Whether there is no theory statement.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.elements.is_empty() && self.atoms.is_empty()
    }
}
