//! `compare`, `analyze`, `wfs`, `fitting` and `check` on random programs, against the definitions and their theorems.

use std::collections::BTreeSet;

use fastrand::Rng;
use loopsat_program::{Atom, Body, Program};
use loopsat_semantics::*;
use loopsat_testing::{is_loop, is_unfounded, listing, random_program, small};
use serde_json::{Value, json};

use crate::common::{json, run};

/// Calls `test` with each program and its text.
fn for_programs(longest_disjunction: usize, has_weights: bool, test: impl Fn(&Program, &str)) {
    let mut random = Rng::with_seed(5);
    let programs = (0..).map(|round| {
        let shape = small(&mut random, round % 5 == 0, longest_disjunction);
        random_program(&mut random, &shape)
    });
    let is_plain = |program: &Program| program.rules().all(|rule| matches!(rule.body, Body::Conjunction(_)));
    for program in
        programs.filter(|program| program.rules().len() > 3 && (has_weights || is_plain(program))).take(100)
    {
        test(&program, &listing(&program));
    }
}

/// The atom `p(3)` has the number 3.
fn set(names: &Value) -> Interpretation {
    let number = |name: &Value| name.as_str().unwrap().trim_matches(['p', '(', ')']).parse().unwrap();
    names.as_array().unwrap().iter().map(number).map(Atom::new).collect()
}

fn sets(lists: &Value) -> Vec<Interpretation> {
    lists.as_array().unwrap().iter().map(set).collect()
}

#[test]
fn compare_lists_each_supported_model_with_loops_that_are_unfounded() {
    for_programs(3, true, |program, text| {
        let report = json("compare", text);
        let (supported, stable) = (models(program, is_supported_model), models(program, is_stable_model));
        let listed = report["models"].as_array().unwrap();
        assert_eq!(BTreeSet::from_iter(listed.iter().map(|model| set(&model["atoms"]))), supported, "{text}");
        let counts = json!([listed.len(), report["supported"], report["stable"], report["complete"]]);
        assert_eq!(counts, json!([supported.len(), supported.len(), stable.len(), true]), "{text}");
        assert!(report["tight"] == false || supported == stable, "{text}");
        for model in listed {
            let (atoms, loops) = (set(&model["atoms"]), sets(&model["unfounded"]));
            assert_eq!(
                json!([model["stable"], loops.is_empty()]),
                json!([stable.contains(&atoms); 2].to_vec())
            );
            for of in &loops {
                assert!(
                    of.is_subset(&atoms) && is_loop(program, of) && is_unfounded(program, &atoms, of),
                    "{text}"
                );
            }
            let mut external =
                model["loops"].as_array().unwrap().iter().flat_map(|of| of["external"].as_array().unwrap());
            assert!(external.all(|rule| rule["blocked_by"].is_string() && rule["line"].is_u64()), "{text}");
        }
    });
}

/// The programs have no aggregates, because grounding drops their irrelevant elements and with them some loops.
#[test]
fn analyze_lists_exactly_the_loops() {
    for_programs(3, false, |program, text| {
        let report = json("analyze --loops", text);
        let (mut found, loops) = (sets(&report["loops"]), Vec::from_iter(models(program, is_loop)));
        found.sort();
        assert_eq!((&found, &report["tight"]), (&loops, &json!(loops.is_empty())), "{text}");
    });
}

#[test]
fn three_valued_models_are_the_least_fixpoints_and_lie_within_each_stable_model() {
    for_programs(1, false, |program, text| {
        let fixpoint = |command: &str, operator: fn(&Program, &Partial) -> Partial| {
            let partial = |of: &Value| Partial { trues: set(&of["true"]), falses: set(&of["false"]) };
            let literals =
                program.rules().flat_map(|rule| rule.body.literals()).map(|literal| literal.atom());
            let mentioned = literals.chain(program.rules().flat_map(|rule| rule.head).copied()).collect();
            let apply = |known: &Partial| {
                let next = operator(program, known);
                Partial { falses: &next.falses & &mentioned, ..next }
            };
            let mut known = Partial::default();
            for step in json(&format!("{command} --steps"), text)["steps"].as_array().unwrap() {
                let next = apply(&known);
                let added =
                    Partial { trues: &next.trues - &known.trues, falses: &next.falses - &known.falses };
                assert_eq!(partial(step), added, "{command}\n{text}");
                known = next;
            }
            let report = json(command, text);
            assert_eq!((&partial(&report), &apply(&known)), (&known, &known), "{command}\n{text}");
            assert_eq!(set(&report["undefined"]), &(&mentioned - &known.trues) - &known.falses);
            known
        };
        let (fitting, wfs) = (fixpoint("fitting", fitting_operator), fixpoint("wfs", well_founded_operator));
        assert!(fitting.trues.is_subset(&wfs.trues) && fitting.falses.is_subset(&wfs.falses), "{text}");
        for model in models(program, is_stable_model) {
            assert!(wfs.trues.is_subset(&model) && wfs.falses.is_disjoint(&model), "{text}");
        }
    });
}

#[test]
fn check_gives_every_set_the_levels_of_the_definitions() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answers");
    for_programs(3, true, |program, text| {
        let subsets = models(program, |_, _| true);
        let line =
            |set: &Interpretation| String::from_iter(set.iter().map(|atom| format!("p({}) ", atom.index())));
        std::fs::write(&path, String::from_iter(subsets.iter().map(|set| line(set) + "\n")) + "SATISFIABLE")
            .unwrap();
        let report = json(&format!("check --model-file {}", path.display()), text);
        assert_eq!(report["models"].as_array().unwrap().len(), subsets.len());
        for (set, found) in subsets.iter().zip(report["models"].as_array().unwrap()) {
            let levels = [is_classical_model, is_supported_model, is_stable_model].map(|is| is(program, set));
            assert_eq!(
                json!([found["classical"], found["supported"], found["stable"]]),
                json!(levels),
                "{text}"
            );
            assert!(levels[0] >= levels[1] && levels[1] >= levels[2], "{text}");
        }
        for set in models(program, is_supported_model).iter().take(3) {
            let code = run(&format!("check --model={}", line(set).replace(' ', ",")), text).code;
            assert_eq!(code, if is_stable_model(program, set) { 0 } else { 3 }, "{text}");
        }
    });
}
