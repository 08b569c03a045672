//! Tightness, loops, loop formulas and the completion, against the definitions and their theorems.

mod common;

use std::collections::BTreeSet;

use common::{bits, subsets};
use fastrand::Rng;
use loopsat_program::{Atom, HeadKind, Program};
use loopsat_semantics::*;
use loopsat_testing::{is_loop, is_unfounded, listing, random_program, reached, small};

fn for_programs(count: usize, test: impl Fn(&Program, &Unfolding)) {
    let mut random = Rng::with_seed(1);
    for round in 0..count {
        let shape = small(&mut random, round % 5 == 0, 1 + round % 3);
        let program = random_program(&mut random, &shape);
        test(&program, &Unfolding::new(&Index::new(&program)));
    }
}

/// Raises the stratum of each head until all rules are satisfied. If that does not end, there is no stratification.
fn is_stratified(program: &Program) -> bool {
    let mut strata = vec![0; program.atoms().len()];
    while strata.iter().all(|&stratum| stratum <= strata.len()) {
        let before = strata.clone();
        for rule in program.rules() {
            let body = rule
                .body
                .literals()
                .iter()
                .map(|of| strata[of.atom().index()] + usize::from(!of.is_positive()));
            let head =
                rule.head.iter().map(|of| strata[of.index()] + usize::from(rule.kind == HeadKind::Choice));
            let least = body.chain(head).max().unwrap_or(0);
            rule.head.iter().for_each(|atom| strata[atom.index()] = least);
        }
        if strata == before {
            return true;
        }
    }
    false
}

#[test]
fn classes_and_loops_are_those_of_the_definitions() {
    for_programs(1500, |program, unfolding| {
        let structure = Structure::new(unfolding);
        let loops: BTreeSet<_> = subsets(program).filter(|atoms| is_loop(program, atoms)).collect();
        let (found, is_whole) = structure.loops(loops.len());
        assert_eq!(found.into_iter().map(Interpretation::from_iter).collect::<BTreeSet<_>>(), loops);
        assert!(is_whole && (loops.is_empty() || !structure.loops(loops.len() - 1).1));
        assert_eq!(structure.is_tight(), loops.is_empty());

        let largest =
            loops.iter().filter(|one| loops.iter().all(|other| other == *one || !one.is_subset(other)));
        let components = structure.components.iter().map(|atoms| atoms.iter().copied().collect());
        assert_eq!(components.collect::<BTreeSet<_>>(), largest.cloned().collect());

        let all = program.atoms().collect();
        let reaches = |from: Atom, to: &Atom| reached(program, from, &all).contains(to);
        let head_cycle = program.rules().position(|rule| {
            let is_cycle = |a: &Atom| rule.head.iter().any(|b| a != b && reaches(*a, b) && reaches(*b, a));
            rule.kind == HeadKind::Disjunction && rule.head.iter().any(is_cycle)
        });
        assert_eq!(structure.head_cycle(), head_cycle);
        assert_eq!(structure.negative_cycle().is_none(), is_stratified(program), "{}", listing(program));
    });
}

#[test]
fn supported_models_that_satisfy_all_loop_formulas_are_the_stable_ones() {
    for_programs(1500, |program, unfolding| {
        let (loops, _) = Structure::new(unfolding).loops(usize::MAX);
        for set in models(program, is_supported_model) {
            let mut satisfies_all = true;
            for atoms in &loops {
                let supports = unfolding.external_supports(atoms);
                let is_founded = supports.iter().any(|support| support.condition.holds(&bits(program, &set)));
                assert_eq!(is_founded, !is_unfounded(program, &set, &atoms.iter().copied().collect()));
                satisfies_all &= is_founded || !atoms.iter().any(|atom| set.contains(atom));
            }
            assert_eq!(satisfies_all, is_stable_model(program, &set), "{}{set:?}", listing(program));
        }
    });
}

#[test]
fn the_nogoods_have_one_solution_for_each_supported_model() {
    for_programs(600, |program, unfolding| {
        let completion = Completion::new(unfolding, program.atoms());
        let nogoods: Vec<_> = completion.nogoods().flatten().collect();
        for set in subsets(program) {
            let atoms = bits(program, &set);
            let is_solution = |flipped: Option<usize>| {
                let holds = |&(value, subject): &Entry| match subject {
                    Subject::Atom(atom) => value == atoms[atom.index()],
                    Subject::Formula(formula) => value == formula.holds(&atoms),
                    Subject::Body(body) => {
                        value == (completion.bodies[body].holds(&atoms) != (flipped == Some(body)))
                    }
                };
                !nogoods.iter().any(|nogood| nogood.iter().all(holds))
            };
            assert_eq!(is_solution(None), is_supported_model(program, &set), "{}{set:?}", listing(program));
            assert!(!is_solution(None) || (0..completion.bodies.len()).all(|body| !is_solution(Some(body))));
        }
    });
}
