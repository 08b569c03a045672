//! What the engines are to satisfy. It only grows, so that each engine can catch up when its turn comes.
//!
//! All engines take the clauses. The native one takes sums as limits. The others take their encodings, which are
//! written when the first of them needs them.

use loopsat_sat::{Cnf, Lit, WeightConstraint};
use loopsat_translate::{Sum, Weights};

/// A sum of the formula.
#[derive(Clone, Copy)]
pub struct SumId(usize);

/// A limit of the formula.
#[derive(Clone, Copy)]
pub struct LimitId(usize);

/// A limit on a sum that has no clauses yet.
struct Bound {
    sum: SumId,
    most: i128,
    limit: LimitId,
}

#[derive(Default)]
pub struct Formula {
    pub cnf: Cnf,
    /// The values that the native engine tries first, where that is not false.
    pub preferred: Vec<Lit>,
    /// `None` once it is dropped.
    pub(super) limits: Vec<Option<WeightConstraint>>,
    pub(super) dropped: Vec<usize>,
    pub(super) encodings: Cnf,
    weights: Weights,
    sums: Vec<Sum>,
    bounds: Vec<Bound>,
}

impl Formula {
    pub fn new(cnf: Cnf, weights: Weights) -> Self {
        Self { cnf, limits: weights.limits().map(Some).collect(), weights, ..Self::default() }
    }

    pub fn add_sum(&mut self, sum: Sum) -> SumId {
        self.sums.push(sum);
        SumId(self.sums.len() - 1)
    }

    pub fn sum(&self, sum: SumId) -> &Sum {
        &self.sums[sum.0]
    }

    /// If `guard` holds, the sum is at most `most`.
    pub fn bound(&mut self, sum: SumId, guard: Lit, most: i128) -> LimitId {
        let limit = self.add_native_limit(self.sum(sum).limit(guard, most));
        self.bounds.push(Bound { sum, most, limit });
        limit
    }

    /// The other engines never see it, so it must follow from the rest, or have a guard that they are not asked for.
    pub fn add_native_limit(&mut self, limit: WeightConstraint) -> LimitId {
        self.limits.push(Some(limit));
        LimitId(self.limits.len() - 1)
    }

    /// From now on an engine may or may not heed the limit.
    pub fn drop_limit(&mut self, limit: LimitId) {
        self.limits[limit.0] = None;
        self.dropped.push(limit.0);
        self.bounds.retain(|bound| bound.limit.0 != limit.0);
    }

    /// The limits that always apply.
    pub fn firm_limits(&self) -> impl Iterator<Item = &WeightConstraint> {
        self.limits.iter().flatten().filter(|limit| limit.guard == Lit::TRUE)
    }

    /// Roughly the literals of all clauses, once the sums are encoded.
    pub(super) fn encoded_size(&self) -> usize {
        let bounds = self.bounds.iter().map(|bound| self.sum(bound.sum).size(bound.most));
        bounds
            .chain([self.cnf.size(), self.encodings.size(), self.weights.size()])
            .fold(0, usize::saturating_add)
    }

    pub(super) fn is_encoded(&self) -> bool {
        self.bounds.is_empty() && self.weights.is_empty()
    }

    /// Writes the clauses of the sums that have none yet.
    pub(super) fn encode(&mut self) {
        self.encodings.reserve(self.cnf.variables());
        std::mem::take(&mut self.weights).encode(&mut self.encodings);
        for Bound { sum, most, limit } in self.bounds.drain(..) {
            let within = self.sums[sum.0].at_most(most, &mut self.encodings);
            self.encodings.add(self.limits[limit.0].iter().map(|limit| !limit.guard).chain([within]));
        }
        self.cnf.reserve(self.encodings.variables());
    }
}
