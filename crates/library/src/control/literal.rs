//! Atoms and literals of a ground program, as callers see them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Not;
use std::sync::atomic::{AtomicU32, Ordering};

use super::symbol::Symbol;

/// The `Control` that gave out a literal. It takes no part in comparisons, so literals compare by their numbers.
#[derive(Clone, Copy)]
pub(crate) struct Owner(u32);

impl Owner {
    /// The owner of a literal that was made from a number. Every `Control` accepts it.
    const UNKNOWN: Self = Self(0);

    pub fn new() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    pub fn atom(self, atom: loopsat_program::Atom) -> Atom {
        Atom(self.literal(atom.positive()))
    }

    pub fn literal(self, literal: loopsat_program::Literal) -> Literal {
        let number = literal.atom().index() as i32 + 1;
        Literal { number: if literal.is_positive() { number } else { -number }, owner: self }
    }

    /// The literal that `literal` stands for in a program with `atoms` atoms. Constants have none.
    pub fn resolve(self, literal: Literal, atoms: usize) -> Option<loopsat_program::Literal> {
        let index = literal.number.unsigned_abs() as usize - 1;
        let is_own = [self.0, Self::UNKNOWN.0].contains(&literal.owner.0) && index < atoms;
        let atom = loopsat_program::Atom::new(index);
        is_own.then(|| if literal.is_positive() { atom.positive() } else { atom.negative() })
    }
}

/// An atom of the ground program of a [`Control`](crate::Control). Atoms are numbered from 1, as in aspif.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(Literal);

impl Atom {
    /// The atom with this number, or `None` if the number is not positive.
    pub fn from_number(number: i32) -> Option<Self> {
        Literal::from_number(number).filter(|literal| literal.is_positive()).map(Self)
    }

    /// The number of the atom.
    pub fn number(self) -> i32 {
        self.0.number
    }

    /// The literal `a`.
    pub fn positive(self) -> Literal {
        self.0
    }

    /// The literal `not a`.
    pub fn negative(self) -> Literal {
        !self.0
    }
}

/// An [`Atom`] or its default negation. clingo calls it a program literal.
///
/// A literal is valid only for the [`Control`](crate::Control) that it came from.
///
/// ```
/// use loopsat::control::Literal;
///
/// let literal = Literal::from_number(-3).expect("only 0 and the least integer are not literals");
/// assert_eq!((literal.atom().number(), literal.is_positive(), (!literal).number()), (3, false, 3));
/// ```
#[derive(Clone, Copy)]
pub struct Literal {
    number: i32,
    owner: Owner,
}

impl Literal {
    /// The literal that always holds. Grounding evaluates facts away, so this is the literal of every fact.
    pub const TRUE: Self = Self { number: i32::MAX, owner: Owner::UNKNOWN };
    /// The literal that never holds.
    pub const FALSE: Self = Self { number: -i32::MAX, owner: Owner::UNKNOWN };

    /// The literal with this number, which is negative for a negation. It is `None` for 0 and for `i32::MIN`.
    pub fn from_number(number: i32) -> Option<Self> {
        (number != 0 && number != i32::MIN).then_some(Self { number, owner: Owner::UNKNOWN })
    }

    /// The number of the atom, with a minus sign for a negation.
    pub fn number(self) -> i32 {
        self.number
    }

    /// The atom of the literal.
    pub fn atom(self) -> Atom {
        Atom(Self { number: self.number.abs(), ..self })
    }

    /// Whether the literal has no `not`.
    pub fn is_positive(self) -> bool {
        self.number > 0
    }

    /// The value of [`Self::TRUE`] and [`Self::FALSE`].
    pub(crate) fn constant(self) -> Option<bool> {
        (self.number.abs() == i32::MAX).then_some(self.is_positive())
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { number: -self.number, ..self }
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Self {
        atom.0
    }
}

impl PartialEq for Literal {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Literal {}

impl Ord for Literal {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.number.cmp(&other.number)
    }
}

impl PartialOrd for Literal {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Literal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

/// A literal given by the symbol of its atom or by its number. Assumptions, clauses and externals take either.
///
/// It converts from a [`Symbol`], a pair of a symbol and a truth value, a [`Literal`] and an [`Atom`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AnyLiteral {
    /// The atom with this symbol has this truth value. An atom that the program does not have is false.
    Symbol(Symbol, bool),
    /// This literal holds.
    Literal(Literal),
}

impl Not for AnyLiteral {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Symbol(symbol, value) => Self::Symbol(symbol, !value),
            Self::Literal(literal) => Self::Literal(!literal),
        }
    }
}

impl<S: Into<Symbol>> From<(S, bool)> for AnyLiteral {
    fn from((symbol, value): (S, bool)) -> Self {
        Self::Symbol(symbol.into(), value)
    }
}

impl From<Symbol> for AnyLiteral {
    fn from(symbol: Symbol) -> Self {
        Self::Symbol(symbol, true)
    }
}

impl From<&Symbol> for AnyLiteral {
    fn from(symbol: &Symbol) -> Self {
        Self::Symbol(symbol.clone(), true)
    }
}

impl From<Literal> for AnyLiteral {
    fn from(literal: Literal) -> Self {
        Self::Literal(literal)
    }
}

impl From<Atom> for AnyLiteral {
    fn from(atom: Atom) -> Self {
        Self::Literal(atom.0)
    }
}

impl fmt::Display for AnyLiteral {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Symbol(symbol, value) => write!(f, "{}{symbol}", if *value { "" } else { "not " }),
            Self::Literal(literal) => literal.fmt(f),
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.number.fmt(f)
    }
}

impl fmt::Debug for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Literal({})", self.number)
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Atom({})", self.0.number)
    }
}
