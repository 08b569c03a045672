//! CaDiCaL, with any number of propagators behind its single external one (IPASIR-UP).
//!
//! Its bindings give no statistics. So conflicts are counted as the learnt clauses that it exports, which are those of
//! up to 512 literals, and decisions and restarts are counted as the external propagator hears of them.

use std::cell::RefCell;
use std::num::NonZeroI32;
use std::rc::Rc;

use pindakaas::solver::propagation::{
    self, ClauseBuilder, ClausePersistence, ExternalPropagation, PropagatorConfig, SolvingActions,
};
use pindakaas::solver::{
    Assumptions, FailedAssumptions, LearnCallback, SolveResult, TermSignal, TerminateCallback, cadical,
};
use pindakaas::{ClauseDatabase, Valuation};

use crate::propagators::Propagators;
use crate::{Assignment, Counter, Counters, Engine, Halt, IsStopped, Lit, Outcome, Propagator, dimacs};

fn export(lit: Lit) -> pindakaas::Lit {
    pindakaas::Lit::from_raw(NonZeroI32::new(dimacs::number(lit)).expect("DIMACS numbers variables from 1"))
}

fn import(lit: pindakaas::Lit) -> Lit {
    dimacs::literal(lit.into())
}

/// The external propagator that CaDiCaL calls.
#[derive(Default)]
struct Adapter {
    propagators: Propagators,
    /// For each observed literal, the number of the reason for which it was last propagated.
    reasons: Vec<u32>,
    /// For each observed literal, whether it was reported on level 0. A propagator that is connected later needs these.
    is_fixed: Vec<bool>,
    /// A buffer for the literals of one notification.
    assigned: Vec<Lit>,
    counters: Counters,
    level: usize,
    /// The first levels belong to this many assumptions, which do not count as choices.
    assumptions: usize,
}

impl propagation::Propagator for Adapter {
    fn notify_assignment(&mut self, lits: &[pindakaas::Lit]) {
        self.assigned.clear();
        self.assigned.extend(lits.iter().map(|&lit| import(lit)));
        if self.level == 0 {
            let observed = self.assigned.iter().filter(|lit| self.propagators.observes(lit.variable()));
            observed.for_each(|lit| self.is_fixed[lit.index()] = true);
        }
        self.propagators.assign(&self.assigned);
    }

    fn notify_new_decision_level(&mut self) {
        self.level += 1;
        self.counters.add(Counter::Choices, u64::from(self.level > self.assumptions));
        self.propagators.push_level();
    }

    fn notify_backtrack(&mut self, level: usize, is_restart: bool) {
        self.level = level;
        self.counters.add(Counter::Restarts, u64::from(is_restart));
        self.propagators.backtrack(level);
    }

    fn propagate(&mut self, _: &mut dyn SolvingActions) -> Option<pindakaas::Lit> {
        let (lit, reason) = self.propagators.propagate(&mut 0)?;
        self.reasons[lit.index()] = reason;
        Some(export(lit))
    }

    fn explain_propagation(&mut self, lit: pindakaas::Lit, mut clause: ClauseBuilder) {
        clause.extend(
            self.propagators.reason(self.reasons[import(lit).index()]).iter().map(|&lit| export(lit)),
        );
        clause.push(lit);
    }
}

impl PropagatorConfig for Adapter {
    const REASON_PERSISTENCE: ClausePersistence = ClausePersistence::Forgettable;
}

/// The solver, together with the only other reference to its external propagator.
struct Solver {
    cadical: cadical::Cadical,
    adapter: Rc<RefCell<Adapter>>,
}

// SAFETY: pindakaas's solver is not `Send` only because it holds its propagator and proof tracers in `Rc`s. No tracer
// is ever connected. Both references to the adapter are in this struct and never leave it, so they always move
// together, and the adapter itself is `Send`, as are the callbacks. The C++ solver has no thread-local state, and
// pindakaas's only thread-local is a scratch buffer that keeps nothing between calls.
#[allow(unsafe_code)]
unsafe impl Send for Solver where Adapter: Send {}

/// CaDiCaL as an [`Engine`].
pub struct Cadical {
    solver: Solver,
    is_adapter_connected: bool,
    variables: usize,
    /// The number of variables at the last solve call. CaDiCaL may have eliminated any of these.
    searched_variables: usize,
    budget: Option<u64>,
    /// A buffer for the clause that is being added.
    clause: Vec<pindakaas::Lit>,
    /// The failed assumptions of the last solve call, if it was unsatisfiable.
    core: Option<Vec<Lit>>,
}

impl Cadical {
    /// Creates an engine that gives up when `is_stopped` says so, and can go on afterwards.
    pub fn new(seed: u32, is_stopped: IsStopped) -> Self {
        let mut cadical = cadical::Cadical::default();
        // Most atoms of an answer set are false.
        cadical.set_option("phase", 0);
        // The guesses at a trivial model would visit every clause again for each model of an enumeration.
        cadical.set_option("lucky", 0);
        cadical.set_option("seed", (seed % 2_000_000_000) as i32);
        let signal = move || if is_stopped() { TermSignal::Terminate } else { TermSignal::Continue };
        cadical.set_terminate_callback(Some(signal));
        Self {
            solver: Solver { cadical, adapter: Rc::default() },
            is_adapter_connected: false,
            variables: 0,
            searched_variables: 0,
            budget: None,
            clause: Vec::new(),
            core: None,
        }
    }

    /// Keeps CaDiCaL in its stable mode, which seldom restarts. Call it before any clause is added.
    pub fn stay_stable(&mut self) {
        self.solver.cadical.set_option("stabilizeonly", 1);
    }

    /// Adds a propagator to all later searches. There may be any number, and one may be added between any two calls.
    pub fn connect(&mut self, propagator: impl Propagator + 'static) {
        let observed = propagator.observed();
        self.reserve(observed.iter().max().map_or(0, |last| last + 1));
        let mut new = observed.clone();
        new.retain(|&variable| !self.solver.adapter.borrow().propagators.observes(variable));
        if !self.restore(&new) {
            return;
        }
        self.connect_adapter();
        let mut adapter = self.solver.adapter.borrow_mut();
        adapter.reasons.resize(2 * self.variables, 0);
        adapter.is_fixed.resize(2 * self.variables, false);
        let fixed = Vec::from_iter(both_literals(&observed).filter(|lit| adapter.is_fixed[lit.index()]));
        adapter.propagators.add(Box::new(propagator), &observed, &fixed);
        // CaDiCaL calls the adapter at once for a newly observed variable that is fixed.
        drop(adapter);
        for variable in new {
            self.solver.cadical.add_observed_var(export(Lit::new(variable, true)).var());
        }
    }

    fn connect_adapter(&mut self) {
        if !std::mem::replace(&mut self.is_adapter_connected, true) {
            self.solver.cadical.connect_propagator(self.solver.adapter.clone());
        }
    }

    /// Makes CaDiCaL restore those of the `variables` that it has eliminated, because observing one aborts the process.
    /// Returns false if the formula turns out to be unsatisfiable, in which case it restores nothing.
    ///
    /// CaDiCaL restores the variables of the assumptions at the start of a solve call. Assuming both literals of each
    /// variable makes that call fail before its first real decision.
    fn restore(&mut self, variables: &[usize]) -> bool {
        if variables.iter().all(|&variable| variable >= self.searched_variables) {
            return true;
        }
        // The new variables are assumed too, so that the preprocessing of this call cannot eliminate them.
        let assumptions = Vec::from_iter(both_literals(variables));
        // The outcome is in `core`. If the call is stopped, that happens after the restoring.
        _ = self.search(&assumptions, None, &mut Assignment(Vec::new()));
        self.core.take().is_none_or(|core| !core.is_empty())
    }

    fn search(
        &mut self,
        assumptions: &[Lit],
        budget: Option<u64>,
        model: &mut Assignment,
    ) -> Result<Outcome, Halt> {
        (self.searched_variables, self.core) = (self.variables, None);
        self.solver.adapter.borrow_mut().assumptions = assumptions.len();
        let cadical = &mut self.solver.cadical;
        cadical.set_limit("ticks", budget.map_or(-1, |ticks| ticks.try_into().unwrap_or(i32::MAX)));
        match cadical.solve_assuming(assumptions.iter().map(|&lit| export(lit))) {
            SolveResult::Unknown => Err(Halt::GaveUp),
            SolveResult::Unsatisfiable(failed) => {
                self.core =
                    Some(assumptions.iter().copied().filter(|&lit| failed.fail(export(lit))).collect());
                Ok(Outcome::Unsatisfiable)
            }
            SolveResult::Satisfied(found) => {
                for (variable, value) in model.0.iter_mut().enumerate() {
                    *value = found.value(export(Lit::new(variable, true)));
                }
                Ok(Outcome::Satisfiable)
            }
        }
    }
}

fn both_literals(variables: &[usize]) -> impl Iterator<Item = Lit> {
    variables.iter().flat_map(|&variable| [true, false].map(|value| Lit::new(variable, value)))
}

impl Engine for Cadical {
    fn set_counters(&mut self, counters: &Counters) {
        self.solver.adapter.borrow_mut().counters = counters.clone();
        let counters = counters.clone();
        self.solver.cadical.set_learn_callback(counters.is_enabled().then_some(
            move |clause: &mut dyn Iterator<Item = pindakaas::Lit>| {
                counters.add_learnt_clause(clause.next().is_none())
            },
        ));
    }

    fn reserve(&mut self, count: usize) {
        self.solver.cadical.new_var_range(count.saturating_sub(self.variables));
        self.variables = self.variables.max(count);
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.clause.clear();
        self.clause.extend(clause.iter().map(|&lit| export(lit)));
        // This fails only for the empty clause, which the solver has been given all the same.
        _ = self.solver.cadical.add_clause_from_slice(&self.clause);
    }

    fn set_budget(&mut self, ticks: Option<u64>) {
        self.budget = ticks;
    }

    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt> {
        // The adapter counts decisions and restarts, even if it has no propagator.
        if self.solver.adapter.borrow().counters.is_thorough() {
            self.connect_adapter();
        } else if !self.is_adapter_connected {
            self.solver.adapter.borrow().counters.mark_incomplete(&[Counter::Choices, Counter::Restarts]);
        }
        self.search(assumptions, self.budget, model)
    }

    fn failed_assumptions(&mut self) -> Option<Vec<Lit>> {
        self.core.clone()
    }
}
