//! Propositional formulas over the atoms of a program.

use std::fmt::{self, Display};

use loopsat_program::Atom;
use loopsat_program::text::separated;

/// A formula. The constructors simplify constants away, so a constant is never a subformula.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Formula {
    /// `a`
    Atom(Atom),
    /// `not f`
    Not(Box<Formula>),
    /// `f and g`
    All(Vec<Formula>),
    /// `f or g`
    Any(Vec<Formula>),
    /// `3 { f; g = 2 }`: the weights of the parts that hold reach the bound.
    AtLeast(i64, Vec<(Formula, i64)>),
}

impl Formula {
    /// `#true`
    pub const TRUE: Self = Self::All(Vec::new());
    /// `#false`
    pub const FALSE: Self = Self::Any(Vec::new());

    /// `not self`. It does not cancel another `not`, since `not not a` gives no support.
    pub fn negated(self) -> Self {
        match self {
            _ if self == Self::TRUE => Self::FALSE,
            _ if self == Self::FALSE => Self::TRUE,
            _ => Self::Not(Box::new(self)),
        }
    }

    /// The conjunction of `parts`.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, true)
    }

    /// The disjunction of `parts`.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, false)
    }

    fn junction(parts: impl IntoIterator<Item = Self>, is_all: bool) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match (part, is_all) {
                (Self::All(inner), true) | (Self::Any(inner), false) => flat.extend(inner),
                (part, _) if part == Self::TRUE || part == Self::FALSE => return part,
                (part, _) => flat.push(part),
            }
        }
        match flat.len() {
            1 => flat.swap_remove(0),
            _ if is_all => Self::All(flat),
            _ => Self::Any(flat),
        }
    }

    /// A weight constraint. The weights must be positive, and their sum must fit in an `i64`.
    pub fn at_least(bound: i64, terms: impl Iterator<Item = (Self, i64)>) -> Self {
        let (certain, mut terms): (Vec<_>, Vec<_>) = terms.partition(|term| term.0 == Self::TRUE);
        terms.retain(|term| term.0 != Self::FALSE);
        let sum = |terms: &[(Self, i64)]| terms.iter().map(|term| term.1).sum::<i64>();
        match bound.saturating_sub(sum(&certain)) {
            ..=0 => Self::TRUE,
            bound if bound > sum(&terms) => Self::FALSE,
            _ if terms.len() == 1 => terms.swap_remove(0).0,
            bound => Self::AtLeast(bound, terms),
        }
    }

    /// The formulas whose conjunction this is.
    pub fn conjuncts(&self) -> &[Self] {
        if let Self::All(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// Whether the formula holds in `set`, which has the truth value of each atom.
    pub fn holds(&self, set: &[bool]) -> bool {
        match self {
            Self::Atom(atom) => set[atom.index()],
            Self::Not(inner) => !inner.holds(set),
            Self::All(parts) => parts.iter().all(|part| part.holds(set)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(set)),
            Self::AtLeast(bound, terms) => {
                terms.iter().filter(|term| term.0.holds(set)).map(|term| term.1).sum::<i64>() >= *bound
            }
        }
    }

    /// Its atoms, perhaps with repeats.
    pub fn atoms(&self) -> Vec<Atom> {
        match self {
            Self::Atom(atom) => vec![*atom],
            Self::Not(inner) => inner.atoms(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::atoms).collect(),
            Self::AtLeast(_, terms) => terms.iter().flat_map(|term| term.0.atoms()).collect(),
        }
    }

    /// The formula in words, with each atom spelt by `name`.
    pub fn display<N>(&self, name: N) -> Spelt<'_, N> {
        Spelt { formula: self, name, is_operand: false }
    }
}

/// A [`Formula`] that can be displayed.
#[derive(Clone, Copy)]
pub struct Spelt<'a, N> {
    formula: &'a Formula,
    name: N,
    is_operand: bool,
}

impl<N> Spelt<'_, N> {
    /// With parentheses, if it has `and` or `or` at the top.
    pub fn operand(self) -> Self {
        Self { is_operand: true, ..self }
    }
}

impl<N: Fn(Atom) -> D + Copy, D: Display> Display for Spelt<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let operand = |formula| Spelt { formula, ..self.operand() };
        let (parts, word, empty) = match self.formula {
            Formula::Atom(atom) => return (self.name)(*atom).fmt(f),
            Formula::Not(inner) => return write!(f, "not {}", operand(inner)),
            Formula::AtLeast(bound, terms) => {
                let terms = terms.iter().map(|(part, weight)| {
                    fmt::from_fn(move |f| match weight {
                        1 => operand(part).fmt(f),
                        _ => write!(f, "{} = {weight}", operand(part)),
                    })
                });
                return write!(f, "{bound} {{ {} }}", separated(terms, "; "));
            }
            Formula::All(parts)
                if let [lower @ Formula::AtLeast(_, terms), Formula::Not(upper)] = &parts[..]
                    && let Formula::AtLeast(excess, same) = &**upper
                    && same == terms =>
            {
                return write!(f, "{} {}", operand(lower), excess - 1);
            }
            Formula::All(parts) => (parts, " and ", "#true"),
            Formula::Any(parts) => (parts, " or ", "#false"),
        };
        let text = separated(parts.iter().map(operand), word);
        match parts.len() {
            0 => f.write_str(empty),
            2.. if self.is_operand => write!(f, "({text})"),
            _ => text.fmt(f),
        }
    }
}
