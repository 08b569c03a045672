//! The checker's verdicts and reasons, against the plain definitions, on every subset of random programs.

mod common;

use common::{bits, subsets};
use fastrand::Rng;
use loopsat_program::{Atom, HeadKind, Origin, Program};
use loopsat_semantics::*;
use loopsat_testing::{Shape, is_loop, is_unfounded, listing, random_program, small, with_random_edges};

fn assert_reason(program: &Program, set: &Interpretation, verdict: &Verdict) {
    match verdict {
        Verdict::Violates(numbers) => {
            let violated = program.rules().enumerate().filter(|(_, rule)| {
                rule.kind == HeadKind::Disjunction
                    && holds(rule.body, set)
                    && rule.head.iter().all(|atom| !set.contains(atom))
            });
            assert_eq!(*numbers, Vec::from_iter(violated.map(|rule| rule.0)));
        }
        Verdict::HasCycleOfEdges => assert!(!is_acyclic(program, set)),
        Verdict::Unsupported(atoms) => {
            let unsupported =
                set.iter().filter(|&&atom| !program.rules().any(|rule| supports(rule, atom, set)));
            assert_eq!(*atoms, Vec::from_iter(unsupported.copied()));
        }
        Verdict::Unfounded(loops) => {
            for atoms in loops.iter().map(|atoms| Interpretation::from_iter(atoms.iter().copied())) {
                assert!(atoms.is_subset(set) && is_loop(program, &atoms), "{}{atoms:?}", listing(program));
                assert!(is_unfounded(program, set, &atoms), "{}{set:?} {atoms:?}", listing(program));
            }
        }
        Verdict::Stable => {}
    }
}

/// Returns how many supported models are not stable.
fn assert_verdicts(program: &Program) -> usize {
    let index = Index::new(program);
    let (mut checker, mut unfounded) = (Checker::new(&index), 0);
    for set in subsets(program) {
        let verdict = checker.check(&bits(program, &set));
        let levels =
            [is_classical_model, is_supported_model, is_stable_model].map(|test| test(program, &set));
        assert_eq!(verdict.levels(), levels, "{}{set:?}", listing(program));
        assert!(levels.is_sorted_by(|weaker, stronger| weaker >= stronger));
        assert_reason(program, &set, &verdict);
        unfounded += usize::from(levels == [true, true, false]);
    }
    unfounded
}

#[test]
fn verdicts_and_reasons_are_those_of_the_definitions() {
    let (mut random, mut unfounded) = (Rng::with_seed(1), 0);
    for round in 0..3000 {
        let shape = small(&mut random, false, 1 + round % 4);
        let program = random_program(&mut random, &shape);
        unfounded +=
            assert_verdicts(&if round % 7 == 0 { with_random_edges(&mut random, program) } else { program });
    }
    assert!(unfounded > 500, "{unfounded}");
}

#[test]
fn head_cycles_are_searched_exactly() {
    let (mut random, mut unfounded) = (Rng::with_seed(2), 0);
    for _ in 0..4000 {
        let shape = Shape { atoms: 5, rules: random.usize(..5), is_tight: false, longest_disjunction: 3 };
        let mut program = random_program(&mut random, &shape);
        for _ in 0..random.usize(4..10) {
            let [a, b, c, d] = [(); 4].map(|()| Atom::new(random.usize(..5)));
            let head = &[a, b][..random.usize(1..=2)];
            let terms = [b, c, d].map(|atom| (atom.positive(), random.i64(0..3)));
            program
                .add_weight_rule(HeadKind::Disjunction, head, random.i64(0..3), &terms, Origin::default())
                .unwrap();
        }
        unfounded += assert_verdicts(&program);
    }
    assert!(unfounded > 500, "{unfounded}");
}

#[test]
fn a_tight_program_has_no_unfounded_supported_model() {
    let mut random = Rng::with_seed(3);
    for _ in 0..500 {
        let shape = small(&mut random, true, 3);
        assert_eq!(assert_verdicts(&random_program(&mut random, &shape)), 0);
    }
}

#[test]
fn a_loop_above_another_is_reported_if_it_is_unfounded_by_itself() {
    let mut program = Program::default();
    let [a, b, c] = [(); 3].map(|()| program.add_atom(None));
    for (head, body) in [(a, &[a][..]), (b, &[b, a]), (c, &[c]), (c, &[a])] {
        let body = Vec::from_iter(body.iter().map(|atom| atom.positive()));
        program.add_rule(HeadKind::Disjunction, &[head], &body, Origin::default());
    }
    assert_eq!(
        Checker::new(&Index::new(&program)).check(&[true; 3]),
        Verdict::Unfounded(vec![vec![a], vec![b]])
    );
}
