//! `explain` on random programs: each conflict is unsatisfiable and minimal, and each reason is true.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use loopsat::{Input, Options};
use loopsat_program::{HeadKind, Program};
use loopsat_semantics::{is_stable_model, models};
use loopsat_testing::{Shape, listing, random_literal, random_program, restricted};
use serde_json::Value;

use crate::common::{json, run};

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn index(rule: &Value) -> usize {
    rule["line"].as_u64().unwrap() as usize - 1
}

#[test]
fn conflict_of_a_ground_program_is_minimal_by_the_definition() {
    let (mut random, mut sizes) = (Rng::with_seed(3), BTreeMap::<_, usize>::new());
    for _ in 0..250 {
        let shape = Shape { atoms: 5, rules: random.usize(4..=10), is_tight: false, longest_disjunction: 2 };
        let mut program = random_program(&mut random, &shape);
        let atoms = Vec::from_iter(program.atoms().take(random.usize(..=5)));
        program.add_rule(HeadKind::Choice, &atoms, &[], Default::default());
        for _ in 0..random.usize(..13) {
            let body = [(); 2].map(|()| random_literal(&mut random, &program));
            program.add_rule(HeadKind::Disjunction, &[], &body, Default::default());
        }
        let (text, is_constraint) = (listing(&program), |rule| program.rule(rule).is_constraint());
        let has_model = |program: &Program| !models(program, is_stable_model).is_empty();
        let with = |rules: &[usize]| {
            has_model(&restricted(&program, |of| !is_constraint(of) || rules.contains(&of)))
        };
        let report = json("explain", &text);
        let named = Vec::from_iter(list(&report["conflict"]).iter().map(index));
        assert_eq!(
            (&report["satisfiable"], named.is_empty()),
            (&has_model(&program).into(), has_model(&program))
        );
        assert_eq!(report["cause"] == "odd_loop", !with(&[]), "{text}");
        if report["cause"] == "constraints" {
            assert!(named.iter().all(|&rule| is_constraint(rule)) && !with(&named), "{text}");
            let without = |place: usize| [&named[..place], &named[place + 1..]].concat();
            assert!((0..named.len()).all(|place| with(&without(place))), "{text}");
        } else {
            assert!(named.iter().all(|&rule| !is_constraint(rule)), "{text}");
        }
        *sizes.entry((report["cause"].to_string(), named.len().min(3))).or_default() += 1;
    }
    assert!(sizes.len() >= 6, "{sizes:?}");
}

/// A random rule. Its atoms are `p(T)` to `s(T)`, where `T` is `X`, `Y`, 1 or 2.
struct Rule {
    head: Vec<String>,
    is_choice: bool,
    body: Vec<String>,
}

impl Rule {
    fn random(random: &mut Rng) -> Self {
        let atom = |random: &mut Rng| {
            format!(
                "{}({})",
                random.choice("pqrs".chars().collect::<Vec<_>>()).unwrap(),
                ["X", "X", "Y", "1", "2"][random.usize(..5)]
            )
        };
        let (atoms, is_choice) =
            [(0, false), (0, false), (1, true), (1, true), (2, false), (1, false), (1, false)]
                [random.usize(..7)];
        let literal = |random: &mut Rng| format!("{}{}", ["", "", "not "][random.usize(..3)], atom(random));
        let length = random.usize(usize::from(!is_choice)..=2 - usize::from(is_choice));
        let mut body = Vec::from_iter((0..length).map(|_| literal(random)));
        body.extend(["d(X)".into(), "d(Y)".into()]);
        Self { head: (0..atoms).map(|_| atom(random)).collect(), is_choice, body }
    }

    fn text(&self) -> String {
        let head = self.head.join(" | ");
        format!(
            "{} :- {}.\n",
            if self.is_choice { format!("{{ {head} }}") } else { head },
            self.body.join(", ")
        )
    }
}

fn with_values(text: &str, values: &Value) -> String {
    let values = values.as_object().unwrap().iter();
    values.fold(text.into(), |text, (name, value)| text.replace(name, value.as_str().unwrap()))
}

fn for_programs(test: impl Fn(&[Rule], &str, &mut Rng)) {
    let mut random = Rng::with_seed(9);
    for _ in 0..300 {
        let rules = Vec::from_iter((0..random.usize(4..=10)).map(|_| Rule::random(&mut random)));
        test(&rules, &(String::from_iter(rules.iter().map(Rule::text)) + "d(1..2)."), &mut random);
    }
}

#[test]
fn statements_and_instances_of_a_conflict_are_minimal() {
    let checked = std::cell::Cell::new(0);
    for_programs(|rules, text, _| {
        let report = json("explain", text);
        if report["cause"] != "constraints" {
            return;
        }
        let base = String::from_iter(rules.iter().filter(|rule| !rule.head.is_empty()).map(Rule::text));
        let has_model = |constraints: &[String]| {
            let program =
                Input::new().text(format!("{base} d(1..2). {}", constraints.concat())).ground().unwrap();
            program.solve(&Options::new()).unwrap().advance().unwrap()
        };
        let conflict = list(&report["conflict"]).iter();
        let statements = Vec::from_iter(conflict.clone().map(|of| rules[index(of)].text()));
        let instances = Vec::from_iter(conflict.zip(&statements).flat_map(|(of, text)| {
            list(&of["instances"]).iter().map(|instance| with_values(text, &instance["values"]))
        }));
        checked.set(checked.get() + usize::from(instances.len() > 1));
        for parts in [statements, instances] {
            let without = |place: usize| [&parts[..place], &parts[place + 1..]].concat();
            assert!(!has_model(&parts) && (0..parts.len()).all(|place| has_model(&without(place))), "{text}");
        }
    });
    assert!(checked.get() >= 5, "{checked:?}");
}

/// Whether the derivation of the atom at index `place` ends in facts and choices.
fn is_well_founded(atoms: &[Value], place: usize, depth: usize) -> bool {
    let mut because =
        list(&atoms[place]["reasons"][0]["premises"]).iter().flat_map(|of| list(&of["because"]));
    depth < atoms.len()
        && because.all(|next| is_well_founded(atoms, next.as_u64().unwrap() as usize, depth + 1))
}

#[test]
fn true_atoms_have_a_derivation_and_false_ones_a_blocker_for_every_instance() {
    let kinds = std::cell::RefCell::new(BTreeSet::new());
    for_programs(|rules, text, random| {
        let atom = format!("{}({})", ["p", "q", "r", "s"][random.usize(..4)], random.u32(1..=2));
        let report = json(&format!("explain --atom {atom}"), text);
        let Some(atoms) = report["atoms"].as_array() else { return };
        // The instances that need an atom which grounding cannot derive do not exist.
        let ground_program = run("ground --text", text).stdout;
        let is_underivable = |atom: &String| {
            let mut heads = ground_program.lines().filter_map(|line| line.split(":-").next());
            !atom.starts_with("not ") && !heads.any(|head| head.contains(atom))
        };
        let holds = |literal: &str| match literal.strip_prefix("not ") {
            Some(atom) => !list(&report["model"]).contains(&atom.into()),
            None => list(&report["model"]).contains(&literal.into()),
        };
        for (place, node) in
            atoms.iter().enumerate().filter(|of| !of.1["atom"].as_str().unwrap().starts_with('d'))
        {
            let (atom, reasons) = (node["atom"].as_str().unwrap(), list(&node["reasons"]));
            let context = format!("{atom} in {report}\n{text}");
            let ground = |parts: &[String], values: &Value| {
                Vec::from_iter(parts.iter().map(|of| with_values(of, values)))
            };
            assert_eq!(node["holds"], holds(atom), "{context}");
            kinds.borrow_mut().extend(reasons.iter().map(|reason| reason["kind"].to_string()));
            if let (true, [reason]) = (holds(atom), reasons) {
                let (rule, premises) = (&rules[index(reason)], list(&reason["premises"]));
                let texts =
                    BTreeSet::from_iter(premises.iter().map(|of| of["text"].as_str().unwrap().to_owned()));
                assert!(ground(&rule.head, &reason["values"]).contains(&atom.into()), "{context}");
                assert_eq!(texts, BTreeSet::from_iter(ground(&rule.body, &reason["values"])), "{context}");
                for premise in premises {
                    let text = premise["text"].as_str().unwrap();
                    let because = list(&premise["because"])
                        .iter()
                        .map(|of| &atoms[of.as_u64().unwrap() as usize]["atom"]);
                    assert!(
                        holds(text)
                            && because.eq(Some(&premise["text"]).filter(|_| !text.starts_with("not "))),
                        "{context}"
                    );
                }
                assert!(is_well_founded(atoms, place, 0), "{context}");
                continue;
            }
            assert!(!holds(atom), "{context}");
            let all_values = [[1, 1], [1, 2], [2, 1], [2, 2]]
                .map(|[x, y]| serde_json::json!({"X": x.to_string(), "Y": y.to_string()}));
            for ((number, rule), values) in
                rules.iter().enumerate().flat_map(|rule| all_values.iter().map(move |of| (rule, of)))
            {
                let (head, body) = (ground(&rule.head, values), ground(&rule.body, values));
                let covers = |reason: &&Value| {
                    index(reason) == number
                        && reason["values"].as_object().unwrap().iter().all(|(name, of)| values[name] == *of)
                };
                let is_right = |reason: &Value| {
                    let premise = with_values(reason["premises"][0]["text"].as_str().unwrap_or(""), values);
                    match reason["kind"].as_str().unwrap() {
                        "blocked" | "unmatched" => body.contains(&premise) && !holds(&premise),
                        "rival" => head.contains(&premise) && holds(&premise),
                        kind => kind == "not_chosen" && rule.is_choice && body.iter().all(|of| holds(of)),
                    }
                };
                assert!(
                    !head.contains(&atom.into())
                        || body.iter().any(is_underivable)
                        || reasons.iter().filter(covers).any(is_right),
                    "{number} {values} {context}"
                );
            }
        }
    });
    assert!(kinds.borrow().len() >= 7, "{kinds:?}");
}
