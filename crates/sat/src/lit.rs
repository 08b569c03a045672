//! Propositional literals.

use std::ops::Not;

/// A variable or its negation. Variables are numbered from 0, and variable 0 is always true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    /// The literal that always holds.
    pub const TRUE: Lit = Lit(0);
    /// The literal that never holds.
    pub const FALSE: Lit = Lit(1);

    /// The literal that holds when `variable` has `value`.
    pub fn new(variable: usize, value: bool) -> Self {
        Self((variable as u32) << 1 | u32::from(!value))
    }

    /// The number of its variable.
    pub fn variable(self) -> usize {
        self.0 as usize >> 1
    }

    /// Whether it holds when its variable is true.
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// A dense index for tables: twice the number of the variable, plus one if the literal is negated.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The inverse of [`Self::index`].
    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// Returns this literal if `value` is true, and its negation otherwise.
    pub fn is(self, value: bool) -> Lit {
        if value { self } else { !self }
    }

    /// Whether it is [`Lit::TRUE`] or [`Lit::FALSE`].
    pub fn is_constant(self) -> bool {
        self.variable() == 0
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}
