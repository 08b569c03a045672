//! The names of the tableau rules, and sets of them.

use std::ops::{BitAnd, BitOr};

/// Why an entry is on a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Forward true body: its literals hold.
    Ftb,
    /// Backward false body: its last literal fails.
    Bfb,
    /// Forward true atom: a body of it holds.
    Fta,
    /// Backward false atom: its bodies fail.
    Bfa,
    /// Forward false body: one of its literals fails.
    Ffb,
    /// Backward true body: its literals hold.
    Btb,
    /// Forward false atom: its bodies fail.
    Ffa,
    /// Backward true atom: its last body holds.
    Bta,
    /// Well-founded negation: FFA for a set of atoms.
    Wfn,
    /// Well-founded justification: BTA for a set of atoms.
    Wfj,
    /// Forward loop: WFN for a loop.
    Fl,
    /// Backward loop: WFJ for a loop.
    Bl,
    /// Both bounds of a cardinality constraint are met.
    TrueBounds,
    /// A false cardinality constraint must miss its lower bound.
    FalsifyLower,
    /// A false cardinality constraint must exceed its upper bound.
    FalsifyUpper,
    /// The lower bound is out of reach.
    FalseLower,
    /// A true cardinality constraint must reach its lower bound.
    JustifyLower,
    /// The upper bound is exceeded.
    FalseUpper,
    /// A true cardinality constraint must keep to its upper bound.
    JustifyUpper,
    /// A literal of a disjunction holds.
    TrueDisjunction,
    /// The literals of a false disjunction fail.
    FalsifyDisjunction,
    /// All literals of a disjunction fail.
    FalseDisjunction,
    /// The last literal of a true disjunction holds.
    JustifyDisjunction,
    /// One of the two cases of a cut.
    Cut,
    /// An assumption of the user.
    Assume,
    /// `F #false`, for the constraints.
    Axiom,
}

use Rule::*;

/// In the order of [`Rule`]: the name for normal programs, and the one for all others.
const NAMES: [(Rule, &str, &str); 26] = [
    (Ftb, "FTB", "TC↑"),
    (Bfb, "BFB", "TC↓"),
    (Fta, "FTA", "I↑"),
    (Bfa, "BFA", "I↓"),
    (Ffb, "FFB", "FC↑"),
    (Btb, "BTB", "FC↓"),
    (Ffa, "FFA", "N↑"),
    (Bta, "BTA", "N↓"),
    (Wfn, "WFN", "U↑"),
    (Wfj, "WFJ", "U↓"),
    (Fl, "FL", "FL"),
    (Bl, "BL", "BL"),
    (TrueBounds, "TLU↑", "TLU↑"),
    (FalsifyLower, "TLU↓l", "TLU↓l"),
    (FalsifyUpper, "TLU↓u", "TLU↓u"),
    (FalseLower, "FL↑", "FL↑"),
    (JustifyLower, "FL↓", "FL↓"),
    (FalseUpper, "FU↑", "FU↑"),
    (JustifyUpper, "FU↓", "FU↓"),
    (TrueDisjunction, "TD↑", "TD↑"),
    (FalsifyDisjunction, "TD↓", "TD↓"),
    (FalseDisjunction, "FD↑", "FD↑"),
    (JustifyDisjunction, "FD↓", "FD↓"),
    (Cut, "Cut", "Cut"),
    (Assume, "Assume", "Assume"),
    (Axiom, "Axiom", "Axiom"),
];

impl Rule {
    /// What it is called in a tableau for a normal program, or for another.
    pub fn name(self, is_normal: bool) -> &'static str {
        let (_, basic, generic) = NAMES[self as usize];
        if is_normal { basic } else { generic }
    }

    /// The rule that has exactly this name for some program.
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|of| of.1 == name || of.2 == name).map(|of| of.0)
    }
}

/// A set of deduction rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rules(u32);

impl Rules {
    /// All deduction rules.
    pub const ALL: Self = Self::between(Ftb, JustifyDisjunction);
    /// The twelve rules for normal programs.
    pub const BASIC: Self = Self::between(Ftb, Bl);
    /// The eight rules that propagate over the completion.
    pub const COMPLETION: Self = Self::between(Ftb, Bta);
    /// The seven rules for cardinality constraints.
    pub const CARDINALITY: Self = Self::between(TrueBounds, JustifyUpper);
    /// The four rules for disjunctions.
    pub const DISJUNCTION: Self = Self::between(TrueDisjunction, JustifyDisjunction);

    const fn between(first: Rule, last: Rule) -> Self {
        Self((2 << last as u32) - (1 << first as u32))
    }

    /// Whether `rule` is one of them.
    pub fn has(self, rule: Rule) -> bool {
        self.0 >> rule as u32 & 1 == 1
    }

    /// The rules of the set.
    pub fn iter(self) -> impl Iterator<Item = Rule> + Clone {
        NAMES.iter().map(|of| of.0).filter(move |&rule| self.has(rule))
    }

    /// The [name](Rule::name) of each.
    pub fn names(self, is_normal: bool) -> Vec<&'static str> {
        self.iter().map(|rule| rule.name(is_normal)).collect()
    }
}

impl FromIterator<Rule> for Rules {
    /// Ignores cuts, assumptions and the axiom, which are not deduction rules.
    fn from_iter<I: IntoIterator<Item = Rule>>(rules: I) -> Self {
        Self(rules.into_iter().fold(0, |bits, rule| bits | 1 << rule as u32)) & Self::ALL
    }
}

impl BitOr for Rules {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Rules {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
