//! `loopsat::explain`

use loopsat::check::Candidates;
use loopsat::control::Symbol;
use loopsat::explain::{
    Cause, Conflict, Explanation, Justification, Node, Options, ReasonKind, StatementKind,
};
use loopsat::{Cancel, Error, Phase, Watch, explain};
use serde_json::json;

use crate::{message, random_program, stable_models, symbol, text, with_warnings};

fn conflict(program: &str, options: Options) -> Conflict {
    explain(text(program), &options).unwrap().conflict().unwrap().clone()
}

fn justify(program: &str, options: Options) -> Justification {
    explain(text(program), &options).unwrap().justification().unwrap().clone()
}

#[test]
fn conflict_cites_its_statements_and_binds_their_variables() {
    let program = "task(1;f(\"x\")).\n1 { at(T,am) } :- task(T).\n:- at(1,pm).\n  :- at(f(S),am).";
    let conflict = conflict(program, Options::new());
    assert!(conflict.is_minimal() && conflict.are_instances_minimal());
    let [bounds, constraint] = conflict.statements() else { panic!("{conflict}") };
    assert_eq!([bounds.kind(), constraint.kind()], [StatementKind::Bounds, StatementKind::Constraint]);
    let place = constraint.rule().place().unwrap();
    assert_eq!((place.file, place.line, place.column), ("<text>", 4, 3));
    assert_eq!(Vec::from_iter(bounds.instances()[0].bindings().iter()), [("T", symbol("f(\"x\")"))]);
    let instance = &constraint.instances()[0];
    assert_eq!(
        [instance.bindings().get("S"), instance.bindings().get("T")],
        [Some(Symbol::string("x")), None]
    );
    assert_eq!(instance.text(), ":- at(f(\"x\"),am).");
}

#[test]
fn odd_loop_and_implicit_constraint_have_their_own_kinds() {
    let odd = conflict("p :- not p.", Options::new());
    assert_eq!((odd.cause(), odd.statements()[0].kind()), (Cause::OddLoop, StatementKind::Rule));
    let implicit = conflict("a. -a.", Options::new());
    let statement = &implicit.statements()[0];
    assert_eq!((statement.kind(), statement.rule().place()), (StatementKind::Consistency, None));
}

#[test]
fn limits_cut_the_explanation_and_zero_lifts_them() {
    let listed = |limit| {
        let conflict = conflict("1 { p(1..5) }.\n:- p(X).", Options::new().max_instances(limit));
        (conflict.statements()[1].instances().len(), conflict.statements()[1].omitted())
    };
    assert_eq!([listed(2), listed(0)], [(2, 3), (5, 0)]);
    let explained = |limit| {
        let justification = justify("p(X) :- p(X+1), X < 4.", Options::new().atom("p(0)").max_atoms(limit));
        (justification.nodes().len(), justification.is_complete())
    };
    assert_eq!([explained(1), explained(0)], [(1, false), (5, true)]);
}

#[test]
fn satisfiable_program_has_no_conflict() {
    let explanation = explain(text("{ a }."), &Options::new()).unwrap();
    assert!(matches!(explanation, Explanation::Satisfiable) && explanation.is_satisfiable());
    assert_eq!(json!(explanation), json!({"satisfiable": true, "conflict": []}));
}

#[test]
fn premises_of_a_true_atom_lead_to_facts() {
    let justification =
        justify("e(1,2). r(1). r(Y) :- r(X), e(X,Y). #show r/1.", Options::new().atom(symbol("r(2)")));
    assert_eq!((justification.holds(), justification.model()), (true, &[symbol("r(1)"), symbol("r(2)")][..]));
    let [reason] = justification.nodes()[0].reasons() else { panic!("{justification}") };
    assert_eq!((reason.kind(), reason.bindings().get("X")), (ReasonKind::Rule, Some(1.into())));
    assert_eq!(Vec::from_iter(reason.premises().iter().map(|premise| premise.text())), ["r(1)", "e(1,2)"]);
    for premise in reason.premises() {
        let node = &justification.nodes()[premise.because()[0]];
        assert_eq!((node.atom(), node.reasons()[0].kind()), (&symbol(premise.text()), ReasonKind::Fact));
    }
}

#[test]
fn false_atom_has_its_loop_or_a_similar_predicate() {
    let program = "wet(a) :- wet(b). wet(b) :- wet(a).";
    let looped = justify(program, Options::new().atom("wet(a)"));
    assert_eq!(looped.unfounded_loops(), [[symbol("wet(a)"), symbol("wet(b)")]]);
    let misspelt = justify(program, Options::new().atom("wett(a)"));
    assert_eq!((misspelt.holds(), misspelt.nodes()[0].similar_predicate()), (false, Some("wet/1")));
}

#[test]
fn every_node_has_its_value_in_the_given_model() {
    let (mut random, mut nodes) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..40 {
        let program = random_program(&mut random);
        let models = stable_models(&program);
        assert_eq!(explain(text(&program), &Options::new()).unwrap().is_satisfiable(), !models.is_empty());
        for model in models {
            let justification =
                justify(&program, Options::new().atom("p(1)").model(Candidates::atoms(model.clone())));
            assert_eq!(justification.model(), model, "{program}");
            let is_right = |node: &Node| node.holds() == model.contains(node.atom());
            assert!(justification.nodes().iter().all(is_right), "{program}");
            nodes += justification.nodes().len();
        }
    }
    assert!(nodes > 80, "{nodes}");
}

#[test]
fn last_of_several_answers_is_explained_with_a_warning() {
    let (input, warnings) = with_warnings(text("{ a }."));
    let answers = Candidates::answers([vec![], vec![symbol("a")]]);
    let explanation = explain(input, &Options::new().atom("a").model(answers)).unwrap();
    assert!(explanation.justification().unwrap().holds());
    assert_eq!(warnings(), ["explaining the last of the 2 answers"]);
}

#[test]
fn bad_atom_and_unstable_model_are_errors() {
    assert_eq!(message(explain(text("a."), &Options::new().atom("p(X)"))), "expected one ground atom");
    let options = Options::new().atom("a").model(Candidates::text("a b"));
    assert!(message(explain(text("a."), &options)).starts_with("no stable model has the given atoms"));
    let cancel = Cancel::new();
    cancel.cancel();
    assert!(matches!(
        explain(text("p(0). p(X+1) :- p(X).").cancel(&cancel), &Options::new()),
        Err(Error::Cancelled)
    ));
}

#[test]
fn cancelled_minimisation_returns_the_conflict_so_far() {
    // With most guests placed the refutation is short. Without that constraint it is a hard pigeonhole problem.
    let input = text(include_str!("../../fixtures/crowd.lp")).text(":- G = 0..37, not stays(G,G/2+1).");
    let (cancel, watch) = (Cancel::new(), Watch::new());
    let input = input.constant("rooms", 20).cancel(&cancel).watch(&watch);
    let worker = std::thread::spawn(|| explain(input, &Options::new()));
    while watch.phase() != Phase::MinimisingConflict && !worker.is_finished() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    cancel.cancel();
    let explanation = worker.join().unwrap().unwrap();
    let conflict = explanation.conflict().unwrap();
    assert_eq!((conflict.is_minimal(), conflict.statements().len()), (false, 3));
}

#[test]
fn long_derivations_and_deep_terms_fit_on_a_small_stack() {
    let work = || {
        let chain = explain(
            text("n(0,z). n(I+1,s(X)) :- n(I,X), I < 1000. a :- n(1000,_)."),
            &Options::new().atom("a"),
        );
        let chain = chain.unwrap();
        assert_eq!(chain.justification().unwrap().nodes().len(), 1002);
        assert!(chain.to_string().contains("see below") && chain.dot().to_string().contains("a1001"));

        let deep = |inner: &str| format!("p({}{inner}{})", "f(".repeat(5000), ")".repeat(5000));
        let program = format!("q(1). {} :- q(X). a :- {}. b :- not {}.", deep("X"), deep("Y"), deep("1"));
        for (atom, holds) in [("a".into(), true), ("b".into(), false), (deep("2"), false)] {
            let explanation = explain(text(&program), &Options::new().atom(atom)).unwrap();
            assert_eq!(json!(explanation)["holds"], holds);
        }
        assert_eq!(conflict(&format!("{program} :- {}.", deep("Z")), Options::new()).statements().len(), 1);
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn html_fragment_draws_each_atom_and_leaves_the_page_alone() {
    let options = Options::new().atom("a");
    let html = explain(text("a :- not b. a :- c. b. c :- d. d :- c."), &options).unwrap().html_fragment();
    for atom in ["a", "b", "c", "d"] {
        assert!(html.contains(&format!("<title>{atom}</title>")), "{atom}");
    }
    assert_eq!(html.matches("marker-end").count(), 4);
    assert!(html.contains("in an unfounded loop") && !html.contains("only a part"));
    assert!(!html.contains("<style") && !html.contains("<script"));
}

#[test]
fn html_fragment_escapes_the_users_text() {
    let program = r#"{ p("<i>&") }. :- p(X). :- not p("<i>&")."#;
    let html = explain(text(program), &Options::new()).unwrap().html_fragment();
    assert!(html.contains("<svg") && html.contains("&lt;i&gt;&amp;") && !html.contains("<i>"));
}

#[test]
fn html_fragment_of_a_long_derivation_is_cut_short() {
    let options = Options::new().atom("p(5000)");
    let html = explain(text("p(0). p(X+1) :- p(X), X < 5000."), &options).unwrap().html_fragment();
    assert!(html.contains("only a part") && html.contains("left out here") && html.len() < 200_000);
}
