//! The functions behind the commands, on programs with deep terms.

use loopsat::three_valued::Operator;
use loopsat::{Input, check, explain, query};
use loopsat_downstream::{DEPTH, TOO_DEEP, function, nested};

/// A program with a deep ground term, a deep pattern, and a positive loop.
///
/// `d(X)` binds the variable. Otherwise loop-preserving grounding would try each of the subterms for it.
fn input() -> Input {
    let [pattern, ground] = ["X", "a"].map(function);
    Input::new().text(format!("{{ p({ground}) }}. d(a). q(X) :- d(X), p({pattern}). p({ground}) :- q(a)."))
}

fn atom() -> String {
    format!("p({})", function("a"))
}

#[test]
fn an_atom_and_a_conflict_are_explained() {
    let explanation =
        loopsat::explain(input().text(":- not q(a)."), &explain::Options::new().atom(atom())).unwrap();
    assert!(explanation.justification().unwrap().holds());
    assert!(explanation.to_string().contains(" is true"));

    let contradiction = input().text(format!(":- not q(a). :- {}.", atom()));
    let explanation = loopsat::explain(contradiction, &explain::Options::new()).unwrap();
    assert_eq!(explanation.conflict().unwrap().statements().len(), 2);
}

#[test]
fn models_are_compared_and_checked() {
    assert_eq!(loopsat::compare(input(), &Default::default()).unwrap().summary().stable(), 2);
    let is_stable = |model: String| {
        loopsat::check(input(), &check::Candidates::text(model), &check::Options::new()).unwrap().is_stable()
    };
    assert!(is_stable(format!("{} d(a) q(a)", atom())));
    assert!(!is_stable(format!("{} d(a)", atom())));
}

#[test]
fn a_program_is_analysed() {
    assert!(!loopsat::analyze(input(), &Default::default()).unwrap().is_tight());
    let model = loopsat::three_valued(input(), Operator::WellFounded, &Default::default()).unwrap();
    assert_eq!(model.undefined_atoms().len(), 2);
}

#[test]
fn a_program_is_translated_and_proved() {
    let cnf = loopsat::dimacs(input(), &Default::default()).unwrap();
    assert!(cnf.shown().any(|(symbol, _)| symbol.to_string() == atom()));
    assert_eq!(loopsat::tableau(input(), &Default::default()).unwrap().summary().complete(), 2);
}

fn answers(input: Input, goal: &str) -> Vec<String> {
    let answers = loopsat::query(input, &query::Options::new().goal(goal)).unwrap();
    answers.map(|answer| answer.unwrap().bindings()[0].value().to_owned()).collect()
}

#[test]
fn a_query_is_answered_top_down() {
    for (open, close) in [("f(", ")"), ("[", "]")] {
        let [pattern, ground] = ["X", "a"].map(|inner| nested(open, inner, close, DEPTH));
        assert!(
            answers(Input::new().text(format!("q(a). p({pattern}) :- q(X).")), "p(Y)") == [ground],
            "{open}"
        );
    }
    let sum = format!("X is {}", nested("", "0", "+1", DEPTH));
    assert_eq!(answers(Input::new().text("a."), &sum), [DEPTH.to_string()]);
    let goals = nested("not (a, ", "a", ")", 498);
    assert_eq!(answers(Input::new().text("a."), &format!("X = 1, {goals}")), ["1"]);
}

#[test]
fn a_query_is_answered_by_grounding() {
    assert!(answers(input(), "p(Y)") == [function("a")]);
}

#[test]
fn a_goal_beyond_the_limit_is_an_error() {
    let options = query::Options::new().goal(nested("f(", "a", ")", TOO_DEEP));
    let error = loopsat::query(Input::new().text("a."), &options).err().unwrap();
    assert!(error.to_string().contains("nested deeper than the limit"));
}
