//! loopsat's own engine: conflict-driven clause learning, for what the other engines do not offer.
//!
//! It propagates sums without clauses, costs little to load, keeps the assignment under assumptions that stay the same
//! from one call to the next, and tells which decisions led to a model. So models can be listed by backtracking.
//!
//! Work is counted in *ticks*, each about one access to memory. They measure no time, so runs repeat.

mod analyze;
mod clauses;
mod demands;
mod domains;
mod eliminate;
mod exchange;
mod limits;
mod matching;
mod order;
mod phases;
mod propagate;
mod reduce;
mod resolution;
mod search;
mod style;
mod trail;
mod vivify;
mod watches;

use clauses::{Clauses, Rating};
use eliminate::Fate;
pub use exchange::Exchange;
pub use style::SearchMode;
use trail::{FALSE, OPEN, Reason, TRUE, Trail};
use watches::Watch;

use crate::{Assignment, Counters, Engine, Halt, IsStopped, Lit, Outcome, Propagator, WeightConstraint};

/// The most words of clauses, and the most watches. Offsets have 32 bits, and what is added between two checks must fit.
const ROOM: usize = 1 << 31;

/// The native [`Engine`]. It can go on after it has given up.
pub struct Native {
    trail: Trail,
    /// How much of the trail unit propagation has seen, and how much the propagator has.
    propagated: usize,
    reported: usize,
    /// False once there is no model under any assumptions.
    is_consistent: bool,
    /// Level `i + 1` belongs to assumption `i`.
    assumptions: Vec<Lit>,

    clauses: Clauses,
    /// No clause before this offset may be forgotten.
    first_learnt: u32,
    /// At most one literal of each may be true.
    groups: Vec<Box<[Lit]>>,
    limits: limits::Limits,
    matching: matching::Matching,
    propagator: Option<Box<dyn Propagator>>,
    /// By variable.
    is_observed: Vec<bool>,
    fates: Vec<Fate>,
    removed: resolution::Removed,

    exchange: Option<Exchange>,
    style: SearchMode,
    order: order::Order,
    domains: domains::Domains,
    phases: phases::Phases,
    schedule: search::Schedule,
    analysis: analyze::Analysis,
    ticks: u64,
    budget: u64,
    is_stopped: IsStopped,
    counters: Counters,
    /// How many times the [thresholds](Self::halve_thresholds) are halved.
    halvings: u32,
    open_lits: Vec<Lit>,
    /// [`ROOM`], or 0 once that has run out. From then on constraints are dropped, and no question is answered.
    room: usize,
}

/// A limit that [`Native`] has been given.
#[derive(Clone, Copy, Debug)]
pub struct ConstraintId(Option<u32>);

impl Native {
    /// An engine without clauses.
    pub fn new(is_stopped: IsStopped) -> Self {
        let mut engine = Self {
            trail: Trail::default(),
            propagated: 0,
            reported: 0,
            is_consistent: true,
            assumptions: Vec::new(),
            clauses: Clauses::default(),
            first_learnt: u32::MAX,
            groups: Vec::new(),
            limits: Default::default(),
            matching: Default::default(),
            propagator: None,
            is_observed: Vec::new(),
            fates: Vec::new(),
            removed: Default::default(),
            exchange: None,
            style: SearchMode::LIGHTWEIGHT,
            order: Default::default(),
            domains: Default::default(),
            phases: Default::default(),
            schedule: search::Schedule::new(),
            analysis: Default::default(),
            ticks: 0,
            budget: u64::MAX,
            is_stopped,
            counters: Counters::default(),
            halvings: 0,
            open_lits: Vec::new(),
            room: ROOM,
        };
        engine.reserve(1);
        engine.trail.assign(Lit::TRUE, Reason::None);
        engine
    }

    /// Halves, so many times, the sizes from which restarts, reductions, vivification, matching and the import of
    /// clauses are worth their cost. Tests then reach them with small formulas.
    pub fn halve_thresholds(&mut self, halvings: u32) {
        self.halvings = halvings;
    }

    /// Lets `propagator` take part in every search. Call it before the first.
    pub fn connect(&mut self, propagator: Box<dyn Propagator>) {
        let observed = propagator.observed();
        self.reserve(observed.iter().max().map_or(0, |last| last + 1));
        for variable in observed {
            self.is_observed[variable] = true;
            self.order.admit(variable);
        }
        self.propagator = Some(propagator);
    }

    /// Has `variable` decided even if no constraint mentions it. Otherwise it would simply be false.
    pub fn make_decision_variable(&mut self, variable: usize) {
        self.freeze(Lit::new(variable, true));
        self.order.admit(variable);
    }

    /// Makes `lit` the preferred value of its variable, in the place of false.
    pub fn set_initial_phase(&mut self, lit: Lit) {
        self.freeze(lit);
        self.phases.preferred[lit.variable()] = lit.is_positive();
        self.phases.saved[lit.variable()] = lit.is_positive();
    }

    /// Has the next search try the values of `model` first.
    pub fn set_saved_phases(&mut self, model: &Assignment) {
        self.backtrack(0);
        self.phases.renew(false);
        self.phases.saved.iter_mut().zip(&model.0).for_each(|(saved, &value)| *saved = value);
    }

    /// Searches in this style from now on.
    pub fn set_mode(&mut self, style: SearchMode) {
        (self.style, self.domains) = (style, Default::default());
        self.schedule.start_afresh();
    }

    /// Moves `variable` forward in the order of decisions, as a conflict would.
    pub fn bump_activity(&mut self, variable: usize) {
        self.order.bump(variable);
        self.order.reopen(variable);
    }

    /// Looks for clauses that compete for barely enough literals, and counts them from now on. False if it finds none.
    pub fn find_matching(&mut self) -> bool {
        self.backtrack(0);
        self.is_consistent = self.is_consistent && self.propagate().is_ok();
        if self.is_consistent {
            self.matching = matching::Matching::new(self.find_demands());
        }
        !self.matching.is_empty()
    }

    /// The work so far.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Whether a constraint of this length can be stored.
    fn has_room(&mut self, length: usize) -> bool {
        let used = self.clauses.words.len().max(self.clauses.watches.all.len()).max(4 * self.limits.size());
        if used + 4 * length >= self.room {
            self.room = 0;
        }
        self.room > 0
    }

    fn check_room(&mut self) -> Result<(), Halt> {
        let message =
            "the search needs more than the limit of 8 GiB for clauses or sums, or 16 GiB for their watches";
        if self.has_room(0) {
            Ok(())
        } else {
            Err(Halt::Failed { message: message.into(), last_words: Vec::new() })
        }
    }

    /// Adds a limit over known variables.
    pub fn add_weight_constraint(
        &mut self,
        WeightConstraint { guard, terms, bound }: &WeightConstraint,
    ) -> ConstraintId {
        self.backtrack(0);
        terms.iter().chain([&(*guard, 0)]).for_each(|term| self.freeze(term.0));
        let value = |lit| self.trail.value(lit);
        let paid = terms.iter().filter(|term| value(term.0) == TRUE).map(|term| i128::from(term.1));
        let bound = bound - paid.sum::<i128>();
        let mut terms: Vec<_> = terms.iter().copied().filter(|term| value(term.0) == OPEN).collect();
        terms.sort_by_key(|term| std::cmp::Reverse(term.1));
        let weight = |terms: &[(Lit, u64)]| terms.iter().map(|term| i128::from(term.1)).sum::<i128>();
        if value(*guard) == FALSE || weight(&terms) <= bound || !self.has_room(terms.len()) {
            return ConstraintId(None);
        }
        if bound < 0 {
            self.add_clause(&[!*guard]);
            return ConstraintId(None);
        }
        terms.iter().chain([&(*guard, 0)]).for_each(|term| self.order.admit(term.0.variable()));
        let allows_one =
            weight(&terms[..1]) <= bound && weight(&terms[terms.len().saturating_sub(2)..]) > bound;
        if self.trail.value(*guard) == TRUE && allows_one {
            let watch = Watch { blocker: Lit::FALSE, target: Watch::GROUP + self.groups.len() as u32 };
            terms.iter().for_each(|term| self.clauses.watches.push(!term.0, watch));
            self.groups.push(terms.iter().map(|term| term.0).collect());
            return ConstraintId(None);
        }
        ConstraintId(Some(self.limits.add(*guard, &terms, bound, &mut self.clauses.watches, &mut self.trail)))
    }

    /// Drops a limit that the other constraints imply.
    pub fn remove_weight_constraint(&mut self, ConstraintId(limit): ConstraintId) {
        self.backtrack(0);
        limit.into_iter().for_each(|limit| self.limits.remove(limit, &mut self.clauses.watches));
    }

    fn add_at_root(&mut self, clause: &[Lit], rating: Rating) {
        if clause.iter().any(|&lit| self.trail.value(lit) == TRUE) || !self.has_room(clause.len()) {
            return;
        }
        self.open_lits.clear();
        self.open_lits.extend(clause.iter().filter(|&&lit| self.trail.value(lit) == OPEN));
        self.open_lits.iter().for_each(|lit| self.order.admit(lit.variable()));
        match self.open_lits[..] {
            [] => self.is_consistent = false,
            [unit] => self.trail.assign(unit, Reason::None),
            _ => _ = self.clauses.add(&self.open_lits, rating),
        }
    }

    /// After a model: the literals of the levels above the assumptions, each with whether it was decided.
    pub fn branch(&self) -> impl Iterator<Item = (Lit, bool)> {
        let lits = self.trail.lits[self.trail.end_of(self.assumptions.len())..].iter();
        lits.map(|&lit| (lit, self.trail.step(lit).reason == Reason::None))
    }

    /// After [`Outcome::Unsatisfiable`]: how many of the first assumptions are enough for that.
    pub fn failed_prefix(&self) -> usize {
        if self.is_consistent { self.trail.level() + 1 } else { 0 }
    }

    /// After [`Outcome::Unsatisfiable`]: assumptions that are enough for that.
    pub fn core(&mut self) -> Vec<Lit> {
        let Some(&failed) = self.assumptions[..self.failed_prefix()].last() else { return Vec::new() };
        self.decisions_behind(&[failed]).map(|lit| !lit).chain([failed]).collect()
    }
}

impl Engine for Native {
    fn set_counters(&mut self, counters: &Counters) {
        self.counters = counters.clone();
    }

    fn reserve(&mut self, count: usize) {
        if count > self.trail.variables() {
            self.trail.reserve(count);
            self.clauses.watches.reserve(count);
            self.is_observed.resize(count, false);
            self.fates.resize(count, Fate::Free);
            self.order.reserve(count);
            self.phases.reserve(count);
            self.analysis.reserve(count);
        }
    }

    /// No variable may be in it twice.
    fn add_clause(&mut self, clause: &[Lit]) {
        self.backtrack(0);
        self.mention(clause.iter().copied());
        self.add_at_root(clause, Rating::PERMANENT);
    }

    fn set_budget(&mut self, ticks: Option<u64>) {
        self.budget = ticks.unwrap_or(u64::MAX);
    }

    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt> {
        if self.assumptions != assumptions {
            self.mention(assumptions.iter().copied());
            let decided = self.trail.starts.iter().skip(self.assumptions.len());
            let old = self.assumptions.iter().chain(decided.map(|&start| &self.trail.lits[start as usize]));
            self.backtrack(old.zip(assumptions).take_while(|(old, new)| old == new).count());
            assumptions.clone_into(&mut self.assumptions);
        }
        let outcome = self.search(self.ticks.saturating_add(self.budget));
        self.report_counts();
        let outcome = outcome?;
        self.check_room()?;
        if outcome == Outcome::Satisfiable {
            let wanted = model.0.len();
            let known = if self.removed.is_empty() { wanted } else { self.trail.variables() };
            model.0.clear();
            model.0.extend((0..known).map(|variable| self.trail.value(Lit::new(variable, true)) == TRUE));
            self.removed.extend(&mut model.0);
            model.0.truncate(wanted);
        }
        Ok(outcome)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn engine_that_is_full_gives_no_answer() {
        let lits = |sign| Vec::from_iter((1..=20).map(|variable| Lit::new(variable, sign)));
        let limit = WeightConstraint {
            guard: Lit::TRUE,
            terms: lits(true).iter().map(|&lit| (lit, 1)).collect(),
            bound: 5,
        };
        for (room, is_sum) in [(ROOM, false), (ROOM, true), (50, false), (50, true)] {
            let mut engine = Native { room, ..Native::new(Arc::new(|| false)) };
            engine.reserve(21);
            if is_sum {
                _ = engine.add_weight_constraint(&limit)
            } else {
                engine.add_clause(&lits(false))
            }
            match engine.solve(&lits(true), &mut Assignment(Vec::new())) {
                Err(Halt::Failed { message, .. }) => assert!(room < ROOM && message.contains("limit")),
                outcome => assert_eq!((room, outcome), (ROOM, Ok(Outcome::Unsatisfiable))),
            }
        }
    }
}
