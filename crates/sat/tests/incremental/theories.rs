//! Theories that enforce random clauses in every way that the interface allows, and check what they are told.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use loopsat_sat::{
    Assignment, Counter, Counters, Engine, Halt, Lit, Native, Outcome, PartialAssignment, Theory,
    TheoryControl,
};

use crate::propagators::ClausePropagator;
use crate::reference::{Formula, eager_native, random_assumptions, random_clauses};

/// How often each situation has occurred.
pub type Events = Arc<Mutex<BTreeMap<&'static str, usize>>>;

/// When a theory adds its clauses. Each also adds the violated ones on a total assignment, unless it is `Watching`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    /// It relies on the reported changes alone, so a change that is lost gives a wrong model.
    Watching,
    /// It adds the unit clauses at each fixpoint.
    Fixpoints,
    /// It adds any clause at any time, ignores the request to stop, and changes its watches.
    Erratic,
    TotalOnly,
}

pub struct ClauseTheory {
    clauses: Vec<Vec<Lit>>,
    strategy: Strategy,
    /// The chance that a callback fails.
    error_rate: f64,
    /// The clauses whose literals are watched. One more is watched with each solve call, unless it is `Watching`.
    watched: usize,
    /// The changes that have not been undone, with their levels.
    changes: Vec<(Lit, usize)>,
    /// The level that the engine has to undo next, because the theory was told to stop on it.
    interrupted: Option<usize>,
    /// The last decision of this theory, with its level.
    decision: Option<(Lit, usize)>,
    random: Rng,
    events: Events,
}

impl ClauseTheory {
    pub fn new(clauses: Vec<Vec<Lit>>, error_rate: f64, random: &mut Rng, events: &Events) -> Box<Self> {
        use Strategy::*;
        Box::new(Self {
            clauses,
            strategy: [Watching, Watching, Fixpoints, Erratic, TotalOnly][random.usize(..5)],
            error_rate,
            watched: 0,
            changes: Vec::new(),
            interrupted: None,
            decision: None,
            random: random.fork(),
            events: events.clone(),
        })
    }

    fn note(&self, event: &'static str) {
        *self.events.lock().unwrap().entry(event).or_default() += 1;
    }

    fn fail_sometimes(&mut self, event: &'static str) -> Result<(), Halt> {
        if self.random.f64() < self.error_rate {
            self.note(event);
            return Err(Halt::failed("on purpose"));
        }
        Ok(())
    }

    /// Returns false if the theory has to stop.
    fn add(&mut self, control: &mut TheoryControl, number: usize) -> bool {
        let (assignment, mut clause) = (control.assignment(), self.clauses[number].clone());
        let not_false =
            Vec::from_iter(clause.iter().copied().filter(|&lit| assignment.value(lit) != Some(false)));
        let is_current = |lit: Lit| assignment.level(lit) == Some(assignment.decision_level());
        let (event, is_accepted) = match not_false[..] {
            [] => ("violated clause", Some(false)),
            [lit] if assignment.value(lit).is_some() => ("satisfied clause", None),
            [_] if clause.iter().any(|&lit| is_current(lit)) || assignment.decision_level() == 0 => {
                ("unit clause", Some(true))
            }
            [_] => ("clause that is unit on a lower level", Some(false)),
            _ => ("open clause", Some(true)),
        };
        self.note(event);
        clause.extend(self.random.bool().then_some([clause[0], Lit::FALSE]).into_iter().flatten());
        let result = control.add_clause(&clause, self.random.u32(..4) == 0);
        assert!(self.strategy == Strategy::Erratic || is_accepted.is_none_or(|expected| expected == result));
        if result && self.random.bool() && !control.propagate() {
            assert!(control.assignment().has_conflict());
            self.note("conflict in propagation");
            return false;
        }
        result
    }

    /// Adds the clauses with at most `open` literals that are not false. Returns false if the theory has to stop.
    fn enforce(&mut self, control: &mut TheoryControl, open: usize) -> bool {
        let mut may_go_on = true;
        for number in 0..self.clauses.len() {
            let is_false = |&lit: &Lit| match self.strategy {
                Strategy::Watching => self.changes.iter().any(|change| change.0 == !lit),
                _ => control.assignment().value(lit) == Some(false),
            };
            let clause = &self.clauses[number];
            let is_due = clause.iter().filter(|lit| !is_false(lit)).count() <= open
                && clause.iter().all(|&lit| control.assignment().value(lit) != Some(true));
            let is_erratic = self.strategy == Strategy::Erratic;
            if (may_go_on || is_erratic) && (is_due || is_erratic && self.random.u32(..8) == 0) {
                may_go_on &= self.add(control, number);
            }
        }
        may_go_on
    }
}

impl Theory for ClauseTheory {
    fn new_watches(&mut self) -> Vec<Lit> {
        let end = match self.strategy {
            Strategy::Watching => self.clauses.len(),
            Strategy::Erratic => self.clauses.len().min(self.watched + 1),
            _ => 0,
        };
        let start = std::mem::replace(&mut self.watched, end);
        self.clauses[start..end].iter().flatten().map(|&lit| !lit).collect()
    }

    fn checks_fixpoints(&self) -> bool {
        self.strategy == Strategy::Fixpoints
    }

    fn propagate(&mut self, control: &mut TheoryControl, changes: &[Lit]) -> Result<(), Halt> {
        let (assignment, level) = (control.assignment(), control.assignment().decision_level());
        let positions =
            changes.iter().map(|lit| assignment.trail().iter().position(|other| other == lit).unwrap());
        assert!(!changes.is_empty() && positions.is_sorted_by(|a, b| a < b) && self.interrupted.is_none());
        for &lit in changes {
            assert!(assignment.level(lit) == Some(level) && control.has_watch(lit));
            assert!(!self.changes.contains(&(lit, level)));
            self.changes.push((lit, level));
        }
        assert!(self.changes.iter().all(|change| assignment.value(change.0) == Some(true)));
        self.fail_sometimes(if level == 0 { "error on level 0" } else { "error in propagate" })?;
        let open = usize::from(self.strategy == Strategy::Watching && self.random.bool());
        self.interrupted = (!self.enforce(control, open) && level > 0).then_some(level);
        if self.strategy == Strategy::Erratic && level > 0 {
            control.remove_watch(changes[0]);
            control.add_watch(!changes[0]);
        }
        self.fail_sometimes("error after adding clauses")
    }

    fn undo(&mut self, assignment: &PartialAssignment, changes: &[Lit]) {
        let level = assignment.decision_level();
        let undone = self.changes.split_off(self.changes.len() - changes.len());
        assert_eq!(undone, Vec::from_iter(changes.iter().map(|&lit| (lit, level))));
        assert!(level == 0 || self.changes.last().is_none_or(|change| change.1 < level));
        assert!(changes.iter().all(|&lit| assignment.value(lit) == (level == 0).then_some(true)));
        assert!(self.interrupted.take().is_none_or(|interrupted| interrupted == level));
    }

    fn check(&mut self, control: &mut TheoryControl) -> Result<(), Halt> {
        let assignment = control.assignment();
        assert!((assignment.is_total() || self.checks_fixpoints()) && self.interrupted.is_none());
        if self.decision.take().is_some_and(|(lit, level)| assignment.decision(level) == Some(lit)) {
            self.note("decision of a theory");
        }
        self.fail_sometimes("error in check")?;
        if self.strategy != Strategy::Watching {
            self.enforce(control, usize::from(self.checks_fixpoints()));
        }
        Ok(())
    }

    fn decide(&mut self, assignment: &PartialAssignment, fallback: Lit) -> Result<Lit, Halt> {
        assert!(assignment.value(fallback).is_none() && self.interrupted.is_none());
        self.fail_sometimes("error in decide")?;
        let lit = self.random.choice(&self.clauses).map_or(fallback, |clause| !clause[0]);
        self.decision = Some((lit, assignment.decision_level() + 1));
        Ok(if self.random.bool() { lit } else { fallback })
    }
}

/// Splits random clauses between the engine, a propagator and some theories.
fn split_formula(
    random: &mut Rng,
    engine: &mut Native,
    variables: usize,
    error_rate: f64,
    events: &Events,
) -> Formula {
    let (mut formula, all) = (Formula::new(variables), Vec::from_iter(1..variables));
    engine.reserve(variables);
    for part in 0..5 {
        let count = random.usize(..variables * 4 / 3);
        let clauses = random_clauses(random, &all, count);
        formula.clauses.extend(clauses.clone());
        match part {
            0 => clauses.iter().for_each(|clause| engine.add_clause(clause)),
            1 => engine.connect(Box::new(ClausePropagator::new(clauses))),
            _ => {
                engine.eliminate();
                engine.connect_theory(ClauseTheory::new(clauses, error_rate, random, events));
            }
        }
    }
    formula
}

#[test]
fn answers_and_cores_are_right_with_theories_that_fail_at_times() {
    let (mut random, events, counters) = (Rng::with_seed(1), Events::default(), Counters::enabled());
    for round in 0..1200 {
        let mut engine = eager_native(&mut random, &counters);
        let variables = if round % 8 == 0 { 22 } else { random.usize(4..14) };
        let formula = split_formula(&mut random, &mut engine, variables, [0.0, 0.02][round % 3 / 2], &events);
        for _ in 0..6 {
            let (assumptions, mut model) =
                (random_assumptions(&mut random, variables), formula.blank_model());
            if let Ok(outcome) = engine.solve(&assumptions, &mut model) {
                let prefix =
                    (outcome == Outcome::Unsatisfiable).then(|| &assumptions[..engine.failed_prefix()]);
                assert!(prefix.is_none_or(|prefix| !formula.is_satisfiable(prefix)));
                formula.check(&mut engine, &assumptions, outcome, &model);
            }
        }
    }
    let events = events.lock().unwrap();
    assert!(events.len() == 12 && events.values().all(|&count| count >= 5), "{events:?}");
    for counter in [Counter::Restarts, Counter::Reductions, Counter::Vivified, Counter::Eliminated] {
        assert!(counters.get(counter) > 10, "{counter:?}");
    }
}

/// Enumerates by backtracking over the decisions that `branch` reports.
fn enumerate(engine: &mut Native, mut model: Assignment) -> Vec<Vec<bool>> {
    let (mut models, mut path) = (Vec::new(), Vec::<(Lit, bool)>::new());
    loop {
        let assumptions = Vec::from_iter(path.iter().map(|step| step.0));
        if engine.solve(&assumptions, &mut model).unwrap() == Outcome::Satisfiable {
            models.push(model.0.clone());
            path.extend(engine.branch().filter(|step| step.1).map(|step| (step.0, false)));
        } else {
            path.truncate(engine.failed_prefix());
        }
        while path.pop_if(|(_, is_flipped)| *is_flipped).is_some() {}
        let Some(last) = path.last_mut() else { return models };
        *last = (!last.0, true);
    }
}

#[test]
fn backtracking_finds_each_model_of_the_theories_once() {
    let (mut random, mut total) = (Rng::with_seed(2), 0);
    for _ in 0..500 {
        let (mut engine, variables) = (eager_native(&mut random, &Counters::default()), random.usize(4..11));
        let formula = split_formula(&mut random, &mut engine, variables, 0.0, &Events::default());
        (1..variables).for_each(|variable| engine.make_decision_variable(variable));
        // Variables that nothing mentions must not multiply the models.
        engine.reserve(variables + 2);
        let mut found = enumerate(&mut engine, formula.blank_model());
        found.sort();
        assert_eq!(found, Vec::from_iter(formula.models(&[])), "{formula:?}");
        total += found.len();
    }
    assert!(total > 1000, "only {total} models");
}

#[test]
fn first_theory_that_departs_from_the_fallback_decides() {
    struct Prefers(Lit);
    impl Theory for Prefers {
        fn decide(&mut self, _: &PartialAssignment, _: Lit) -> Result<Lit, Halt> {
            Ok(self.0)
        }
    }
    let (mut engine, [a, b, c]) = (Native::new(Arc::new(|| false)), [1, 2, 3].map(|of| Lit::new(of, true)));
    engine.reserve(4);
    engine.add_clause(&[a, b, c]);
    for lit in [Lit::new(99, true), c, b] {
        engine.connect_theory(Box::new(Prefers(lit)));
    }
    assert_eq!(engine.solve(&[], &mut Assignment(Vec::new())), Ok(Outcome::Satisfiable));
    assert_eq!(Vec::from_iter(engine.branch()), [(c, true), (b, true), (!a, true)]);
}

#[test]
fn watch_on_a_fixed_literal_is_reported_once_and_can_be_removed() {
    /// Each solve call takes the watches to remove and to add from the end of the script.
    struct Scripted(Vec<[Vec<Lit>; 2]>, Arc<Mutex<Vec<Lit>>>);
    impl Theory for Scripted {
        fn removed_watches(&mut self) -> Vec<Lit> {
            self.0.last().unwrap()[0].clone()
        }
        fn new_watches(&mut self) -> Vec<Lit> {
            self.0.pop().unwrap()[1].clone()
        }
        fn propagate(&mut self, _: &mut TheoryControl, changes: &[Lit]) -> Result<(), Halt> {
            self.1.lock().unwrap().extend(changes);
            Ok(())
        }
    }
    let (mut engine, [a, b, c]) = (Native::new(Arc::new(|| false)), [1, 2, 3].map(|of| Lit::new(of, true)));
    let script = vec![[vec![!c], vec![a]], [vec![], vec![b, a]], [vec![], vec![!c]]];
    let reported = Arc::<Mutex<Vec<Lit>>>::default();
    engine.reserve(4);
    [a, b].iter().for_each(|&unit| engine.add_clause(&[unit]));
    engine.connect_theory(Box::new(Scripted(script, reported.clone())));
    for expected in [&[!c][..], &[a, b, !c], &[]] {
        assert_eq!(engine.solve(&[], &mut Assignment(Vec::new())), Ok(Outcome::Satisfiable));
        assert_eq!(std::mem::take(&mut *reported.lock().unwrap()), expected);
        engine.backtrack_to_root();
    }
}

#[test]
fn engine_gives_no_answer_after_a_theory_has_panicked() {
    struct Panics;
    impl Theory for Panics {
        fn check(&mut self, _: &mut TheoryControl) -> Result<(), Halt> {
            panic!("on purpose")
        }
    }
    let (mut engine, mut model) = (Native::new(Arc::new(|| false)), Assignment(Vec::new()));
    engine.connect_theory(Box::new(Panics));
    assert!(catch_unwind(AssertUnwindSafe(|| engine.solve(&[], &mut model))).is_err());
    assert!(matches!(engine.solve(&[], &mut model), Err(Halt::Failed { .. })));
}
