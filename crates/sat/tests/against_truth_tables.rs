//! Formulas and engines against trying every assignment.

mod common;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use common::{models, random_formula};
use fastrand::Rng;
use loopsat_sat::{Assignment, Cnf, Engine, Halt, IsStopped, Lit, Native, Outcome, Varisat};

fn sorted(models: impl IntoIterator<Item = Vec<bool>>) -> Vec<Vec<bool>> {
    let mut models = Vec::from_iter(models);
    models.sort();
    models
}

fn engines(stop: &Arc<AtomicBool>) -> Vec<Box<dyn Engine>> {
    let flag = stop.clone();
    let is_stopped: IsStopped = Arc::new(move || flag.load(Ordering::Relaxed));
    vec![
        Box::new(Varisat::new(None, is_stopped.clone())),
        #[cfg(feature = "cadical")]
        Box::new(loopsat_sat::Cadical::new(0, is_stopped.clone())),
        Box::new(Native::new(is_stopped)),
    ]
}

fn load(engine: &mut dyn Engine, cnf: &Cnf) -> Assignment {
    engine.reserve(cnf.variables());
    cnf.clauses().for_each(|clause| engine.add_clause(clause));
    Assignment(vec![false; cnf.variables()])
}

/// One pigeon more than there are holes.
fn pigeons(holes: usize) -> Cnf {
    let mut cnf = Cnf::default();
    let sits: Vec<Vec<Lit>> = (0..=holes).map(|_| (0..holes).map(|_| cnf.fresh()).collect()).collect();
    for (i, pigeon) in sits.iter().enumerate() {
        cnf.add(pigeon.iter().copied());
        sits[..i].iter().flat_map(|other| pigeon.iter().zip(other)).for_each(|(&a, &b)| cnf.add([!a, !b]));
    }
    cnf
}

#[test]
fn simplification_keeps_each_model_once() {
    let mut random = Rng::with_seed(1);
    for _ in 0..3000 {
        let (clauses, mut cnf) = random_formula(&mut random);
        let variables = cnf.variables();
        let expected = models(variables, clauses.iter().map(Vec::as_slice));
        let renamed = cnf.simplify();
        let original =
            |model: Assignment| (0..variables).map(|i| model.holds(renamed(Lit::new(i, true)))).collect();
        let found = models(cnf.variables(), cnf.clauses()).into_iter().map(original);
        assert_eq!(sorted(found), sorted(expected.into_iter().map(|model| model.0)), "{clauses:?}");
        assert!(cnf.clauses().skip(1).all(|clause| clause.len() != 1), "a unit is left of {clauses:?}");
    }
}

#[test]
fn engines_find_every_model_as_clauses_are_added() {
    let mut random = Rng::with_seed(2);
    for _ in 0..300 {
        let (clauses, cnf) = random_formula(&mut random);
        let expected = sorted(models(cnf.variables(), cnf.clauses()).into_iter().map(|model| model.0));
        for mut engine in engines(&Arc::default()) {
            let (mut model, mut found) = (load(&mut *engine, &cnf), Vec::new());
            while engine.solve(&[], &mut model) == Ok(Outcome::Satisfiable) {
                engine.add_clause(&Vec::from_iter(
                    model.0.iter().enumerate().map(|(i, value)| Lit::new(i, !value)),
                ));
                found.push(model.0.clone());
            }
            assert_eq!(sorted(found), expected, "{clauses:?}");
        }
    }
}

#[test]
fn assumptions_hold_for_one_call() {
    let mut random = Rng::with_seed(3);
    for _ in 0..300 {
        let (clauses, cnf) = random_formula(&mut random);
        let all = models(cnf.variables(), cnf.clauses());
        for mut engine in engines(&Arc::default()) {
            let mut model = load(&mut *engine, &cnf);
            for _ in 0..6 {
                let length = random.usize(0..=4);
                let assumed: Vec<_> =
                    (0..length).map(|_| Lit::new(random.usize(..cnf.variables()), random.bool())).collect();
                let agrees = |model: &Assignment| assumed.iter().all(|&lit| model.holds(lit));
                let is_found = engine.solve(&assumed, &mut model).unwrap() == Outcome::Satisfiable;
                assert_eq!(is_found, all.iter().any(agrees), "{clauses:?} under {assumed:?}");
                assert!(!is_found || agrees(&model) && all.iter().any(|known| known.0 == model.0));
            }
        }
    }
}

#[test]
fn varisat_gives_up_when_its_budget_is_spent() {
    for (budget, expected) in [(Some(10_000), Err(Halt::GaveUp)), (None, Ok(Outcome::Unsatisfiable))] {
        let mut engine = Varisat::new(budget, Arc::new(|| false));
        let mut model = load(&mut engine, &pigeons(7));
        assert_eq!(engine.solve(&[], &mut model), expected);
    }
}

#[test]
fn engines_give_up_when_the_flag_is_raised() {
    let stop = Arc::<AtomicBool>::default();
    for mut engine in engines(&stop) {
        stop.store(false, Ordering::Relaxed);
        let mut model = load(&mut *engine, &pigeons(8));
        stop.store(true, Ordering::Relaxed);
        assert_eq!(engine.solve(&[], &mut model), Err(Halt::GaveUp));
    }
}

#[test]
fn simplification_merges_equivalent_variables_and_repeated_clauses() {
    let mut cnf = Cnf::default();
    let [a, b, c, d, unit] = [(); 5].map(|()| cnf.fresh());
    cnf.define_and(b, [!a, unit].into_iter());
    [vec![unit], vec![!a, c, d], vec![b, c, d]].into_iter().for_each(|clause| cnf.add(clause));
    let renamed = cnf.simplify();
    assert_eq!((renamed(b), renamed(unit)), (!renamed(a), Lit::TRUE));
    assert_eq!(Vec::from_iter(cnf.clauses().skip(1)), [[!a, c, d].map(renamed)]);
}
