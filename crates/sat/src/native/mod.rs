//! loopsat's own engine, a conflict-driven clause learning (CDCL) solver.
//!
//! It offers what the other engines do not. It propagates weight constraints without encoding them, and takes clingo's
//! kind of propagator ([`Theory`]). It is cheap to load, and keeps its assignment for the assumptions that stay the
//! same from one call to the next. It also tells which decisions led to a model, so models can be enumerated by
//! backtracking.
//!
//! The main loop is in `search`, and each technique has a file of its own. Work is counted in *ticks*, each about one
//! memory access. No decision depends on the clock, so runs are reproducible.

mod analyze;
mod assumptions;
mod clauses;
mod constraints;
mod domains;
mod eliminate;
mod exchange;
mod matching;
mod mode;
mod pigeonhole;
mod propagate;
mod pseudo_boolean;
mod reconstruct;
mod recycle;
mod reduce;
mod rephase;
mod resolution;
mod restart;
mod search;
mod simplify;
#[cfg(test)]
mod tests;
mod theory;
mod trail;
mod vivify;
mod vsids;
mod watches;

use clauses::{Clauses, Rating};
use eliminate::Status;
pub use exchange::Exchange;
pub use mode::SearchMode;
pub use pseudo_boolean::ConstraintId;
pub use theory::{PartialAssignment, Theory, TheoryCall, TheoryControl};
use trail::{Reason, TRUE, Trail};

use crate::propagators::Propagators;
use crate::{Assignment, Counters, Engine, Halt, IsStopped, Lit, Outcome, Propagator};

/// The native [`Engine`]. It can go on after it has given up.
pub struct Native {
    trail: Trail,
    /// How many literals of the trail unit propagation has processed.
    propagated: usize,
    /// How many literals of the trail the propagators have been told of.
    reported: usize,
    /// This becomes false when the formula is unsatisfiable without any assumption.
    is_consistent: bool,
    /// Assumption `i` is decided on level `i + 1`.
    assumptions: Vec<Lit>,

    clauses: Clauses,
    /// All clauses before this offset are permanent.
    first_learnt: u32,
    /// Sets of literals of which at most one may be true.
    at_most_ones: Vec<Box<[Lit]>>,
    weight_constraints: pseudo_boolean::WeightConstraints,
    matching: matching::Matching,
    propagators: Propagators,
    theories: theory::Theories,
    /// For each variable, whether it may be or has been eliminated.
    statuses: Vec<Status>,
    eliminated: reconstruct::EliminationStack,

    mode: SearchMode,
    vsids: vsids::Vsids,
    domains: domains::Domains,
    phases: rephase::Phases,
    restarts: restart::Restarts,
    reductions: reduce::Reductions,
    simplifications: simplify::Simplifications,
    analysis: analyze::Analysis,
    exchange: Option<Exchange>,

    /// The conflicts that a clause was learnt from.
    conflicts: u64,
    ticks: u64,
    budget: u64,
    is_stopped: IsStopped,
    /// The ticks at which the search next checks `is_stopped` and the budget.
    next_poll: u64,
    counters: Counters,
    /// See [`Self::halve_thresholds`].
    threshold_shift: u32,
    /// A buffer for the clause that is being added.
    new_clause: Vec<Lit>,
    /// The size limit, or 0 once it has been reached. From then on constraints are dropped and every solve call fails.
    capacity: usize,
}

impl Native {
    /// Creates an engine without clauses.
    pub fn new(is_stopped: IsStopped) -> Self {
        let mut engine = Self {
            trail: Trail::default(),
            propagated: 0,
            reported: 0,
            is_consistent: true,
            assumptions: Vec::new(),
            clauses: Clauses::default(),
            first_learnt: u32::MAX,
            at_most_ones: Vec::new(),
            weight_constraints: Default::default(),
            matching: Default::default(),
            propagators: Default::default(),
            theories: Default::default(),
            statuses: Vec::new(),
            eliminated: Default::default(),
            mode: SearchMode::LIGHTWEIGHT,
            vsids: Default::default(),
            domains: Default::default(),
            phases: Default::default(),
            restarts: Default::default(),
            reductions: Default::default(),
            simplifications: Default::default(),
            analysis: Default::default(),
            exchange: None,
            conflicts: 0,
            ticks: 0,
            budget: u64::MAX,
            is_stopped,
            next_poll: 0,
            counters: Counters::default(),
            threshold_shift: 0,
            new_clause: Vec::new(),
            capacity: constraints::CAPACITY,
        };
        engine.reserve(1);
        engine.trail.assign(Lit::TRUE, Reason::None);
        engine
    }

    /// Halves, this many times, the thresholds from which restarts, reductions, simplification, matching and the import
    /// of clauses are worth their cost. Tests use it to reach these techniques with small formulas.
    pub fn halve_thresholds(&mut self, times: u32) {
        self.threshold_shift = times;
    }

    /// Adds a propagator to all later searches. There may be any number, and one may be added between any two calls.
    pub fn connect(&mut self, propagator: Box<dyn Propagator>) {
        let observed = propagator.observed();
        self.reserve(observed.iter().max().map_or(0, |last| last + 1));
        self.backtrack(0);
        self.restore(observed.iter().copied());
        observed.iter().for_each(|&variable| self.vsids.enable(variable));
        let mut fixed: Vec<_> =
            observed.iter().filter_map(|&variable| self.trail.true_lit(variable)).collect();
        fixed.retain(|&lit| (self.trail.info(lit).position as usize) < self.reported);
        self.propagators.add(propagator, &observed, &fixed);
    }

    /// Freezes `variable` and lets the search branch on it even if no constraint mentions it. Such a variable would
    /// otherwise be false in every model.
    pub fn make_decision_variable(&mut self, variable: usize) {
        self.freeze(variable);
        self.vsids.enable(variable);
    }

    /// Freezes the variable of `lit` and makes `lit` its initial phase, which is otherwise false.
    pub fn set_initial_phase(&mut self, lit: Lit) {
        self.freeze(lit.variable());
        self.phases.initial[lit.variable()] = lit.is_positive();
        self.phases.saved[lit.variable()] = lit.is_positive();
    }

    /// Makes the next search try the values of `model` first.
    pub fn set_saved_phases(&mut self, model: &Assignment) {
        self.backtrack(0);
        self.phases.reset_to_target();
        self.phases.saved.iter_mut().zip(&model.0).for_each(|(saved, &value)| *saved = value);
    }

    /// Searches in this mode from now on, and starts its sequence of restarts from the beginning.
    pub fn set_mode(&mut self, mode: SearchMode) {
        (self.mode, self.domains) = (mode, Default::default());
        self.restarts.reset(self.conflicts);
    }

    /// Moves `variable` forward in the decision order, as a conflict would.
    pub fn bump_activity(&mut self, variable: usize) {
        self.vsids.bump(variable);
        self.vsids.reinsert(variable);
    }

    /// Undoes all decisions and assumptions, so that the theories receive their last [`Theory::undo`] calls now.
    pub fn backtrack_to_root(&mut self) {
        self.backtrack(0);
    }

    /// The value that propagation gives `lit` without any assumption. Theories are not consulted, and the result is
    /// arbitrary if the formula is unsatisfiable.
    pub fn root_value(&mut self, lit: Lit) -> Option<bool> {
        // Level 0 is fully propagated before the first decision.
        if self.trail.level() == 0 {
            self.propagate_at_root();
        }
        let true_lit = self.trail.true_lit(lit.variable())?;
        (self.trail.info(lit).level == 0).then_some(true_lit == lit)
    }

    /// The work so far.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Resizes all tables that are indexed by variable or literal.
    fn set_variables(&mut self, count: usize) {
        self.trail.reserve(count);
        self.clauses.watches.reserve(count);
        self.statuses.resize(count, Status::Active);
        self.vsids.reserve(count);
        self.phases.reserve(count);
        self.analysis.reserve(count);
    }

    fn write_model(&self, model: &mut Assignment) {
        let wanted = model.0.len();
        if wanted > 0 {
            let needed = if self.eliminated.is_empty() { wanted } else { self.trail.variables() };
            model.0.clear();
            model.0.extend((0..needed).map(|variable| self.trail.value(Lit::new(variable, true)) == TRUE));
            self.eliminated.extend_model(&mut model.0);
            model.0.truncate(wanted);
        }
    }
}

impl Engine for Native {
    fn set_counters(&mut self, counters: &Counters) {
        self.counters = counters.clone();
    }

    fn reserve(&mut self, count: usize) {
        if count > self.trail.variables() {
            self.set_variables(count);
        }
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.backtrack(0);
        self.restore(clause.iter().map(|lit| lit.variable()));
        self.add_at_root(clause, Rating::PERMANENT);
    }

    fn set_budget(&mut self, ticks: Option<u64>) {
        self.budget = ticks.unwrap_or(u64::MAX);
    }

    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt> {
        self.set_assumptions(assumptions);
        self.start_theories()?;
        self.reduce_between_calls();
        self.simplify_between_calls();
        let outcome = self.search(search::Goal::Model, self.budget)?;
        if outcome == Outcome::Satisfiable {
            self.write_model(model);
        }
        Ok(outcome)
    }

    fn failed_assumptions(&mut self) -> Option<Vec<Lit>> {
        Some(self.core())
    }
}
