//! Clauses of polynomial size for `whole ⇔ Σ weight · lit ≥ bound`.
//!
//! Disjunctions, conjunctions and at-most-one constraints have encodings of their own. All other constraints over the
//! same terms share one decision diagram, or one adder network where the diagram would be too large.

mod adder;
mod at_most_one;
mod diagram;
mod sum;

use loopsat_program::{RowSet, Rows};
use loopsat_sat::{Cnf, Lit, WeightConstraint, tuning};

pub use sum::Sum;

/// How the auxiliary variables of an encoding are constrained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Auxiliary {
    /// They may be left open, which saves clauses.
    Free,
    /// Each is a function of the terms, so the number of models stays the same.
    Determined,
}

pub struct Constraint {
    pub whole: Lit,
    pub bound: i128,
    /// With positive weights.
    pub terms: Vec<(Lit, i128)>,
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The most nodes of a diagram. Unit propagation is complete on a diagram and weak on an adder, so a diagram is worth a
/// much larger size.
fn diagram_limit(terms: &[(Lit, i128)]) -> usize {
    tuning::MAX_DIAGRAM_NODES + tuning::MAX_DIAGRAM_NODES_PER_TERM * terms.len()
}

/// Roughly the most literals that the clauses of a diagram for one bound have.
fn diagram_size(terms: usize, bound: i128, total: i128) -> usize {
    let width = bound.min(total - bound + 1).clamp(0, 1 << (terms / 2).min(40));
    terms.saturating_mul(5 * width as usize)
}

/// A sum as `offset + factor · Σ terms`.
struct Scaled {
    offset: i128,
    factor: i128,
    /// With no constant, each variable once, positive weights without a common factor, and the heaviest first.
    terms: Vec<(Lit, i128)>,
}

impl Scaled {
    fn new(mut given: Vec<(Lit, i128)>) -> Self {
        given.sort_unstable();
        let (mut offset, mut terms) = (0, Vec::with_capacity(given.len()));
        for same in given.chunk_by(|a, b| a.0.variable() == b.0.variable()) {
            let weight_if = |value| {
                same.iter().filter(|term| term.0.is_positive() == value).map(|term| term.1).sum::<i128>()
            };
            let (positive, negative) = (weight_if(true), weight_if(false));
            if same[0].0.is_constant() {
                offset += positive;
                continue;
            }
            offset += positive.min(negative);
            if positive != negative {
                terms
                    .push((Lit::new(same[0].0.variable(), positive > negative), (positive - negative).abs()));
            }
        }
        let factor = terms.iter().fold(0, |factor, term| gcd(factor, term.1)).max(1);
        terms.iter_mut().for_each(|term| term.1 /= factor);
        terms.sort_by_key(|term| std::cmp::Reverse(term.1));
        Self { offset, factor, terms }
    }

    /// What the terms must weigh for the sum to reach `bound`.
    fn bound(&self, bound: i128) -> i128 {
        (bound - self.offset + self.factor - 1).div_euclid(self.factor)
    }
}

impl Constraint {
    fn normalised(self) -> Self {
        let scaled = Scaled::new(self.terms);
        Self { whole: self.whole, bound: scaled.bound(self.bound), terms: scaled.terms }
    }

    fn total(&self) -> i128 {
        self.terms.iter().map(|term| term.1).sum()
    }

    fn lits(&self, value: bool) -> impl Iterator<Item = Lit> + Clone {
        self.terms.iter().map(move |term| term.0.is(value))
    }

    /// The literals of which it allows at most one, if that is all it says.
    fn at_most_one(&self) -> Option<Vec<Lit>> {
        match (self.whole, self.total()) {
            (_, total) if total != self.terms.len() as i128 => None,
            (Lit::FALSE, _) if self.bound == 2 => Some(self.lits(true).collect()),
            (Lit::TRUE, total) if self.bound == total - 1 => Some(self.lits(false).collect()),
            _ => None,
        }
    }

    /// Writes the clauses if they need no new variable, and says whether it did.
    fn encode_if_simple(&self, cnf: &mut Cnf) -> bool {
        let (whole, bound, total) = (self.whole, self.bound, self.total());
        let lightest = self.terms.last().map_or(0, |term| term.1);
        if bound <= 0 || total < bound {
            cnf.add([whole.is(bound <= 0)]);
        } else if bound <= lightest {
            cnf.define_and(!whole, self.lits(false));
        } else if bound > total - lightest {
            cnf.define_and(whole, self.lits(true));
        } else if let Some(lits) =
            self.at_most_one().filter(|lits| lits.len() <= tuning::MAX_CLAUSAL_AT_MOST_ONE)
        {
            at_most_one::encode(&lits, Auxiliary::Free, cnf);
        } else {
            return false;
        }
        true
    }
}

/// The weight constraints that an engine takes either as they are or as clauses over new variables.
#[derive(Default)]
pub struct Weights(Vec<Constraint>);

impl Weights {
    /// Normalises the constraints, and writes those that need no auxiliary variable to `cnf` at once.
    pub(crate) fn new(constraints: impl Iterator<Item = Constraint>, cnf: &mut Cnf) -> Self {
        Self(constraints.map(Constraint::normalised).filter(|of| !of.encode_if_simple(cnf)).collect())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The constraints in the form that the native engine propagates.
    pub fn constraints(&self) -> impl Iterator<Item = WeightConstraint> {
        let sides = self.0.iter().flat_map(|constraint| [(constraint, false), (constraint, true)]);
        sides.filter(|(of, holds)| of.whole.is(*holds) != Lit::FALSE).map(|(of, holds)| WeightConstraint {
            guard: of.whole.is(holds),
            terms: of.terms.iter().map(|&(lit, weight)| (lit.is(!holds), weight as u64)).collect(),
            bound: if holds { of.total() - of.bound } else { of.bound - 1 },
        })
    }

    /// Roughly how many literals the clauses would have at worst.
    pub fn size(&self) -> usize {
        let size = |of: &Constraint| diagram_size(of.terms.len(), of.bound, of.total());
        self.0.iter().map(size).fold(0, usize::saturating_add)
    }

    /// Writes the clauses.
    pub fn encode(self, cnf: &mut Cnf) {
        self.encode_with(Auxiliary::Free, cnf);
    }

    pub(crate) fn encode_with(self, auxiliary: Auxiliary, cnf: &mut Cnf) {
        let (mut sums, mut bounds) = (RowSet::default(), Vec::new());
        for constraint in self.0 {
            match constraint.at_most_one() {
                Some(lits) => at_most_one::encode(&lits, auxiliary, cnf),
                None => bounds.push((sums.insert(&constraint.terms).0, (constraint.whole, constraint.bound))),
            }
        }
        let bounds = Rows::group(sums.rows().len(), bounds.iter().copied());
        for (terms, bounds) in sums.rows().iter().zip(bounds.iter()) {
            if !diagram::encode(terms, bounds, diagram_limit(terms), auxiliary, cnf) {
                adder::encode(terms, bounds, cnf);
            }
        }
    }
}

pub fn encode(constraints: impl Iterator<Item = Constraint>, auxiliary: Auxiliary, cnf: &mut Cnf) {
    Weights::new(constraints, cnf).encode_with(auxiliary, cnf);
}

#[cfg(test)]
mod tests;
