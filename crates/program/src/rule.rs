//! Atoms, literals and rules.

use std::ops::Not;

/// A propositional atom of a [`Program`](crate::Program), numbered densely from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

impl Atom {
    /// The atom with this number.
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its number.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal `a`.
    pub fn positive(self) -> Literal {
        Literal(self.0 << 1)
    }

    /// The literal `not a`.
    pub fn negative(self) -> Literal {
        Literal(self.0 << 1 | 1)
    }
}

/// An atom or its default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    /// Its atom.
    pub fn atom(self) -> Atom {
        Atom(self.0 >> 1)
    }

    /// Whether it has no `not`.
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// A dense number: twice that of the atom, plus one under `not`.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The classical complement. In a rule's body `a` is stronger than `not not a`: it needs a derivation.
impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// What a rule asks of its head atoms when its body holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeadKind {
    /// One of them is true. With none the rule is a constraint, with one it is normal.
    Disjunction,
    /// Any of them may be true.
    Choice,
}

/// The body of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    /// All the literals hold.
    Conjunction(&'a [Literal]),
    /// The weights of the literals that hold reach the bound.
    Weight {
        /// The lower bound.
        bound: i64,
        /// The literals, perhaps with repeats.
        literals: &'a [Literal],
        /// One for each literal. They are positive, and their sum fits in an `i64`.
        weights: &'a [i64],
    },
}

impl<'a> Body<'a> {
    /// The literals of either kind of body.
    pub fn literals(self) -> &'a [Literal] {
        let (Body::Conjunction(literals) | Body::Weight { literals, .. }) = self;
        literals
    }
}

/// The bytes of the input that a rule was made from, in the offsets of whoever read it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

/// A view of one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule<'a> {
    /// How the head is read.
    pub kind: HeadKind,
    /// The head atoms, perhaps with repeats.
    pub head: &'a [Atom],
    /// The body.
    pub body: Body<'a>,
    /// Where it came from.
    pub origin: Origin,
}

impl Rule<'_> {
    /// Whether it says that its body must not hold.
    pub fn is_constraint(self) -> bool {
        self.kind == HeadKind::Disjunction && self.head.is_empty()
    }
}

/// The weights of a body are negative, or do not add up within 64 bits.
#[derive(Debug, thiserror::Error)]
#[error("the weights do not add up within 64 bits")]
pub struct WeightOverflow;
