//! Many propagators on one engine, connected between solve calls.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use loopsat_sat::{Counters, Engine, Lit, Native, Propagator};

use crate::reference::{Formula, eager_native, random_assumptions, random_clauses};

/// Enforces clauses by unit propagation on its own copy of the assignment.
#[derive(Default)]
pub struct ClausePropagator {
    clauses: Vec<Vec<Lit>>,
    trail: Vec<Lit>,
    /// For each level, the lengths of `trail` and `reasons` before it.
    levels: Vec<(usize, usize)>,
    reasons: Vec<Vec<Lit>>,
    calls: Arc<AtomicUsize>,
}

impl ClausePropagator {
    pub fn new(clauses: Vec<Vec<Lit>>) -> Self {
        Self { clauses, ..Self::default() }
    }

    fn count_call(&self) {
        self.calls.fetch_add(1, Ordering::Relaxed);
    }
}

impl Propagator for ClausePropagator {
    fn observed(&self) -> Vec<usize> {
        let mut variables = Vec::from_iter(self.clauses.iter().flatten().map(|lit| lit.variable()));
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    fn assign(&mut self, lit: Lit) {
        self.count_call();
        assert!(self.observed().contains(&lit.variable()) && !self.trail.contains(&!lit));
        self.trail.push(lit);
    }

    fn push_level(&mut self) {
        self.count_call();
        self.levels.push((self.trail.len(), self.reasons.len()));
    }

    fn backtrack(&mut self, level: usize) {
        self.count_call();
        let (trail, reasons) = self.levels[level];
        self.trail.truncate(trail);
        self.reasons.truncate(reasons);
        self.levels.truncate(level);
    }

    fn propagate(&mut self) -> Option<(Lit, u32)> {
        self.count_call();
        let (lit, reason) = self.clauses.iter().find_map(|clause| {
            let mut open = clause.iter().filter(|&&lit| !self.trail.contains(&!lit));
            let lit = *open.next().unwrap_or(&clause[0]);
            (open.next().is_none() && !self.trail.contains(&lit))
                .then(|| (lit, clause.iter().copied().filter(|&other| other != lit).collect()))
        })?;
        self.reasons.push(reason);
        Some((lit, self.reasons.len() as u32 - 1))
    }

    fn reason(&self, number: u32) -> &[Lit] {
        &self.reasons[number as usize]
    }

    fn take_work(&mut self) -> u64 {
        1
    }
}

/// Adds variables, clauses and propagators in turn. Returns how many calls had a model, and how many had a core.
fn grow<E: Engine>(random: &mut Rng, engine: &mut E, connect: fn(&mut E, ClausePropagator)) -> [usize; 2] {
    let (mut formula, mut answers) = (Formula::new(random.usize(4..10)), [0, 0]);
    engine.reserve(1);
    engine.add_clause(&[Lit::TRUE]);
    for _ in 0..14 {
        formula.variables += random.usize(..2);
        engine.reserve(formula.variables);
        let count = random.usize(1..7);
        let clauses = random_clauses(random, &Vec::from_iter(1..formula.variables), count);
        formula.clauses.extend(clauses.clone());
        if random.bool() {
            clauses.iter().for_each(|clause| engine.add_clause(clause));
        } else {
            connect(engine, ClausePropagator::new(clauses));
        }
        for _ in 0..random.usize(..3) {
            let assumptions = random_assumptions(random, formula.variables);
            answers[usize::from(formula.solve_and_check(engine, &assumptions).is_some())] += 1;
        }
    }
    answers
}

#[test]
fn native_engine_takes_propagators_between_calls() {
    let (mut random, mut totals) = (Rng::with_seed(1), [0, 0]);
    for _ in 0..400 {
        let mut engine = eager_native(&mut random, &Counters::default());
        let answers = grow(&mut random, &mut engine, |engine, propagator| {
            engine.eliminate();
            engine.connect(Box::new(propagator));
        });
        totals = [0, 1].map(|i| totals[i] + answers[i]);
    }
    assert!(totals.iter().all(|&total| total > 1000), "{totals:?}");
}

#[cfg(feature = "cadical")]
#[test]
fn cadical_takes_propagators_between_calls() {
    let (mut random, mut totals) = (Rng::with_seed(2), [0, 0]);
    for seed in 0..400 {
        let mut engine = loopsat_sat::Cadical::new(seed, Arc::new(|| false));
        engine.set_counters(&if random.bool() { Counters::enabled() } else { Counters::default() });
        let answers = grow(&mut random, &mut engine, loopsat_sat::Cadical::connect);
        totals = [0, 1].map(|i| totals[i] + answers[i]);
    }
    assert!(totals.iter().all(|&total| total > 1000), "{totals:?}");
}

/// CaDiCaL eliminates variables only after thousands of conflicts. So it first refutes a guarded pigeonhole problem.
#[cfg(feature = "cadical")]
#[test]
fn cadical_observes_variables_that_it_has_eliminated() {
    use loopsat_sat::{Assignment, Cnf, Counter, Outcome};

    let mut random = Rng::with_seed(3);
    for round in 0..4 {
        let (mut formula, mut cnf, variables) = (Formula::new(13), Cnf::default(), Vec::from_iter(1..13));
        cnf.reserve(13);
        formula.clauses = random_clauses(&mut random, &variables, 14);
        formula.clauses.iter().for_each(|clause| cnf.add(clause.iter().copied()));
        let guard = if round == 0 { Lit::TRUE } else { cnf.fresh() };
        let pigeons: Vec<Vec<Lit>> = (0..9).map(|_| (0..8).map(|_| cnf.fresh()).collect()).collect();
        for (i, pigeon) in pigeons.iter().enumerate() {
            cnf.add(pigeon.iter().copied().chain([!guard]));
            pigeons[..i]
                .iter()
                .flat_map(|other| pigeon.iter().zip(other))
                .for_each(|(&a, &b)| cnf.add([!a, !b]));
        }
        let (mut engine, counters) = (loopsat_sat::Cadical::new(0, Arc::new(|| false)), Counters::enabled());
        engine.set_counters(&counters);
        engine.reserve(cnf.variables());
        cnf.clauses().for_each(|clause| engine.add_clause(clause));
        assert_eq!(engine.solve(&[guard], &mut Assignment(Vec::new())), Ok(Outcome::Unsatisfiable));
        assert!(counters.get(Counter::Conflicts) > 4000);
        formula.clauses.extend((round == 0).then(Vec::new));
        for _ in 0..6 {
            let clauses = random_clauses(&mut random, &variables, 2);
            formula.clauses.extend(clauses.clone());
            engine.connect(ClausePropagator::new(clauses));
            for _ in 0..random.usize(..4) {
                formula.solve_and_check(&mut engine, &random_assumptions(&mut random, 13));
            }
        }
    }
}

#[test]
fn propagator_whose_variables_do_not_change_is_not_called() {
    let (mut random, mut engine) = (Rng::with_seed(4), Native::new(Arc::new(|| false)));
    let (mut formula, calls) = (Formula::new(16), Arc::<AtomicUsize>::default());
    formula.clauses = random_clauses(&mut random, &Vec::from_iter(1..16), 30);
    engine.connect(Box::new(ClausePropagator::new(formula.clauses.clone())));
    for variable in 16..316 {
        let clauses = vec![vec![Lit::new(variable, true)]];
        engine.connect(Box::new(ClausePropagator { calls: calls.clone(), ..ClausePropagator::new(clauses) }));
    }
    assert_eq!(formula.solve_and_check(&mut engine, &[]), None);
    let initial_calls = calls.load(Ordering::Relaxed);
    assert_eq!((engine.root_value(Lit::new(200, true)), initial_calls), (Some(true), 3 * 300));
    (0..100).for_each(|_| _ = formula.solve_and_check(&mut engine, &random_assumptions(&mut random, 16)));
    assert_eq!(calls.load(Ordering::Relaxed), initial_calls);
}
