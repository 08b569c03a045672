//! Tabling of the ground goals that have failed. Without this a search would try every path of a graph.
//!
//! If a goal has the same value in all models and fails because it came back to an ancestor, its failure is only
//! provisional. The failure is forgotten when a goal above it succeeds, and becomes final when all those ancestors have
//! failed too.
//!
//! The failure of any other goal is kept only if it met no hypothesis and no choice, so that it would fail in any proof.

use loopsat_program::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Search;
use super::hypotheses::Goal;
use crate::store::NONE;

/// A ground atom and its sign.
pub type Literal = (Symbol, bool);

/// The entry in `places` for a final failure. Other entries are indices into `provisional`.
const FINAL: u32 = NONE;

/// A goal that is being tried, with the state of the table before the attempt.
#[derive(Clone, Copy)]
pub struct Attempt {
    literal: Literal,
    node: u32,
    provisional: u32,
    first_rejected: Option<u32>,
}

#[derive(Default)]
pub struct Failures {
    places: FxHashMap<Literal, u32>,
    provisional: Vec<Literal>,
    /// The recursive goals over finite relations that have been tried. Trying one again counts as a dead end.
    pub tried: FxHashSet<Literal>,
    /// Runs of `provisional`: where each starts, and the first ancestor that it came back to.
    runs: Vec<(u32, u32)>,
    /// The earliest ancestor at which the innermost attempt has closed a rejected cycle.
    first_rejected: Option<u32>,
    /// How often the search has met something that depends on the model: a contradiction, a cycle or a guess.
    pub model_dependencies: u64,
}

impl Failures {
    /// Notes that a goal has failed because it came back to `node`.
    pub fn reject(&mut self, node: u32) {
        self.first_rejected = Some(self.first_rejected.map_or(node, |first| first.min(node)));
    }

    pub fn begin(&mut self, literal: Literal, node: u32) -> Attempt {
        Attempt {
            literal,
            node,
            provisional: self.provisional.len() as u32,
            first_rejected: self.first_rejected.take(),
        }
    }

    /// Drops the runs that `attempt` has made, and returns the first ancestor above it that it came back to.
    fn end(&mut self, attempt: Attempt) -> Option<u32> {
        self.runs.truncate(self.runs.partition_point(|run| run.0 < attempt.provisional));
        std::mem::replace(&mut self.first_rejected, attempt.first_rejected)
            .filter(|&node| node < attempt.node)
    }

    /// Forgets what has failed provisionally during `attempt`.
    pub fn forget(&mut self, attempt: Attempt) {
        self.end(attempt);
        for literal in self.provisional.drain(attempt.provisional as usize..) {
            if self.places.get(&literal) != Some(&FINAL) {
                self.places.remove(&literal);
            }
        }
    }

    fn record(&mut self, attempt: Attempt) {
        if let Some(ancestor) = self.end(attempt) {
            self.reject(ancestor);
            self.runs.push((attempt.provisional, ancestor));
            self.places.insert(attempt.literal, self.provisional.len() as u32);
            self.provisional.push(attempt.literal);
        } else {
            let literals = self.provisional.drain(attempt.provisional as usize..).chain([attempt.literal]);
            self.places.extend(literals.map(|literal| (literal, FINAL)));
        }
    }
}

impl Search {
    /// Records the failure of an attempt, unless the search has a gap, after which a failure proves nothing.
    pub(super) fn fail(&mut self, attempt: Attempt) -> bool {
        if self.gap.is_some() {
            self.failures.forget(attempt)
        } else {
            self.failures.record(attempt)
        }
        false
    }

    /// Records the failure of a goal as final, if its search has met nothing that depends on the model. `model_dependencies` is
    /// the count of such events at the time of the call.
    pub(super) fn fail_in_all_models(&mut self, literal: Literal, model_dependencies: u64) -> bool {
        if self.gap.is_none() && self.failures.model_dependencies == model_dependencies {
            self.failures.places.insert(literal, FINAL);
        }
        false
    }

    /// Whether `goal` has failed before, and would for the same reason now.
    pub(super) fn has_failed(&mut self, goal: Goal, atom: Symbol) -> bool {
        let Some(&place) = self.failures.places.get(&(atom, goal.is_positive)) else { return false };
        if place == FINAL {
            return true;
        }
        let runs = &self.failures.runs;
        let ancestor = runs[runs.partition_point(|run| run.0 <= place) - 1].1;
        let fails =
            !self.accepts(goal, true) && !self.accepts(goal, ancestor > self.hypotheses.barrier(goal));
        if fails {
            self.failures.reject(ancestor);
        }
        fails
    }
}
