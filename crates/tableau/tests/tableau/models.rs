//! What the complete branches are.

use std::collections::BTreeSet;

use fastrand::Rng;
use loopsat_tableau::{Calculus, Cut, Rules, Semantics, Theory};

use crate::common::{Program, fault, models, named, random_rules, tableau};

#[test]
fn complete_branches_of_each_named_calculus_are_the_models_and_the_proof_is_accepted() {
    let (mut random, mut unstable) = (Rng::with_seed(1), 0);
    for round in 0..2000 {
        let program = Program::random(&mut random, 7, round % 2 == 0);
        let (assumed, entries) = program.random_entries(&mut random, if round % 5 == 0 { 2 } else { 0 });
        let agrees = |set| entries.iter().all(|(value, form)| form.holds(set, set) == *value);
        let stable = program.models(|program, set| program.is_stable(set) && agrees(set));
        let supported = program.models(|program, set| program.is_supported(set) && agrees(set));
        unstable += supported.len() - stable.len();
        for (name, _) in Calculus::names() {
            let proof = tableau(&program.text(), named(name), &assumed);
            let expected = if name == "comp" { &supported } else { &stable };
            assert_eq!(&models(&proof), expected, "{proof}");
            assert_eq!(proof["models"].as_array().unwrap().len(), expected.len(), "{proof}");
            assert_eq!((&proof["open"], fault(&proof)), (&0.into(), None), "{proof}");
        }
    }
    assert!(unstable > 300, "{unstable}");
}

#[test]
fn any_calculus_keeps_each_stable_model_and_one_without_gaps_adds_none() {
    let (mut random, mut without_gaps) = (Rng::with_seed(2), 0);
    for round in 0..2500 {
        let program = Program::random(&mut random, 4, round % 2 == 0);
        let calculus = Calculus { rules: random_rules(&mut random), cut: Cut::NAMED[random.usize(..5)].1 };
        let proof = tableau(&program.text(), calculus, "");
        assert_eq!(fault(&proof), None, "{proof}");
        assert!(
            proof["open"] != 0 || models(&proof).is_superset(&program.models(Program::is_stable)),
            "{proof}"
        );
        if let Some(semantics) = calculus.semantics(&Theory::read(&program.text()).unwrap()) {
            let test =
                if semantics == Semantics::Stable { Program::is_stable } else { Program::is_supported };
            assert_eq!((models(&proof), &proof["open"]), (program.models(test), &0.into()), "{proof}");
            without_gaps += 1;
        }
    }
    assert!(without_gaps > 400, "{without_gaps}");
}

/// Every reported gap is real: one of these programs shows it.
#[test]
fn a_calculus_for_normal_programs_is_called_stable_exactly_if_it_is() {
    let witnesses: [(&[&str], &[&[&str]]); 8] = [
        (&["a."], &[&["a"]]),
        (&["a :- b."], &[&[]]),
        (&["a :- a."], &[&[]]),
        (&["a :- not a."], &[]),
        (&["a :- not b.", "b :- not a."], &[&["a"], &["b"]]),
        (&["a :- not b.", "b :- not a.", "c :- a.", "c :- b."], &[&["a", "c"], &["b", "c"]]),
        (&["a.", "b.", "c :- a, b.", "c :- a."], &[&["a", "b", "c"]]),
        (&["a :- b, c.", "a :- not b."], &[&["a"]]),
    ];
    let (basic, theory) = (Vec::from_iter(Rules::BASIC.iter()), Theory::read(&["a."]).unwrap());
    for bits in 0..1 << basic.len() {
        for cut in [Cut::Atoms, Cut::Bodies, Cut::Both] {
            let rules = basic
                .iter()
                .enumerate()
                .filter(|(place, _)| bits >> place & 1 == 1)
                .map(|of| *of.1)
                .collect();
            let calculus = Calculus { rules, cut };
            let is_right = witnesses.iter().all(|(program, stable)| {
                let proof = tableau(program, calculus, "");
                let stable = stable.iter().map(|atoms| atoms.iter().map(|&atom| atom.into()).collect());
                proof["open"] == 0
                    && models(&proof) == BTreeSet::from_iter(stable)
                    && proof["branches"]
                        == proof["contradictory"].as_u64().unwrap() + models(&proof).len() as u64
            });
            let names = Vec::from_iter(rules.iter());
            assert_eq!(calculus.semantics(&theory) == Some(Semantics::Stable), is_right, "{names:?} {cut:?}");
        }
    }
}
