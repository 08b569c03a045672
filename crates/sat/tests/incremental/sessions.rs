//! Random sequences of everything that a caller can do to an engine.

use std::sync::Arc;

use fastrand::Rng;
use loopsat_sat::{ConstraintId, Counter, Counters, Engine, Lit, Native, Varisat, WeightConstraint};

use crate::propagators::ClausePropagator;
use crate::reference::{
    Formula, eager_native, random_assumptions, random_clause, random_clauses, random_lits,
};
use crate::theories::{ClauseTheory, Events};

/// A native engine with permanent constraints, and temporary ones that are a conservative extension of those.
struct Session {
    engine: Native,
    random: Rng,
    /// All constraints that are in force.
    formula: Formula,
    live: Vec<usize>,
    /// The guards and the defined variables, which die at the next recycling.
    temporary: Vec<usize>,
    guards: Vec<(Lit, Vec<ConstraintId>)>,
    free: Vec<usize>,
    reused: usize,
}

impl Session {
    fn fresh(&mut self, is_temporary: bool) -> Lit {
        self.reused += usize::from(!self.free.is_empty());
        let variable = self.free.pop().unwrap_or(self.formula.variables);
        self.formula.variables = self.formula.variables.max(variable + 1);
        self.engine.reserve(self.formula.variables);
        if is_temporary { &mut self.temporary } else { &mut self.live }.push(variable);
        Lit::new(variable, true)
    }

    fn add_clause(&mut self, clause: Vec<Lit>) {
        self.engine.add_clause(&clause);
        self.formula.clauses.push(clause);
    }

    fn add_weight_constraint(&mut self, guard: Lit, terms: Arc<[(Lit, u64)]>, bound: i128) -> ConstraintId {
        self.formula.weight_constraints.push(WeightConstraint { guard, terms: terms.clone(), bound });
        self.engine.add_weight_constraint(&WeightConstraint { guard, terms, bound })
    }

    fn add_random_weight_constraint(&mut self, guard: Lit, variables: &[usize]) -> ConstraintId {
        let lits = random_lits(&mut self.random, variables, 5).into_iter();
        let terms = lits.map(|lit| (lit, self.random.u64(1..4))).collect();
        let bound = self.random.i128(3..9);
        self.add_weight_constraint(guard, terms, bound)
    }

    /// Adds a temporary variable that is a conjunction of one or two literals, or is in an at-most-one constraint.
    fn define(&mut self) {
        let count = self.random.usize(1..3);
        let (parts, whole) = (random_lits(&mut self.random, &self.live, count), self.fresh(true));
        if self.random.u32(..4) == 0 {
            self.add_weight_constraint(Lit::TRUE, [(whole, 1), (parts[0], 1)].into(), 1);
            return;
        }
        parts.iter().for_each(|&part| self.add_clause(vec![!whole, part]));
        self.add_clause(parts.iter().map(|&part| !part).chain([whole]).collect());
        if self.random.bool() {
            self.engine.freeze(whole.variable());
        }
    }

    fn add_guarded_constraints(&mut self) {
        let variables = [&self.live[..], &self.temporary].concat();
        let guard = self.fresh(true);
        let count = self.random.usize(..12);
        for clause in random_clauses(&mut self.random, &variables, count) {
            self.add_clause([&clause[..], &[!guard]].concat());
        }
        let ids = (0..self.random.usize(..3))
            .map(|_| self.add_random_weight_constraint(guard, &variables))
            .collect();
        self.guards.push((guard, ids));
    }

    fn retire_oldest_guard(&mut self) {
        if !self.guards.is_empty() {
            let (guard, ids) = self.guards.remove(0);
            self.add_clause(vec![!guard]);
            // The engine must cope with a constraint that is left behind or removed twice.
            let count = self.random.usize(..3);
            ids.repeat(count).into_iter().for_each(|id| self.engine.remove_weight_constraint(id));
        }
    }

    fn recycle(&mut self) {
        // A guard need not be false yet, since making it false would extend any model.
        if self.random.bool() {
            (0..self.guards.len()).for_each(|_| self.retire_oldest_guard());
        }
        let dead = std::mem::take(&mut self.temporary);
        self.engine.recycle(|variable| dead.contains(&variable));
        let is_live = |lit: &Lit| !dead.contains(&lit.variable());
        self.formula.clauses.retain(|clause| clause.iter().all(is_live));
        self.formula
            .weight_constraints
            .retain(|of| is_live(&of.guard) && of.terms.iter().all(|term| is_live(&term.0)));
        self.guards.clear();
        self.free.extend(dead);
    }

    /// Returns whether there is a model.
    fn solve(&mut self) -> bool {
        let mut assumptions =
            Vec::from_iter(self.guards.iter().map(|guard| guard.0).filter(|_| self.random.bool()));
        let count = self.random.usize(..5);
        assumptions.extend(random_lits(&mut self.random, &self.live, count));
        let is_satisfiable = self.formula.solve_and_check(&mut self.engine, &assumptions).is_none();
        let branch = is_satisfiable.then(|| Vec::from_iter(self.engine.branch()));
        match self.engine.implied(&assumptions).unwrap().map(<[Lit]>::to_vec) {
            None => assert!(!is_satisfiable),
            Some(implied) => {
                assert!(assumptions.iter().all(|lit| implied.contains(lit)));
                assert!(branch.is_none_or(|branch| self.engine.branch().eq(branch)));
                assumptions.push(!self.random.choice(implied).unwrap());
                assert!(!self.formula.is_satisfiable(&assumptions));
            }
        }
        let lit = Lit::new(self.random.usize(..self.formula.variables), self.random.bool());
        assert!(
            self.engine.root_value(lit).is_none_or(|value| !self.formula.is_satisfiable(&[lit.is(!value)]))
        );
        is_satisfiable
    }

    /// Adds a pigeonhole problem with three pigeons and three holes, over new temporary or live variables.
    fn add_pigeons(&mut self) {
        let is_temporary = self.random.bool();
        let pigeons = [(); 3].map(|()| [(); 3].map(|()| self.fresh(is_temporary)));
        pigeons.iter().for_each(|pigeon| self.add_clause(pigeon.to_vec()));
        for hole in 0..3 {
            self.add_weight_constraint(Lit::TRUE, pigeons.map(|pigeon| (pigeon[hole], 1)).into(), 1);
        }
    }
}

#[test]
fn native_engine_stays_right_while_constraints_and_variables_come_and_go() {
    let (mut random, counters, events) = (Rng::with_seed(1), Counters::enabled(), Events::default());
    let (mut answers, mut reused, mut matchings) = ([0, 0], 0, 0);
    for round in 0..700 {
        let mut session = Session {
            engine: eager_native(&mut random, &counters),
            random: random.fork(),
            formula: Formula::new(1),
            live: Vec::new(),
            temporary: Vec::new(),
            guards: Vec::new(),
            free: Vec::new(),
            reused: 0,
        };
        (0..random.usize(4..9)).for_each(|_| _ = session.fresh(false));
        if round % 10 == 0 {
            session.add_pigeons();
        }
        for _ in 0..60 {
            let (has_room, live) = (session.live.len() + session.temporary.len() < 18, session.live.clone());
            match random.u32(..24) {
                0..=4 => session.add_clause(random_clause(&mut random, &live)),
                5 if has_room => _ = session.fresh(false),
                6 | 7 if has_room => session.define(),
                8 | 9 if session.temporary.len() < 12 => session.add_guarded_constraints(),
                10 => session.retire_oldest_guard(),
                11 | 12 => session.recycle(),
                13..=15 => session.engine.eliminate(),
                16 => matchings += usize::from(session.engine.find_matching()),
                17 if round % 3 == 0 => {
                    let clauses = random_clauses(&mut random, &live, 2);
                    session.formula.clauses.extend(clauses.clone());
                    match random.u32(..3) {
                        0 => session.engine.connect_theory(ClauseTheory::new(
                            clauses,
                            0.0,
                            &mut random,
                            &events,
                        )),
                        _ => session.engine.connect(Box::new(ClausePropagator::new(clauses))),
                    }
                }
                18 if round % 4 == 0 => _ = session.add_random_weight_constraint(Lit::TRUE, &live),
                _ => answers[usize::from(session.solve())] += 1,
            }
        }
        reused += session.reused;
    }
    assert!(answers.iter().all(|&count| count > 2000) && reused > 2000, "{answers:?}, {reused}");
    assert!(matchings > 30 && events.lock().unwrap().len() > 4, "{matchings}, {events:?}");
    for counter in [Counter::Restarts, Counter::Reductions, Counter::Eliminated, Counter::MatchingConflicts] {
        assert!(counters.get(counter) > 0, "{counter:?}");
    }
}

#[test]
fn every_engine_gives_right_answers_and_cores_as_variables_and_clauses_are_added() {
    let mut random = Rng::with_seed(2);
    let constructors: &[fn() -> Box<dyn Engine>] = &[
        || Box::new(Varisat::new(None, Arc::new(|| false))),
        || Box::new(Native::new(Arc::new(|| false))),
        #[cfg(feature = "cadical")]
        || Box::new(loopsat_sat::Cadical::new(0, Arc::new(|| false))),
    ];
    for constructor in constructors {
        let mut smaller_cores = 0;
        for _ in 0..600 {
            let (mut engine, mut formula) = (constructor(), Formula::new(random.usize(2..8)));
            engine.reserve(1);
            engine.add_clause(&[Lit::TRUE]);
            for _ in 0..30 {
                formula.variables += usize::from(random.u32(..4) == 0);
                engine.reserve(formula.variables);
                let (variables, length) = (Vec::from_iter(1..formula.variables), random.usize(1..12).min(3));
                for _ in 0..random.usize(..2) {
                    formula.clauses.push(random_lits(&mut random, &variables, length));
                    engine.add_clause(formula.clauses.last().unwrap());
                }
                let assumptions = random_assumptions(&mut random, formula.variables);
                let core = formula.solve_and_check(&mut *engine, &assumptions);
                smaller_cores +=
                    usize::from(core.is_some_and(|core| (2..assumptions.len()).contains(&core.len())));
            }
            // An engine may move to another thread between calls.
            std::thread::spawn(move || formula.solve_and_check(&mut *engine, &[])).join().unwrap();
        }
        assert!(smaller_cores > 300, "only {smaller_cores} cores left an assumption out");
    }
}
