//! The literals of the SAT solver, as propagators see them.

use std::ops::Not;

use loopsat_sat::Lit;

/// A literal of the SAT solver. [`PropagateInit`](super::PropagateInit) gives one for each program literal.
///
/// Equivalent atoms may share a solver literal, and an atom whose value is known may have [`Self::TRUE`] or
/// [`Self::FALSE`]. Literals from `PropagateInit` stay valid in later solve calls. Those that a propagator knows only from
/// an [`Assignment`](super::Assignment) are valid for the current call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SolverLiteral(i32);

impl SolverLiteral {
    /// The literal that always holds. Its number is 1.
    pub const TRUE: Self = Self(1);
    /// The literal that never holds.
    pub const FALSE: Self = Self(-1);

    /// The literal with this number, which is negative for a negation. It is `None` for 0 and for `i32::MIN`.
    pub fn from_number(number: i32) -> Option<Self> {
        (number != 0 && number != i32::MIN).then_some(Self(number))
    }

    /// The number of its variable, from 1, with a minus sign for a negation.
    pub fn number(self) -> i32 {
        self.0
    }

    pub(super) fn new(lit: Lit) -> Self {
        let number = lit.variable() as i32 + 1;
        Self(if lit.is_positive() { number } else { -number })
    }

    pub(super) fn lit(self) -> Lit {
        Lit::new(self.0.unsigned_abs() as usize - 1, self.0 > 0)
    }
}

impl Not for SolverLiteral {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}
