//! Upper bounds on one sum, asked for one after the other, as optimisation does.

use std::sync::Arc;

use loopsat_sat::{Cnf, Lit, WeightConstraint, tuning};

use super::diagram::Diagram;
use super::{Scaled, adder, diagram_limit, diagram_size};

enum Encoding {
    Diagram(Diagram),
    /// The bits of the sum.
    Adder(Vec<Lit>),
}

/// A weighted sum of literals. Each bound reuses the clauses of those before it.
pub struct Sum {
    scaled: Scaled,
    /// The scaled terms again, for all weight constraints to share.
    shared: Arc<[(Lit, u64)]>,
    encoding: Encoding,
}

impl Sum {
    /// Weights may be negative. Those of one variable must differ by less than 2^64 in all.
    pub fn new(terms: Vec<(Lit, i128)>) -> Self {
        let scaled = Scaled::new(terms);
        let shared = scaled.terms.iter().map(|&(lit, weight)| (lit, weight as u64)).collect();
        Self { encoding: Encoding::Diagram(Diagram::new(scaled.terms.clone())), shared, scaled }
    }

    /// The value when each literal takes its cheaper side.
    pub fn least(&self) -> i128 {
        self.scaled.offset
    }

    /// The literals that make it grow, with positive weights in the right proportions.
    pub fn terms(&self) -> &[(Lit, i128)] {
        &self.scaled.terms
    }

    /// What a weight of 1 among [`Self::terms`] adds to it.
    pub fn unit(&self) -> i128 {
        self.scaled.factor
    }

    /// The weight constraint which says that it is at most `bound` if `guard` holds.
    pub fn constraint(&self, guard: Lit, bound: i128) -> WeightConstraint {
        WeightConstraint { guard, terms: self.shared.clone(), bound: self.scaled.bound(bound + 1) - 1 }
    }

    /// Roughly how many literals [`Self::at_most`] would write at worst.
    pub fn size(&self, bound: i128) -> usize {
        let terms = &self.scaled.terms;
        diagram_size(terms.len(), self.scaled.bound(bound + 1), terms.iter().map(|term| term.1).sum())
    }

    /// The value under an assignment.
    pub fn value(&self, holds: impl Fn(Lit) -> bool) -> i128 {
        let weight: i128 = self.scaled.terms.iter().filter(|term| holds(term.0)).map(|term| term.1).sum();
        self.scaled.offset + self.scaled.factor * weight
    }

    pub(super) fn switch_to_adder(&mut self, cnf: &mut Cnf) {
        self.encoding = Encoding::Adder(adder::sum_bits(&self.scaled.terms, cnf));
    }

    /// A literal that can be true exactly when the sum is at most `bound`.
    pub fn at_most(&mut self, bound: i128, cnf: &mut Cnf) -> Lit {
        let (excess, terms) = (self.scaled.bound(bound + 1), &self.scaled.terms);
        if excess <= 0 || excess > terms.iter().map(|term| term.1).sum() {
            return Lit::TRUE.is(excess > 0);
        }
        let limit = tuning::OBJECTIVE_DIAGRAM_FACTOR * diagram_limit(terms);
        loop {
            match &mut self.encoding {
                Encoding::Diagram(diagram) => match diagram.implied_by(excess, limit, cnf) {
                    Some(exceeds) => return !exceeds,
                    None => self.switch_to_adder(cnf),
                },
                Encoding::Adder(bits) => {
                    let exceeds = cnf.fresh();
                    adder::compare(bits, exceeds, excess, cnf);
                    return !exceeds;
                }
            }
        }
    }
}
