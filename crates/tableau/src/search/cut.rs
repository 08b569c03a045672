//! What to cut on, by looking ahead as smodels does: try both values of each candidate.
//!
//! The first one with a value that leads to a contradiction is taken, since that cut adds only one branch. Otherwise the
//! candidate is taken whose weaker case deduces the most entries.

use super::branch::{Branch, Break};
use super::log::Justification;
use super::{Halt, Search};
use crate::calculus::Cut;
use crate::rule::Rule;
use crate::theory::{Signed, Var};

/// The initial work budget of the lookahead, and what each cut adds to it. A program of a few hundred rules never exhausts
/// it. In a larger one the candidates are then tried round-robin, so that a cut does not take quadratic time.
const INITIAL_BUDGET: u64 = 50_000_000;
const BUDGET_PER_CUT: u64 = 2_000;

pub struct Lookahead {
    candidates: Vec<Var>,
    /// Where the next round begins.
    start: usize,
    budget: u64,
}

/// How many entries follow from `entry`, or `None` for a contradiction. Nothing stays on the branch.
fn probe(search: &mut Search, entry: Signed) -> Result<Option<usize>, Halt> {
    let (length, log) = (search.branch.len(), search.branch.log.take());
    let step = search
        .branch
        .deduce(entry, Rule::Cut, |_| Justification::default())
        .and_then(|()| search.propagate());
    let gain = search.branch.len() - length;
    search.undo(length);
    search.branch.log = log;
    match step {
        Ok(()) => Ok(Some(gain)),
        Err(Break::Contradiction) => Ok(None),
        Err(Break::Halt(halt)) => Err(halt),
    }
}

impl Lookahead {
    pub fn new(root: &Branch, cut: Cut) -> Self {
        let is_candidate = |&var: &Var| !root.is_assigned(var) && cut.allows(var, root.theory);
        let candidates = root.theory.vars().filter(is_candidate).collect();
        Self { candidates, start: 0, budget: INITIAL_BUDGET }
    }

    /// The variable to cut on, or `None` if each candidate has a value.
    pub fn choose(&mut self, search: &mut Search) -> Result<Option<Var>, Halt> {
        let (allowed, mut best) = (search.branch.work + self.budget + BUDGET_PER_CUT, None);
        for place in (self.start..self.candidates.len()).chain(0..self.start) {
            let var = self.candidates[place];
            search.branch.work += 1;
            if best.is_some() && search.branch.work > allowed {
                self.start = place;
                break;
            } else if search.branch.is_assigned(var) {
                continue;
            }
            let Some((first, second)) = probe(search, var.is(true))?.zip(probe(search, var.is(false))?)
            else {
                (self.start, best) = (place, Some((0, 0, std::cmp::Reverse(var))));
                break;
            };
            best = best.max(Some((first.min(second), first.max(second), std::cmp::Reverse(var))));
        }
        self.budget = allowed.saturating_sub(search.branch.work);
        Ok(best.map(|(.., var)| var.0))
    }
}
