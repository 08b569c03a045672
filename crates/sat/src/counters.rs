//! Statistics of the search, summed over all engines and threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// A kind of event that the search counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counter {
    /// Decisions, without the assumptions.
    Choices,
    /// Conflicts, including the one at level 0 that ends a refutation.
    Conflicts,
    /// Conflicts that a clause was learnt from.
    Analyzed,
    /// Restarts.
    Restarts,
    /// Reductions of the native engine's learnt clauses.
    Reductions,
    /// Variables that the native engine has eliminated.
    Eliminated,
    /// Conflicts that the native engine's matching propagator for pigeonhole problems has found.
    MatchingConflicts,
    /// Clauses that the native engine has shortened by vivification.
    Vivified,
    /// Decisions that the native engine has made by the smallest domain.
    DomainChoices,
    /// Clauses that the native engine has imported from other threads.
    Imported,
    /// Unsatisfiable cores that have raised a lower bound.
    Cores,
    /// Lagrangian relaxations that were added to an objective.
    Relaxations,
    /// Models that were enumerated by backtracking.
    Backtracked,
    /// Garbage collections of the constraints and variables of finished solve calls.
    Collections,
}

const COUNTERS: usize = Counter::Collections as usize + 1;

#[derive(Debug, Default)]
struct Total {
    count: AtomicU64,
    is_incomplete: AtomicBool,
}

#[derive(Debug, Default)]
struct Totals {
    totals: [Total; COUNTERS],
    /// Whether CaDiCaL is to report its choices and restarts, which slows it down.
    is_thorough: AtomicBool,
}

/// A total for each [`Counter`]. Clones share their totals. The default value counts nothing and costs nothing.
#[derive(Clone, Debug, Default)]
pub struct Counters(Option<Arc<Totals>>);

impl Counters {
    /// Creates counters that count, starting from 0.
    pub fn enabled() -> Self {
        let counters = Self::cheap();
        counters.count_everything();
        counters
    }

    /// Creates counters that leave out the choices and restarts of CaDiCaL, which take time to count.
    pub fn cheap() -> Self {
        Self(Some(Arc::default()))
    }

    /// Makes [cheap](Self::cheap) counters, and all their clones, leave out nothing from now on.
    pub fn count_everything(&self) {
        self.0.iter().for_each(|all| all.is_thorough.store(true, Ordering::Relaxed));
    }

    #[cfg(feature = "cadical")]
    pub(crate) fn is_thorough(&self) -> bool {
        self.0.as_ref().is_some_and(|all| all.is_thorough.load(Ordering::Relaxed))
    }

    /// Whether these counters count anything.
    pub fn is_enabled(&self) -> bool {
        self.0.is_some()
    }

    fn total(&self, counter: Counter) -> Option<&Total> {
        self.0.as_ref().map(|all| &all.totals[counter as usize])
    }

    /// Adds to a total.
    #[inline]
    pub fn add(&self, counter: Counter, count: u64) {
        if let Some(total) = self.total(counter) {
            total.count.fetch_add(count, Ordering::Relaxed);
        }
    }

    /// Counts a conflict of an engine that reports only its learnt clauses. The empty clause stands for a conflict at
    /// level 0.
    pub(crate) fn add_learnt_clause(&self, is_empty: bool) {
        self.add(Counter::Conflicts, 1);
        self.add(Counter::Analyzed, u64::from(!is_empty));
    }

    /// Records that an engine has searched which cannot report these counters.
    pub(crate) fn mark_incomplete(&self, counters: &[Counter]) {
        let totals = counters.iter().filter_map(|&counter| self.total(counter));
        totals.for_each(|total| total.is_incomplete.store(true, Ordering::Relaxed));
    }

    /// The total so far.
    pub fn get(&self, counter: Counter) -> u64 {
        self.total(counter).map_or(0, |total| total.count.load(Ordering::Relaxed))
    }

    /// Whether an engine has searched that cannot report `counter`, which makes its total a lower bound.
    pub fn is_incomplete(&self, counter: Counter) -> bool {
        self.total(counter).is_some_and(|total| total.is_incomplete.load(Ordering::Relaxed))
    }
}
