//! Derivations and odd loops, against their definitions.

#[expect(dead_code)]
mod common;

use std::collections::BTreeSet;

use fastrand::Rng;
use loopsat_program::{Atom, HeadKind, Program};
use loopsat_semantics::{Derivation, Index, is_stable_model, models, rules_in_odd_loops};
use loopsat_testing::{listing, random_program, restricted, small};

fn programs() -> impl Iterator<Item = Program> {
    let mut random = Rng::with_seed(11);
    (0..1500).map(move |_| {
        let shape = small(&mut random, false, 3);
        random_program(&mut random, &shape)
    })
}

#[test]
fn each_true_atom_follows_from_earlier_ones() {
    for program in programs() {
        let index = Index::new(&program);
        for model in models(&program, is_stable_model) {
            let derivation = Derivation::new(&index, &common::bits(&program, &model));
            for atom in program.atoms() {
                assert_eq!(derivation.rule(atom).is_some(), model.contains(&atom), "{}", listing(&program));
                let Some(rule) = derivation.rule(atom).map(|number| program.rule(number)) else { continue };
                let (bound, weights) = match rule.body {
                    loopsat_program::Body::Weight { bound, weights, .. } => (bound, weights.to_vec()),
                    plain => (plain.literals().len() as i64, vec![1; plain.literals().len()]),
                };
                let known =
                    rule.body.literals().iter().zip(weights).filter(|(of, _)| match of.is_positive() {
                        true => derivation.precedes(of.atom(), atom),
                        false => !model.contains(&of.atom()),
                    });
                let sum: i64 = known.map(|(_, weight)| weight).sum();
                assert!(rule.head.contains(&atom) && sum >= bound, "{}", listing(&program));
            }
        }
    }
}

/// The atoms that the rule with this number depends on in one step, each with whether that is through `not`.
fn steps(program: &Program, number: usize) -> Vec<(Atom, bool)> {
    let rule = program.rule(number);
    let rivals = rule.head.iter().filter(|_| rule.head.len() > 1).map(|&atom| (atom, false));
    let body = rule.body.literals().iter().map(|of| (of.atom(), !of.is_positive()));
    rivals.chain(body).filter(|_| rule.kind == HeadKind::Disjunction).collect()
}

#[test]
fn rule_is_in_an_odd_loop_if_it_reaches_itself_through_an_odd_number_of_negations() {
    for program in programs() {
        let rules = 0..program.rules().len();
        let is_odd = |&start: &usize| {
            let (mut seen, mut due) = (BTreeSet::new(), vec![(start, false)]);
            while let Some((rule, parity)) = due.pop() {
                for (atom, flips) in steps(&program, rule) {
                    let next = rules.clone().filter(|&of| program.rule(of).head.contains(&atom));
                    due.extend(next.map(|of| (of, parity != flips)).filter(|&state| seen.insert(state)));
                }
            }
            seen.contains(&(start, true))
        };
        let odd = rules_in_odd_loops(&program);
        assert_eq!(odd, Vec::from_iter(rules.clone().filter(is_odd)), "{}", listing(&program));
        let rest = restricted(&program, |rule| !odd.contains(&rule) && !program.rule(rule).is_constraint());
        assert!(!models(&rest, is_stable_model).is_empty(), "{}", listing(&program));
    }
}
