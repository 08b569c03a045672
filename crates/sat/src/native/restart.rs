//! Restarts: the search undoes its decisions, and keeps its learnt clauses, activities and phases.
//!
//! The first decisions of a search are made with the least information, and a bad one can cost exponential time. A
//! restart lets the search make them again with what it has learnt since.
//!
//! There are two policies. One follows the sequence 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993),
//! whose occasional long runs help to find models. The other is Glucose's (Audemard and Simon, 2012), here with moving
//! averages: it restarts when the recent learnt clauses have a higher glue than usual, which helps to refute a formula.
//!
//! A restart is also the moment for the work that needs level 0: inprocessing, importing clauses and rephasing.

use super::Native;
use super::mode::RestartPolicy;
use crate::{Counter, tuning};

#[derive(Default)]
pub struct Restarts {
    /// The restarts since the mode was set.
    count: u64,
    conflicts_at_last: u64,
    /// Exponential moving averages of the glue of learnt clauses.
    fast_glue: f64,
    slow_glue: f64,
    /// The ticks at the end of the last inprocessing.
    inprocessed_at: u64,
}

/// The element of the Luby sequence at `index`, counted from 0.
fn luby(index: u64) -> u64 {
    let mut index = index + 1;
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl Restarts {
    /// Takes in the glue of the clause that was learnt from conflict number `conflicts`, counted from 1.
    pub fn update_averages(&mut self, glue: u16, conflicts: u64) {
        for (average, window) in
            [(&mut self.fast_glue, tuning::FAST_GLUE_WINDOW), (&mut self.slow_glue, tuning::SLOW_GLUE_WINDOW)]
        {
            *average += (f64::from(glue) - *average) / conflicts.min(window) as f64;
        }
    }

    pub fn reset(&mut self, conflicts: u64) {
        (self.count, self.conflicts_at_last) = (0, conflicts);
    }
}

impl Native {
    #[inline]
    pub(super) fn is_restart_due(&self) -> bool {
        let conflicts = self.conflicts - self.restarts.conflicts_at_last;
        match self.mode.restart_policy {
            RestartPolicy::Luby(unit) => {
                let unit = (unit >> self.threshold_shift).max(1);
                conflicts >= unit && conflicts >= unit * luby(self.restarts.count)
            }
            RestartPolicy::Glue => {
                conflicts >= tuning::GLUE_RESTART_MIN_CONFLICTS
                    && self.restarts.fast_glue > tuning::GLUE_RESTART_MARGIN * self.restarts.slow_glue
            }
        }
    }

    pub(super) fn restart(&mut self) {
        self.counters.add(Counter::Restarts, 1);
        self.restarts.count += 1;
        self.restarts.conflicts_at_last = self.conflicts;
        if std::mem::take(&mut self.reductions.is_inprocessing_due) {
            self.inprocess();
        }
        self.import_clauses();
        if !self.mode.is_lightweight && self.phases.is_rephase_due(self.conflicts) {
            self.backtrack(self.assumptions.len());
            self.phases.rephase(self.conflicts);
        } else {
            let level = self.reusable_level();
            self.backtrack(level);
        }
    }

    /// The level up to which a restart would only make the same decisions again (van der Tak, Ramos and Heule, 2011).
    fn reusable_level(&mut self) -> usize {
        let mut level = self.assumptions.len();
        if let Some(next) = self.most_active_variable().filter(|_| !self.mode.is_lightweight) {
            let activity = |&start: &u32| self.vsids.activity(self.trail.lits[start as usize].variable());
            while self
                .trail
                .starts
                .get(level)
                .is_some_and(|start| activity(start) > self.vsids.activity(next))
            {
                level += 1;
            }
        }
        level
    }

    /// Vivifies and simplifies at level 0. Each gets a fixed share of the work that the search has done.
    fn inprocess(&mut self) {
        self.backtrack(0);
        if !self.mode.is_lightweight {
            self.vivify(
                (self.ticks - self.restarts.inprocessed_at) / tuning::SEARCH_TICKS_PER_VIVIFICATION_TICK,
            );
        }
        self.restarts.inprocessed_at = self.ticks;
        if self.is_simplification_due() {
            self.simplify();
        }
    }
}
