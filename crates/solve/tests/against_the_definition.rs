//! Every engine returns exactly the models that the plain definitions give, on random ground programs.

mod common;

use std::collections::BTreeSet;

use common::true_atoms;
use fastrand::Rng;
use loopsat_program::Program;
use loopsat_semantics::{Interpretation, is_classical_model, is_stable_model, is_supported_model, models};
use loopsat_solve::{Backend, Engines, Options, Search, Semantics, Statistics};
use loopsat_testing::{Shape, larger, listing, random_program, small, with_random_edges};

fn solve(
    program: &Program,
    backend: Backend,
    semantics: Semantics,
) -> (BTreeSet<Interpretation>, Statistics) {
    let options =
        Options { engines: Engines { backend, ..Engines::default() }, semantics, ..Options::default() };
    let mut search = Search::new(program, &options, None).unwrap();
    let mut found = BTreeSet::new();
    let mut was_exhausted = false;
    while search.step().unwrap() {
        let is_new = found.insert(true_atoms(program, &search));
        assert!(is_new && !was_exhausted, "{backend:?} goes on too long for\n{}", listing(program));
        was_exhausted = search.is_exhausted();
    }
    assert!(search.is_exhausted());
    (found, search.statistics())
}

/// Checks each engine, and returns how many programs needed a loop formula and how many were not tight.
fn check(seed: u64, programs: usize, make: impl Fn(&mut Rng) -> Program) -> (usize, usize) {
    let mut random = Rng::with_seed(seed);
    let (mut refined, mut loose) = (0, 0);
    for number in 0..programs {
        let program = make(&mut random);
        let (stable, supported) = (models(&program, is_stable_model), models(&program, is_supported_model));
        for &backend in Backend::ALL {
            let (found, _) = solve(&program, backend, Semantics::Supported);
            assert_eq!(found, supported, "supported models by {backend:?} of\n{}", listing(&program));
            let (found, statistics) = solve(&program, backend, Semantics::Stable);
            assert_eq!(found, stable, "stable models by {backend:?} of\n{}", listing(&program));
            if backend == Backend::Varisat {
                assert!(!program.edges.is_empty() || (statistics.loop_formulas > 0) == (stable != supported));
                refined += usize::from(statistics.loop_formulas > 0);
                loose += usize::from(!statistics.is_tight);
            }
            if number % 5 == 0 {
                let (found, _) = solve(&program, backend, Semantics::Classical);
                assert_eq!(
                    found,
                    models(&program, is_classical_model),
                    "{backend:?} on\n{}",
                    listing(&program)
                );
            }
        }
    }
    (refined, loose)
}

fn check_small(seed: u64, programs: usize, shape: impl Fn(&mut Rng) -> Shape) -> (usize, usize) {
    check(seed, programs, |random| {
        let shape = shape(random);
        random_program(random, &shape)
    })
}

#[test]
fn tight_programs_need_no_loop_formula() {
    assert_eq!(check_small(1, 500, |random| small(random, true, 3)), (0, 0));
}

#[test]
fn programs_with_loops_choices_and_weights_have_their_stable_models() {
    let (refined, _) = check_small(2, 1500, |random| small(random, false, 1));
    assert!(refined > 200, "{refined} refined");
}

#[test]
fn disjunctions_with_head_cycles_have_their_minimal_models() {
    let (refined, _) = check_small(3, 2000, |random| small(random, false, 4));
    assert!(refined > 200, "{refined} refined");
}

#[test]
fn long_disjunctions_are_shifted_too() {
    let shape =
        |random: &mut Rng| Shape { atoms: 10, rules: 10, is_tight: random.bool(), longest_disjunction: 60 };
    assert!(check_small(4, 40, shape).1 > 5);
}

#[test]
fn edges_have_no_cycle_under_any_semantics() {
    let (refined, _) = check(6, 500, |random| {
        let shape = small(random, true, 2);
        let program = random_program(random, &shape);
        with_random_edges(random, program)
    });
    assert!(refined > 50, "{refined} refined");
}

/// Too large for brute force, but large enough for the engines to backjump and restart.
#[test]
fn engines_agree_on_larger_programs_and_find_only_stable_models() {
    let mut random = Rng::with_seed(5);
    let mut total = 0;
    for _ in 0..300 {
        let shape = larger(&mut random, 1);
        let program = random_program(&mut random, &shape);
        let (expected, _) = solve(&program, Backend::Varisat, Semantics::Stable);
        assert!(expected.iter().all(|model| is_stable_model(&program, model)), "{}", listing(&program));
        for &backend in Backend::ALL {
            let (found, statistics) = solve(&program, backend, Semantics::Stable);
            assert_eq!(found, expected, "{backend:?} on\n{}", listing(&program));
            if backend.name() == "cadical" {
                assert_eq!(
                    statistics.candidates,
                    found.len() as u64,
                    "the propagator missed a loop of\n{}",
                    listing(&program)
                );
            }
        }
        total += expected.len();
    }
    assert!(total > 1000, "only {total} models");
}
