//! Tests of what the public interface does not show: how much memory a long-lived engine holds, and what it restores.

use std::sync::Arc;

use fastrand::Rng;

use super::{Exchange, Native, Status};
use crate::{Assignment, Counter, Counters, Engine, Lit, Outcome, Varisat, WeightConstraint};

const VARIABLES: usize = 80;

fn random_lits(random: &mut Rng, count: usize) -> Vec<Lit> {
    let variables = random.choose_multiple(1..VARIABLES, count).into_iter();
    variables.map(|variable| Lit::new(variable, random.bool())).collect()
}

fn solve(engine: &mut dyn Engine, assumptions: &[Lit]) -> Outcome {
    engine.solve(assumptions, &mut Assignment(Vec::new())).unwrap()
}

/// A satisfiable formula on which each call has only a few conflicts.
fn engine_with_easy_formula(random: &mut Rng, clauses: usize) -> Native {
    let mut engine = Native::new(Arc::new(|| false));
    engine.reserve(VARIABLES);
    (0..clauses).for_each(|_| engine.add_clause(&random_lits(random, 3)));
    engine
}

/// Solves with some constraints under a new guard, and retracts them.
fn solve_with_guard(engine: &mut Native, random: &mut Rng, guard: Lit) {
    engine.reserve(guard.variable() + 1);
    (0..5).for_each(|_| engine.add_clause(&[&random_lits(random, 3)[..], &[!guard]].concat()));
    let ids = [(); 2].map(|()| {
        let terms = random_lits(random, 10).into_iter().map(|lit| (lit, 1)).collect();
        engine.add_weight_constraint(&WeightConstraint { guard, terms, bound: 8 })
    });
    assert_eq!(solve(engine, &[guard]), Outcome::Satisfiable);
    engine.add_clause(&[!guard]);
    ids.into_iter().for_each(|id| engine.remove_weight_constraint(id));
}

#[test]
fn retracted_constraints_are_cleaned_up_without_any_restart() {
    let (mut random, counters) = (Rng::with_seed(1), Counters::enabled());
    let mut engine = engine_with_easy_formula(&mut random, 40);
    engine.set_counters(&counters);
    // The restart interval counts conflicts across calls, and setting the mode resets it.
    for call in 0..3000 {
        engine.set_mode(super::SearchMode::LIGHTWEIGHT);
        solve_with_guard(&mut engine, &mut random, Lit::new(VARIABLES + call, true));
        // Without cleaning there would be 35 words and 11 terms for each call. The guards still take room.
        assert!(engine.clauses.words.len() + engine.weight_constraints.size() < 5000 + 4 * call);
    }
    assert_eq!(counters.get(Counter::Restarts), 0);
}

#[test]
fn memory_stays_flat_when_guards_are_recycled() {
    let mut random = Rng::with_seed(2);
    let mut engine = engine_with_easy_formula(&mut random, 40);
    let size = |engine: &Native| {
        let clauses = engine.clauses.words.len() + engine.clauses.watches.all.len();
        clauses + engine.weight_constraints.size() + engine.trail.lits.len()
    };
    let initial = size(&engine);
    for _ in 0..100 {
        (0..20).for_each(|call| solve_with_guard(&mut engine, &mut random, Lit::new(VARIABLES + call, true)));
        engine.recycle(|variable| variable >= VARIABLES);
        assert!(size(&engine) < 2 * initial && engine.weight_constraints.size() == 0);
        assert_eq!(engine.root_value(Lit::new(VARIABLES, true)), None);
    }
}

#[test]
fn learnt_clauses_do_not_accumulate_over_easy_calls() {
    let mut random = Rng::with_seed(3);
    let mut engine = engine_with_easy_formula(&mut random, 250);
    engine.halve_thresholds(4);
    let mut most = 0;
    for _ in 0..10_000 {
        solve(&mut engine, &random_lits(&mut random, 10));
        most = most.max(engine.clauses.from(engine.first_learnt).count());
    }
    assert!(engine.conflicts > 5_000 && most < 1_500, "{most} clauses after {} conflicts", engine.conflicts);
}

#[test]
fn permanent_clauses_move_out_of_the_learnt_ones_and_answers_stay_right() {
    let (mut random, mut moves) = (Rng::with_seed(4), 0);
    for _ in 0..10 {
        let mut engine = engine_with_easy_formula(&mut random, 0);
        let mut reference = Varisat::new(None, Arc::new(|| false));
        engine.halve_thresholds(14);
        for _ in 0..340 {
            let clause = random_lits(&mut random, 3);
            engine.add_clause(&clause);
            reference.add_clause(&clause);
            let (assumptions, before) = (random_lits(&mut random, 3), engine.first_learnt);
            assert_eq!(solve(&mut engine, &assumptions), solve(&mut reference, &assumptions));
            moves += usize::from(engine.first_learnt > before);
        }
    }
    assert!(moves > 100, "only {moves} moves");
}

#[test]
fn only_the_needed_variables_are_restored_and_elimination_runs_again() {
    let mut engine = Native::new(Arc::new(|| false));
    let [a, b, c, d, left, right] = [1, 2, 3, 4, 5, 6].map(|variable| Lit::new(variable, true));
    engine.reserve(7);
    (1..=4).for_each(|variable| engine.freeze(variable));
    [[a, left], [b, !left], [c, right], [d, !right]].iter().for_each(|clause| engine.add_clause(clause));
    let eliminated =
        |engine: &Native| [left, right].map(|lit| engine.statuses[lit.variable()] == Status::Eliminated);
    engine.eliminate();
    assert_eq!(eliminated(&engine), [true, true]);
    engine.add_clause(&[c, left]);
    assert_eq!(eliminated(&engine), [false, true]);
    engine.eliminate();
    assert_eq!(eliminated(&engine), [true, true]);
    engine.freeze(right.variable());
    engine.eliminate();
    assert_eq!(eliminated(&engine), [true, false]);
}

#[test]
fn engine_imports_only_while_it_is_in_an_exchange() {
    let (mut engine, counters) = (engine_with_easy_formula(&mut Rng::with_seed(5), 0), Counters::enabled());
    engine.set_counters(&counters);
    engine.halve_thresholds(10);
    for (leaves, imported) in [(true, 0), (false, 1)] {
        let mut ends = Vec::from_iter(Exchange::between(2));
        engine.join_exchange(ends.remove(1));
        ends[0].export(&[Lit::new(1, true)], 1);
        if leaves {
            engine.leave_exchange();
        }
        engine.import_clauses();
        assert_eq!(counters.get(Counter::Imported), imported);
    }
}
