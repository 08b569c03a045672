//! What the verifier refuses.

use std::collections::BTreeSet;

use fastrand::Rng;
use loopsat_tableau::{Calculus, Cut, Rule, Rules, Theory};
use serde_json::{Value, json};

use crate::common::{ATOMS, Program, calculus, entries, fault, named, random_rules, tableau};

fn entry_mut(proof: &mut Value, number: usize) -> &mut Value {
    let nodes = proof["tree"].as_array_mut().unwrap().iter_mut();
    nodes.flat_map(|node| node["entries"].as_array_mut().unwrap()).nth(number - 1).unwrap()
}

/// Changes one thing about an entry.
fn change(entry: &mut Value, program: &Program, random: &mut Rng) {
    let (number, mut premises) =
        (entry["number"].as_u64().unwrap(), entry["premises"].as_array().unwrap().clone());
    match random.u32(..7) {
        0 => entry["sign"] = json!(if entry["sign"] == "T" { "F" } else { "T" }),
        1 => entry["of"] = json!(random.choice(program.variables().into_keys())),
        2 => entry["rule"] = json!(random.choice(Vec::from_iter(Rules::ALL.iter())).unwrap().name(true)),
        3 => entry["program_rule"] = json!(random.usize(1..=program.rules.len())),
        4 => entry["set"] = json!(Vec::from_iter(ATOMS[..program.atoms].iter().filter(|_| random.bool()))),
        kind => {
            random.shuffle(&mut premises);
            premises.pop();
            premises.extend((kind == 5).then(|| json!(random.u64(1..=number))));
            entry["premises"] = premises.into();
        }
    }
}

#[test]
fn step_that_a_stable_model_refutes_is_the_one_that_is_named() {
    let (mut random, mut refuted) = (Rng::with_seed(5), BTreeSet::new());
    for round in 0..2500 {
        let program = Program::random(&mut random, 5, round % 3 == 0);
        let (stable, variables) = (program.sets(Program::is_stable), program.variables());
        let calculus = match Calculus::names().nth(round % 8) {
            Some((name, _)) => named(name),
            None => Calculus { rules: random_rules(&mut random), cut: Cut::All },
        };
        let proof = tableau(&program.text(), calculus, &program.random_entries(&mut random, 1).0);
        let steps = Vec::from_iter(entries(&proof).take(60));
        let is_deduced = |step: &&&Value| !["Cut", "Assume"].contains(&step["rule"].as_str().unwrap());
        for &step in steps.iter().filter(is_deduced) {
            let (number, mut changed) = (step["number"].as_u64().unwrap() as usize, step.clone());
            change(&mut changed, &program, &mut random);
            let holds = |entry: &Value, set| {
                variables[entry["of"].as_str().unwrap()].holds(set, set) == (entry["sign"] == "T")
            };
            let premises = changed["premises"]
                .as_array()
                .unwrap()
                .iter()
                .map(|of| steps[of.as_u64().unwrap() as usize - 1]);
            let is_refuted = |entry: &Value| {
                stable.iter().any(|&set| premises.clone().all(|of| holds(of, set)) && !holds(entry, set))
            };
            if is_refuted(&changed) {
                let mut proof = proof.clone();
                *entry_mut(&mut proof, number) = changed;
                assert_eq!(fault(&proof).and_then(|fault| fault.0), Some(number), "{proof}");
                refuted.insert(step["rule"].to_string());
            }
        }
    }
    // Each rule, the ten second names, and the axiom.
    assert_eq!(refuted.len(), Rules::ALL.iter().count() + 11, "{refuted:?}");
}

#[test]
fn each_step_of_a_normal_program_needs_its_sign_and_exactly_its_premises() {
    let mut random = Rng::with_seed(6);
    for round in 0..500 {
        let program = Program::random(&mut random, 5, true);
        let proof = tableau(&program.text(), named(Calculus::names().nth(round % 5).unwrap().0), "");
        for (step, number) in entries(&proof).zip(1..) {
            let premises = step["premises"].as_array().unwrap();
            let mut changes = vec![
                ("sign", json!(if step["sign"] == "T" { "F" } else { "T" })),
                ("premises", json!([&premises[..], &[json!(number)]].concat())),
                ("premises", json!([&premises[..], &[json!(number - 1)]].concat())),
            ];
            changes.extend(premises.split_first().map(|(_, rest)| ("premises", json!(rest))));
            for (key, value) in changes {
                let mut proof = proof.clone();
                entry_mut(&mut proof, number)[key] = value;
                assert!(fault(&proof).is_some(), "step {number} of {proof}");
            }
        }
    }
}

#[test]
fn branch_is_complete_under_more_rules_exactly_if_the_search_with_those_keeps_it() {
    let (mut random, mut outcomes) = (Rng::with_seed(7), [0; 2]);
    for round in 0..2000 {
        let program = Program::random(&mut random, 3 + round % 2, round % 3 == 0).text();
        // Beyond normal programs these three apply only before a branch is total, so the order of cuts would matter.
        let is_normal = Theory::read(&program).unwrap().is_normal();
        let rules =
            Rules::ALL.iter().filter(|rule| is_normal || ![Rule::Bta, Rule::Wfj, Rule::Bl].contains(rule));
        let fewer = random_rules(&mut random)
            & Rules::from_iter(rules.clone())
            & calculus(["comp", "assat WFJ BL"][round % 2], Cut::All).rules;
        let lacking = Vec::from_iter(rules.filter(|&rule| !fewer.has(rule)));
        let more = fewer | Rules::from_iter(random.choice(lacking));
        let [mut weak, strong] =
            [fewer, more].map(|rules| tableau(&program, Calculus { rules, cut: Cut::All }, ""));
        ["rules", "calculus", "semantics"].iter().for_each(|key| weak[key] = strong[key].clone());
        let is_same = weak["models"].as_array().unwrap().len() == strong["models"].as_array().unwrap().len();
        assert_eq!(fault(&weak).is_none(), is_same, "{:?} {weak}", fault(&weak));
        outcomes[usize::from(is_same)] += 1;
    }
    assert!(outcomes[0] > 150 && outcomes[1] > 150, "{outcomes:?}");
}

#[test]
fn false_claims_about_the_tree_are_refused() {
    let program = ["a :- not b.", "b :- not a.", "c :- a, not c.", "d :- not e.", "e :- not d."];
    let proof = tableau(&program, named("smodels"), "");
    let ends = Vec::from_iter(proof["tree"].as_array().unwrap().iter().map(|node| &node["end"]));
    assert_eq!(
        (fault(&proof), json!(ends)),
        (None, json!(["cut", "contradictory", "cut", "complete", "complete"]))
    );
    let nodes = proof["tree"].as_array().unwrap();
    let cases = [
        ("/models/0", json!(["b"]), "not the atoms of its complete branch"),
        ("/models", json!([["b", "d"]]), "`models`: the tree has 2"),
        ("/branches", json!(2), "`branches`: the tree has 3"),
        ("/cuts", json!(1), "`cuts`: the tree has 2"),
        ("/contradictory", json!(0), "the tree has 1"),
        ("/calculus", json!("nomore"), "other rules or another cut"),
        ("/semantics", json!("supported"), "other models"),
        ("/hidden", json!(["z"]), "no such atom"),
        ("/assumptions", json!(["T d"]), "lacks the assumption `T d`"),
        ("/program/2", json!("c :- a, not"), "expected an atom"),
        ("/program/2", json!("a :- not b."), "there already"),
        ("/rules/0", json!("Magic"), "no rule `Magic`"),
        ("/tree", json!([]), "no root"),
        ("/tree", json!(nodes[..4]), "a case of its cut is missing"),
        ("/tree", json!([&nodes[..], &nodes[4..]].concat()), "the tree has ended"),
        ("/tree/4/parent", json!(0), "its parent should be 2"),
        ("/tree/4/entries", json!([]), "must begin with a cut"),
        ("/tree/4/entries", json!([nodes[4]["entries"][0]]), "has no value"),
        ("/tree/4/entries/0/of", json!("e"), "not the opposite"),
        ("/tree/3/entries/0/of", json!("{not d}"), "does not cut on this"),
        ("/tree/4/entries/0/number", json!(1), "its number should be"),
        ("/tree/4/entries/1/premises", json!([1]), "entry 1 is not before it on its branch"),
        ("/tree/4/entries/1/rule", json!("BL"), "does not have this rule"),
        ("/tree/4/entries/0/rule", json!("Assume"), "must begin with a cut"),
        ("/tree/4/end", json!("open"), "each variable has a value"),
        ("/tree/4/end", json!("contradictory"), "needs its `conflict`"),
        ("/tree/2/end", json!("open"), "a cut on `d` extends it"),
        ("/tree/1/conflict", json!([1, 2]), "entries 1 and 2 agree"),
        ("/tree/1/end", json!("complete"), "only a contradictory branch"),
    ];
    for (pointer, value, words) in cases {
        let mut proof = proof.clone();
        *proof.pointer_mut(pointer).unwrap() = value;
        let message = fault(&proof).expect(pointer).1;
        assert!(message.contains(words), "{pointer}: {message}");
    }
}
