//! Every engine returns exactly the models that the plain definitions give, on random ground programs.

use std::collections::BTreeSet;

use fastrand::Rng;
use loopsat_program::{Atom, HeadKind, Literal, Origin, Program, text};
use loopsat_semantics::{Interpretation, is_stable_model, is_supported_model, models};
use loopsat_solve::{Backend, Options, Search, Semantics, Statistics, Step};

struct Shape {
    atoms: usize,
    rules: usize,
    /// Positive body atoms come before the head atoms.
    is_tight: bool,
    longest_disjunction: usize,
}

fn random_program(random: &mut Rng, shape: &Shape) -> Program {
    let mut program = Program::default();
    let atoms: Vec<Atom> = (0..shape.atoms).map(|_| program.add_atom(None)).collect();
    let negative_share = random.f64() * 0.6;
    for _ in 0..shape.rules {
        let (kind, length) = match random.u32(..20) {
            0 => (HeadKind::Disjunction, 0),
            1..5 => (HeadKind::Choice, random.usize(0..=3)),
            5..8 => (HeadKind::Disjunction, random.usize(1..=shape.longest_disjunction)),
            _ => (HeadKind::Disjunction, 1),
        };
        let head: Vec<Atom> = (0..length).map(|_| atoms[random.usize(..atoms.len())]).collect();
        let literal = |random: &mut Rng| -> Literal {
            let atom = atoms[random.usize(..atoms.len())];
            let is_forbidden = shape.is_tight && head.iter().any(|&head| head <= atom);
            if is_forbidden || random.f64() < negative_share { atom.negative() } else { atom.positive() }
        };
        if random.u32(..4) == 0 {
            let heaviest = [1, 4][random.usize(..2)];
            let terms: Vec<_> =
                (0..random.usize(0..=5)).map(|_| (literal(random), random.i64(1..=heaviest))).collect();
            let bound = random.i64(0..=terms.iter().map(|term| term.1).sum::<i64>() + 1);
            program.add_weight_rule(kind, &head, bound, &terms, Origin::default()).unwrap();
        } else {
            let shortest = usize::from(kind == HeadKind::Disjunction && length < 2 && random.u32(..8) > 0);
            let body: Vec<_> = (0..random.usize(shortest..=2 + shortest)).map(|_| literal(random)).collect();
            program.add_rule(kind, &head, &body, Origin::default());
        }
    }
    program
}

fn listing(program: &Program) -> String {
    let mut out = Vec::new();
    text::write(program, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// `None` if the program has a head cycle.
fn solve(
    program: &Program,
    backend: Backend,
    semantics: Semantics,
) -> Option<(BTreeSet<Interpretation>, Statistics)> {
    let mut search = Search::new(program, Options { backend, semantics, ..Options::default() }).ok()?;
    let mut found = BTreeSet::new();
    let mut was_exhausted = false;
    while search.step() == Step::Model {
        let is_new = found.insert(program.atoms().filter(|atom| search.holds(atom.positive())).collect());
        assert!(is_new && !was_exhausted, "{backend:?} goes on too long for\n{}", listing(program));
        was_exhausted = search.is_exhausted();
    }
    assert!(search.is_exhausted());
    Some((found, search.statistics()))
}

/// Checks each engine, and returns how many programs needed a loop formula and how many had a head cycle.
fn check_small(seed: u64, programs: usize, shape: impl Fn(&mut Rng) -> Shape) -> (usize, usize) {
    let mut random = Rng::with_seed(seed);
    let (mut refined, mut refused) = (0, 0);
    for _ in 0..programs {
        let shape = shape(&mut random);
        let program = random_program(&mut random, &shape);
        let (stable, supported) = (models(&program, is_stable_model), models(&program, is_supported_model));
        for &backend in Backend::ALL {
            let (found, _) = solve(&program, backend, Semantics::Supported).unwrap();
            assert_eq!(found, supported, "supported models by {backend:?} of\n{}", listing(&program));
            let Some((found, statistics)) = solve(&program, backend, Semantics::Stable) else {
                refused += usize::from(backend == Backend::Auto);
                continue;
            };
            assert_eq!(found, stable, "stable models by {backend:?} of\n{}", listing(&program));
            assert!(statistics.is_tight || !shape.is_tight);
            assert_eq!(
                statistics.loop_formulas > 0 && backend == Backend::Varisat,
                stable != supported && backend == Backend::Varisat
            );
            refined += usize::from(backend == Backend::Varisat && statistics.loop_formulas > 0);
        }
    }
    (refined, refused)
}

fn small(random: &mut Rng, is_tight: bool, longest_disjunction: usize) -> Shape {
    let atoms = random.usize(1..=8);
    Shape { atoms, rules: random.usize(0..=3 * atoms), is_tight, longest_disjunction }
}

#[test]
fn tight_programs_need_no_loop_formula() {
    assert_eq!(check_small(1, 500, |random| small(random, true, 3)), (0, 0));
}

#[test]
fn programs_with_loops_choices_and_weights_have_their_stable_models() {
    let (refined, refused) = check_small(2, 2000, |random| small(random, false, 1));
    assert!(refined > 300 && refused == 0, "{refined} refined, {refused} refused");
}

#[test]
fn disjunction_is_shifted_or_refused() {
    let (refined, refused) = check_small(3, 1000, |random| small(random, false, 3));
    assert!(refined > 100 && (50..500).contains(&refused), "{refined} refined, {refused} refused");
}

#[test]
fn long_disjunctions_are_shifted_too() {
    let (_, refused) =
        check_small(4, 30, |_| Shape { atoms: 10, rules: 8, is_tight: true, longest_disjunction: 60 });
    assert_eq!(refused, 0);
}

/// Too large for brute force, but large enough for the engines to backjump and restart.
#[test]
fn engines_agree_on_larger_programs_and_find_only_stable_models() {
    let mut random = Rng::with_seed(5);
    let mut total = 0;
    for _ in 0..300 {
        let atoms = random.usize(12..=22);
        let shape = Shape {
            atoms,
            rules: random.usize(2 * atoms..=4 * atoms),
            is_tight: false,
            longest_disjunction: 1,
        };
        let program = random_program(&mut random, &shape);
        let (expected, _) = solve(&program, Backend::Varisat, Semantics::Stable).unwrap();
        assert!(expected.iter().all(|model| is_stable_model(&program, model)), "{}", listing(&program));
        for &backend in Backend::ALL {
            let (found, statistics) = solve(&program, backend, Semantics::Stable).unwrap();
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
