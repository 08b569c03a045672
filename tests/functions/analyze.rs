//! `loopsat::analyze` and `loopsat::three_valued`

use loopsat::analyze::Options;
use loopsat::three_valued::Operator;
use loopsat::{analyze, three_valued};

use crate::{message, random_program, stable_models, symbol, text, with_warnings};

#[test]
fn analysis_counts_the_rules_and_cites_those_that_break_a_class() {
    let analysis = analyze(text("{ c }.\na | b :- c.\na :- b. b :- a.\n:- not a."), &Options::new()).unwrap();
    assert_eq!((analysis.atom_count(), analysis.rule_count()), (3, 5));
    assert_eq!([analysis.choice_count(), analysis.disjunction_count(), analysis.constraint_count()], [1; 3]);
    assert_eq!([analysis.is_tight(), analysis.is_stratified(), analysis.is_head_cycle_free()], [false; 3]);
    let rules = [analysis.negative_cycle(), analysis.head_cycle()].map(|rule| rule.unwrap().text());
    assert_eq!(rules, ["{ c }.", "a | b :- c."]);
    assert_eq!(analysis.components(), [[symbol("a"), symbol("b")]]);
    assert!(analysis.completion().is_none() && analysis.loops().is_none());
}

#[test]
fn completion_has_formulas_bodies_and_nogoods() {
    let analysis = analyze(text("a :- not a."), &Options::new().completion(true)).unwrap();
    let completion = analysis.completion().unwrap();
    assert_eq!([completion.formulas(), completion.bodies()], [["a <-> not a"], ["not a"]]);
    assert_eq!(completion.nogoods(), [["T a", "F B1"], ["F a", "T B1"], ["F B1", "F a"], ["T B1", "T a"]]);
}

#[test]
fn list_of_loops_warns_when_the_limit_cuts_it() {
    let run = |limit| {
        let (input, warnings) = with_warnings(text("{ c }. a :- a. a :- b. b :- a. b :- c."));
        (
            analyze(input, &Options::new().loops(true).max_loops(limit)).unwrap().loops().unwrap().clone(),
            warnings(),
        )
    };
    let (all, warnings) = run(0);
    assert!(all.is_complete() && warnings.is_empty());
    let [short, long] = all.list() else { panic!("{all}") };
    assert_eq!((short.atoms(), long.external_bodies()), (&[symbol("a")][..], &["c".to_owned()][..]));
    let (cut, warnings) = run(1);
    assert_eq!((cut.list().len(), cut.is_complete(), warnings.len()), (1, false, 1));
}

#[test]
fn graph_escapes_the_names_of_atoms() {
    let analysis = analyze(text(r#"p("]&") :- p("]&")."#), &Options::new()).unwrap();
    let graph = analysis.dot().to_string();
    assert!(graph.contains(r#"a0 [label="p(\"]&amp;\")"];"#) && graph.contains("a0 -> a0;"), "{graph}");
    assert!(analysis.dot_with_comments().to_string().starts_with("// Atoms"));
}

#[test]
fn three_valued_model_has_its_steps_and_counts_hidden_atoms() {
    let program = "a. b :- a, not e. e :- e. { c }. #show b/0. #show c/0. #show e/0.";
    let run = |options| three_valued(text(program), Operator::WellFounded, &options).unwrap();
    let model = run(three_valued::Options::new().steps(true));
    let lists = [model.true_atoms(), model.false_atoms(), model.undefined_atoms()];
    assert_eq!((lists, model.hidden_count()), ([&[symbol("b")][..], &[symbol("e")], &[symbol("c")]], 1));
    let first = &model.steps().unwrap()[0];
    assert_eq!([first.true_atoms(), first.false_atoms()], [[symbol("a")], [symbol("e")]]);
    let all = run(three_valued::Options::new().all_atoms(true));
    assert_eq!((all.true_atoms().len(), all.hidden_count(), all.steps().is_none()), (2, 0, true));
    let disjunctive = three_valued(text("a | b."), Operator::Fitting, &three_valued::Options::new());
    assert_eq!(message(disjunctive), "Fitting's model is not defined for a disjunction");
}

#[test]
fn every_stable_model_agrees_with_the_three_valued_models() {
    let (mut random, mut decided) = (fastrand::Rng::with_seed(4), 0);
    for operator in [Operator::Fitting, Operator::WellFounded].repeat(20) {
        let program = random_program(&mut random);
        let partial = three_valued(text(&program), operator, &three_valued::Options::new()).unwrap();
        for model in stable_models(&program) {
            assert!(partial.violated_constraint().is_none(), "{program}");
            assert!(partial.true_atoms().iter().all(|atom| model.contains(atom)), "{program}");
            assert!(!partial.false_atoms().iter().any(|atom| model.contains(atom)), "{program}");
            decided += partial.true_atoms().len() + partial.false_atoms().len();
        }
    }
    assert!(decided > 20, "{decided}");
}
