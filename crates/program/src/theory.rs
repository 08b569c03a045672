//! Theory atoms, as aspif has them. They are stored and passed on; nothing here gives them a meaning.

use crate::{Atom, Literal, Origin, ReadError};

/// What holds the arguments of a compound theory term together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TheoryTerm {
    /// An integer.
    Number(i64),
    /// A name, an operator or a quoted string.
    String(Box<str>),
    /// A term with arguments, which are given by their numbers.
    Compound(Compound, Vec<u32>),
}

/// An element of a theory atom: `terms : condition`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TheoryElement {
    /// The numbers of its terms.
    pub terms: Vec<u32>,
    /// The element counts if all these literals hold.
    pub condition: Vec<Literal>,
}

/// A theory atom: `&name { elements } guard`.
#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// Where the first theory statement was read.
    pub origin: Origin,
}

impl Theory {
    /// Whether there is no theory statement.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.elements.is_empty() && self.atoms.is_empty()
    }

    /// Fails if there is a theory statement. Call it before solving, which would leave theory atoms false.
    pub fn refuse(&self) -> Result<(), ReadError> {
        if self.is_empty() { Ok(()) } else { Err(ReadError::unsupported_theory(self.origin)) }
    }
}
