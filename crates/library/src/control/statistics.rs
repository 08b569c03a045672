//! The sizes and counts that a [`Control`] reports.

use loopsat_program::{self as inner, Body, HeadKind};
use rustc_hash::FxHashSet;

use super::state::Control;

/// The size of the program and of its translation, and the counts of the last solve call.
///
/// [`Control::enable_counters`] gives choices, conflicts and restarts.
///
/// ```
/// use loopsat::{Control, Options};
///
/// let mut control = Control::new();
/// control.add("f. { a }. b :- a. b :- c. c :- b.")?;
/// control.ground_base()?;
/// assert_eq!(control.solve(&Options::new())?.count(), 2);
/// let statistics = control.statistics();
/// assert_eq!((statistics.facts, statistics.choice_rules, statistics.components), (1, 1, 1));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of solve calls so far.
    pub calls: u64,
    /// The number of facts that grounding has evaluated away.
    pub facts: usize,
    /// The number of atoms of the ground program, without the facts that grounding has evaluated away.
    pub atoms: usize,
    /// The number of ground rules.
    pub rules: usize,
    /// The number of ground `#edge` statements.
    pub edges: usize,
    /// The number of ground `#heuristic` statements.
    pub heuristics: usize,
    /// The number of choice rules at the last call.
    pub choice_rules: usize,
    /// The number of rules with a disjunction of several atoms at the last call.
    pub disjunctive_rules: usize,
    /// The number of rules with a weight constraint as their body at the last call.
    pub weight_rules: usize,
    /// The number of priorities of the objective at the last call.
    pub priorities: usize,
    /// Whether the solver has no positive loop to check.
    pub is_tight: bool,
    /// The number of strongly connected components with a positive loop that the solver checks.
    pub components: usize,
    /// The number of those components that have a head cycle.
    pub head_cycle_components: usize,
    /// The number of variables of the translation.
    pub variables: usize,
    /// The number of clauses of the translation.
    pub clauses: usize,
    /// The name of the SAT engine that ran last.
    pub engine: &'static str,
    /// The number of models of the clauses that the last call checked for stability.
    pub candidates: u64,
    /// The number of loop formulas that the last call added.
    pub loop_formulas: u64,
    /// The number of threads that were started.
    pub threads: usize,
    /// The thread that gave the last answer, counted from 0.
    pub winning_thread: usize,
}

/// Counts the rules by their kind, and the priorities. Each call looks only at what is new.
#[derive(Default)]
pub(super) struct Tally {
    rules: usize,
    costs: usize,
    choice_rules: usize,
    disjunctive_rules: usize,
    weight_rules: usize,
    priorities: FxHashSet<i64>,
}

impl Tally {
    pub fn of(program: &inner::Program) -> Self {
        let mut tally = Self::default();
        tally.update(program);
        tally
    }

    /// `program` should extend the one of the last update. If it is smaller, the count starts again.
    pub fn update(&mut self, program: &inner::Program) {
        if program.rules().len() < self.rules || program.costs.len() < self.costs {
            *self = Self::default();
        }
        for rule in program.rules_since(self.rules) {
            self.choice_rules += usize::from(rule.kind == HeadKind::Choice);
            self.disjunctive_rules += usize::from(rule.kind != HeadKind::Choice && rule.head.len() > 1);
            self.weight_rules += usize::from(matches!(rule.body, Body::Weight { .. }));
        }
        self.priorities.extend(program.costs[self.costs..].iter().map(|cost| cost.priority));
        (self.rules, self.costs) = (program.rules().len(), program.costs.len());
    }
}

impl Control {
    /// The statistics so far. It takes constant time.
    pub fn statistics(&self) -> Statistics {
        let program = self.solved_program();
        let inner::Mark { facts, atoms, rules, .. } = program.mark();
        let Tally { choice_rules, disjunctive_rules, weight_rules, .. } = self.tally;
        let sizes = Statistics {
            calls: self.calls,
            facts,
            atoms,
            rules,
            edges: program.edges.len(),
            heuristics: program.heuristics.len(),
            choice_rules,
            disjunctive_rules,
            weight_rules,
            priorities: self.tally.priorities.len(),
            ..Statistics::default()
        };
        let Some(session) = self.session.as_ref().filter(|_| !self.is_poisoned) else { return sizes };
        let (solver, (threads, winning_thread)) = (session.statistics(), session.threads());
        Statistics {
            is_tight: solver.is_tight,
            components: solver.components,
            head_cycle_components: solver.head_cycle_components,
            variables: solver.variables,
            clauses: solver.clauses,
            engine: solver.engine,
            candidates: solver.candidates,
            loop_formulas: solver.loop_formulas,
            threads,
            winning_thread,
            ..sizes
        }
    }
}
