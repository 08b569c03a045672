//! The four semantics, as rules for the cycles of a proof (after Salazar's thesis, chapter 5).
//!
//! A goal that comes up again below itself closes a cycle. With an odd number of negations between them it is the opposite
//! goal, which contradicts a two-valued model; in a three-valued one the proof goes on, and the next lap is an even cycle.
//! A three-valued semantics has two sets of rules: for proving that goals are true, and that they are not false.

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
    /// Those of atoms alone.
    positive: bool,
    /// Those of negated atoms alone, which are the positive ones of the dual rules.
    negative: bool,
    /// Those through negation.
    pub even: bool,
}

impl Cycles {
    /// Whether a cycle succeeds whose goals all have this sign.
    pub fn pure(self, is_positive: bool) -> bool {
        if is_positive { self.positive } else { self.negative }
    }

    /// The rules under which the goals succeed that are not false.
    pub fn lenient(self) -> Self {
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

    /// The rules under which the goals succeed that are true.
    pub(crate) fn cycles(self) -> Cycles {
        Cycles {
            positive: self == Self::Costable,
            negative: self != Self::Fitting,
            even: self.is_two_valued(),
        }
    }
}
