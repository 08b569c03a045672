//! The four semantics, as rules for the cycles of a proof (after Salazar's thesis, chapter 5).
//!
//! A goal that recurs below itself closes a cycle. If an odd number of negations lies between the two, the second is
//! the opposite goal. That contradicts a two-valued model. In a three-valued model the proof goes on, and going round
//! once more closes an even cycle. A three-valued semantics has two sets of rules: one to prove that goals are true,
//! and one to prove that they are not false.

/// What a program means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semantics {
    /// Its answer sets.
    Stable,
    /// The models of its completion: an atom may support itself.
    Costable,
    /// Its well-founded model.
    WellFounded,
    /// Fitting's three-valued model.
    Fitting,
}

/// Which cycles make a goal succeed.
#[derive(Clone, Copy)]
pub struct Cycles {
    /// Cycles of positive atoms.
    positive: bool,
    /// Cycles of negated atoms, which are the positive cycles of the dual rules.
    negative: bool,
    /// Cycles through an even number of negations.
    pub even: bool,
}

impl Cycles {
    /// Whether a cycle succeeds whose goals all have this sign.
    pub fn pure(self, is_positive: bool) -> bool {
        if is_positive { self.positive } else { self.negative }
    }

    /// The cycle rules for proving that a goal is not false.
    pub fn for_not_false(self) -> Self {
        Self { positive: !self.negative, negative: !self.positive, even: !self.even }
    }
}

impl Semantics {
    /// Whether every atom is true or false. Then hypotheses must be consistent, and constraints and odd loops are checked.
    pub fn is_two_valued(self) -> bool {
        matches!(self, Self::Stable | Self::Costable)
    }

    /// Whether an atom that only supports itself is false.
    pub(crate) fn is_founded(self) -> bool {
        matches!(self, Self::Stable | Self::WellFounded)
    }

    /// The cycle rules for proving that a goal is true.
    pub(crate) fn cycles(self) -> Cycles {
        Cycles {
            positive: self == Self::Costable,
            negative: self != Self::Fitting,
            even: self.is_two_valued(),
        }
    }
}
