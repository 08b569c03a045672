//! Every engine returns exactly the models that the plain definitions give, on random ground programs.

mod common;

use std::collections::BTreeSet;

use common::{engines, true_atoms};
use fastrand::Rng;
use loopsat_program::{HeadKind, Origin, Program};
use loopsat_semantics::{Interpretation, is_classical_model, is_stable_model, is_supported_model, models};
use loopsat_solve::{Backend, Engines, Options, Search, Semantics, Statistics};
use loopsat_testing::{Shape, larger, listing, random_program, small, with_random_edges};
use loopsat_translate::{Flaw, audit};

fn solve(
    program: &Program,
    engines: &Engines,
    semantics: Semantics,
) -> (BTreeSet<Interpretation>, Statistics) {
    let options = Options { engines: engines.clone(), semantics, ..Options::default() };
    let mut search = Search::new(program, &options, None).unwrap();
    let mut found = BTreeSet::new();
    let mut was_exhausted = false;
    while search.step().unwrap() {
        let is_new = found.insert(true_atoms(program, &search));
        assert!(is_new && !was_exhausted, "{engines:?} goes on too long for\n{}", listing(program));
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
        for engines in &engines() {
            let (found, _) = solve(&program, engines, Semantics::Supported);
            assert_eq!(found, supported, "supported models by {engines:?} of\n{}", listing(&program));
            let (found, statistics) = solve(&program, engines, Semantics::Stable);
            assert_eq!(found, stable, "stable models by {engines:?} of\n{}", listing(&program));
            if engines.backend == Backend::Varisat {
                assert!(!program.edges.is_empty() || (statistics.loop_formulas > 0) == (stable != supported));
                refined += usize::from(statistics.loop_formulas > 0);
                loose += usize::from(!statistics.is_tight);
            }
            if number % 5 == 0 {
                let (found, _) = solve(&program, engines, Semantics::Classical);
                assert_eq!(
                    found,
                    models(&program, is_classical_model),
                    "{engines:?} on\n{}",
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
    let (mut total, varisat) = (0, Engines { backend: Backend::Varisat, ..Engines::default() });
    for _ in 0..300 {
        let shape = larger(&mut random, 1);
        let program = random_program(&mut random, &shape);
        let (expected, _) = solve(&program, &varisat, Semantics::Stable);
        assert!(expected.iter().all(|model| is_stable_model(&program, model)), "{}", listing(&program));
        for engines in &engines() {
            let (found, statistics) = solve(&program, engines, Semantics::Stable);
            assert_eq!(found, expected, "{engines:?} on\n{}", listing(&program));
            if !matches!(engines.backend, Backend::Auto | Backend::Varisat) {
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

/// Here the matching applies, and there are enough models for backtracking to list them.
#[test]
fn engines_agree_on_the_round_trips_of_random_graphs() {
    let (mut random, mut total) = (Rng::with_seed(7), 0);
    for _ in 0..40 {
        let (program, expected) = round_trips(&mut random);
        for engines in &engines() {
            assert_eq!(solve(&program, engines, Semantics::Stable).0.len(), expected, "{engines:?}");
        }
        total += expected;
    }
    assert!(total > 500, "only {total} round trips");
}

/// A program for the Hamiltonian cycles of a random graph, and their number.
fn round_trips(random: &mut Rng) -> (Program, usize) {
    fn count(path: &mut Vec<usize>, edges: &[(usize, usize)], nodes: usize) -> usize {
        let last = path[path.len() - 1];
        let mut found = usize::from(path.len() == nodes && edges.contains(&(last, 0)));
        for &(_, next) in edges.iter().filter(|edge| edge.0 == last) {
            if !path.contains(&next) {
                path.push(next);
                found += count(path, edges, nodes);
                path.pop();
            }
        }
        found
    }

    let (mut program, origin, nodes) = (Program::default(), Origin::default(), random.usize(7..=8));
    let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
    let edges: Vec<_> = pairs.filter(|(from, to)| from != to && random.f64() < 0.55).collect();
    let [reached, taken] =
        [nodes, edges.len()].map(|count| Vec::from_iter((0..count).map(|_| program.add_atom(None))));
    program.add_rule(HeadKind::Choice, &taken, &[], origin);
    for (&(from, to), edge) in edges.iter().zip(&taken) {
        let body = [edge.positive(), reached[from].positive()];
        program.add_rule(
            HeadKind::Disjunction,
            &[reached[to]],
            &body[..if from == 0 { 1 } else { 2 }],
            origin,
        );
    }
    for (node, atom) in reached.iter().enumerate() {
        program.add_rule(HeadKind::Disjunction, &[], &[atom.negative()], origin);
        for is_outgoing in [true, false] {
            let own = edges
                .iter()
                .zip(&taken)
                .filter(|(edge, _)| node == if is_outgoing { edge.0 } else { edge.1 });
            let terms: Vec<_> = own.map(|(_, edge)| (edge.positive(), 1)).collect();
            program.add_weight_rule(HeadKind::Disjunction, &[], 2, &terms, origin).unwrap();
        }
    }
    (program, count(&mut vec![0], &edges, nodes))
}

#[test]
fn audit_passes_exactly_the_models_of_the_completion() {
    let (mut random, mut counts) = (Rng::with_seed(19), [0; 3]);
    for _ in 0..400 {
        let shape = small(&mut random, false, 3);
        let program = random_program(&mut random, &shape);
        for set in models(&program, |_, _| true) {
            let check = |semantics| audit(&program, semantics, |atom| set.contains(&atom));
            let kind = match check(Semantics::Stable) {
                Err(Flaw::Violated(_)) => 0,
                Err(_) => 1,
                Ok(()) => 2,
            };
            let levels = [is_classical_model(&program, &set), is_supported_model(&program, &set)];
            assert_eq!([kind > 0, kind > 1], levels, "{set:?} of\n{}", listing(&program));
            assert_eq!(check(Semantics::Classical).is_ok(), levels[0]);
            counts[kind] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}
