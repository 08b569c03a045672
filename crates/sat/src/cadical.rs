//! CaDiCaL, with an optional external propagator.
//!
//! Its bindings give no statistics. So conflicts are counted as the learnt clauses that it exports, which are those of
//! up to 512 literals, and decisions and restarts as a propagator hears of them.

use std::cell::{Cell, RefCell};
use std::num::NonZeroI32;
use std::rc::Rc;

use pindakaas::solver::propagation::{
    self, ClauseBuilder, ClausePersistence, ExternalPropagation, PropagatorConfig, SolvingActions,
};
use pindakaas::solver::{Assumptions, LearnCallback, SolveResult, TermSignal, TerminateCallback, cadical};
use pindakaas::{ClauseDatabase, Valuation};

use crate::{Assignment, Counter, Counters, Engine, Halt, IsStopped, Lit, Outcome, Propagator, dimacs};

fn export(lit: Lit) -> pindakaas::Lit {
    pindakaas::Lit::from_raw(NonZeroI32::new(dimacs::number(lit)).expect("DIMACS numbers variables from 1"))
}

fn import(lit: pindakaas::Lit) -> Lit {
    dimacs::literal(lit.into())
}

/// Stands in for a propagator where there is none, so that decisions and restarts are heard of.
struct NoConstraint;

impl Propagator for NoConstraint {
    fn observed(&self) -> Vec<usize> {
        Vec::new()
    }

    fn assign(&mut self, _: Lit) {}

    fn push_level(&mut self) {}

    fn backtrack(&mut self, _: usize) {}

    fn propagate(&mut self) -> Option<(Lit, u32)> {
        None
    }

    fn reason(&self, _: u32) -> &[Lit] {
        &[]
    }

    fn take_work(&mut self) -> u64 {
        0
    }
}

struct Adapter<P> {
    propagator: P,
    /// By literal: the number of the reason that the propagator last gave.
    reasons: Vec<u32>,
    counters: Counters,
    level: usize,
    /// The first levels belong to this many assumptions, which are no choices.
    assumptions: Rc<Cell<usize>>,
}

impl<P: Propagator> propagation::Propagator for Adapter<P> {
    fn notify_assignment(&mut self, lits: &[pindakaas::Lit]) {
        lits.iter().for_each(|&lit| self.propagator.assign(import(lit)));
    }

    fn notify_new_decision_level(&mut self) {
        self.level += 1;
        self.counters.add(Counter::Choices, u64::from(self.level > self.assumptions.get()));
        self.propagator.push_level();
    }

    fn notify_backtrack(&mut self, level: usize, is_restart: bool) {
        self.level = level;
        self.counters.add(Counter::Restarts, u64::from(is_restart));
        self.propagator.backtrack(level);
    }

    fn propagate(&mut self, _: &mut dyn SolvingActions) -> Option<pindakaas::Lit> {
        let (lit, reason) = self.propagator.propagate()?;
        self.reasons[lit.index()] = reason;
        Some(export(lit))
    }

    fn explain_propagation(&mut self, lit: pindakaas::Lit, mut clause: ClauseBuilder) {
        clause
            .extend(self.propagator.reason(self.reasons[import(lit).index()]).iter().map(|&lit| export(lit)));
        clause.push(lit);
    }
}

impl<P: Propagator> PropagatorConfig for Adapter<P> {
    const REASON_PERSISTENCE: ClausePersistence = ClausePersistence::Forgettable;
}

/// CaDiCaL as an [`Engine`].
pub struct Cadical {
    solver: cadical::Cadical,
    variables: usize,
    budget: Option<u64>,
    clause: Vec<pindakaas::Lit>,
    counters: Counters,
    has_propagator: bool,
    assumptions: Rc<Cell<usize>>,
}

impl Cadical {
    /// An engine that gives up when it is stopped, and can go on afterwards.
    pub fn new(seed: u32, is_stopped: IsStopped) -> Self {
        let mut solver = cadical::Cadical::default();
        // Most atoms of an answer set are false.
        solver.set_option("phase", 0);
        // The guesses at a trivial model would visit every clause again for each model of an enumeration.
        solver.set_option("lucky", 0);
        solver.set_option("seed", (seed % 2_000_000_000) as i32);
        let signal = move || if is_stopped() { TermSignal::Terminate } else { TermSignal::Continue };
        solver.set_terminate_callback(Some(signal));
        Self {
            solver,
            variables: 0,
            budget: None,
            clause: Vec::new(),
            counters: Counters::default(),
            has_propagator: false,
            assumptions: Rc::default(),
        }
    }

    /// Keeps it to the one of its two modes that seldom restarts. Call it before any clause is added.
    pub fn stay_stable(&mut self) {
        self.solver.set_option("stabilizeonly", 1);
    }

    /// Lets `propagator` take part in every search. Call it before any clause is added, so that it misses no unit.
    pub fn connect(&mut self, propagator: impl Propagator + 'static) {
        let observed = propagator.observed();
        self.reserve(observed.iter().max().map_or(0, |last| last + 1));
        self.has_propagator = true;
        self.solver.connect_propagator(Rc::new(RefCell::new(Adapter {
            propagator,
            reasons: vec![0; 2 * self.variables],
            counters: self.counters.clone(),
            level: 0,
            assumptions: self.assumptions.clone(),
        })));
        observed
            .into_iter()
            .for_each(|variable| self.solver.add_observed_var(export(Lit::new(variable, true)).var()));
    }
}

impl Engine for Cadical {
    fn set_counters(&mut self, counters: &Counters) {
        self.counters = counters.clone();
        if counters.is_enabled() {
            let counters = counters.clone();
            self.solver.set_learn_callback(Some(move |clause: &mut dyn Iterator<Item = pindakaas::Lit>| {
                counters.add_learnt_clause(clause.next().is_none());
            }));
        }
    }

    fn reserve(&mut self, count: usize) {
        self.solver.new_var_range(count.saturating_sub(self.variables));
        self.variables = self.variables.max(count);
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.clause.clear();
        self.clause.extend(clause.iter().map(|&lit| export(lit)));
        // This fails only for the empty clause, which the solver has been given all the same.
        _ = self.solver.add_clause_from_slice(&self.clause);
    }

    fn set_budget(&mut self, ticks: Option<u64>) {
        self.budget = ticks;
    }

    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt> {
        if self.counters.is_enabled() && !self.has_propagator {
            self.connect(NoConstraint);
        }
        self.assumptions.set(assumptions.len());
        self.solver.set_limit("ticks", self.budget.map_or(-1, |ticks| ticks.try_into().unwrap_or(i32::MAX)));
        match self.solver.solve_assuming(assumptions.iter().map(|&lit| export(lit))) {
            SolveResult::Unknown => Err(Halt::GaveUp),
            SolveResult::Unsatisfiable(_) => Ok(Outcome::Unsatisfiable),
            SolveResult::Satisfied(found) => {
                model
                    .0
                    .iter_mut()
                    .enumerate()
                    .for_each(|(i, value)| *value = found.value(export(Lit::new(i, true))));
                Ok(Outcome::Satisfiable)
            }
        }
    }
}
