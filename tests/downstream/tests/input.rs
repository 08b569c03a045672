//! One-shot solving of programs with deep terms. The comparisons use `assert!`, because a failure would print megabytes.

use loopsat::{Error, Input, Options};
use loopsat_downstream::{DEPTH, TOO_DEEP, function, nested, terms_with_values};

fn models(input: Input) -> Vec<String> {
    let program = input.ground().unwrap();
    let mut models =
        Vec::from_iter(program.solve(&Options::new()).unwrap().map(|model| model.unwrap().to_string()));
    models.sort();
    models
}

fn models_of(text: String) -> Vec<String> {
    models(Input::new().text(text))
}

#[test]
fn each_shape_is_evaluated() {
    for (term, value) in terms_with_values() {
        assert!(models_of(format!("p({term}).")) == [format!("p({value})")], "{term:.20}");
    }
}

#[test]
fn a_constant_may_have_a_deep_value() {
    let term = function("a");
    assert!(models(Input::new().text("p(n).").constant("n", &term)) == [format!("p({term})")]);
}

#[test]
fn a_variable_at_the_bottom_is_matched_and_substituted() {
    let [pattern, ground] = ["X", "a"].map(function);
    assert!(models_of(format!("q(a). p({pattern}) :- q(X). #show p/1.")) == [format!("p({ground})")]);
    assert_eq!(models_of(format!("p({ground}). q(X) :- p({pattern}). #show q/1.")), ["q(a)"]);
    assert_eq!(models_of(format!("q(X) :- {pattern} = {ground}.")), ["q(a)"]);
    assert_eq!(models_of(format!("p({ground}). q :- not p({}). #show q/0.", function("_"))), [""]);
    let sum = nested("", "X", "+1", DEPTH);
    assert_eq!(models_of(format!("p({DEPTH}). q(X) :- p({sum}). #show q/1.")), ["q(0)"]);
}

#[test]
fn pools_and_intervals_are_expanded() {
    for inner in ["1;2", "1..2"] {
        let text = format!("p({}). n(N) :- N = #count {{ X : p(X) }}. #show n/1.", function(inner));
        assert_eq!(models_of(text), ["n(2)"]);
    }
    assert_eq!(models_of(format!("p({}).", nested("(1;", "2", ")", DEPTH))), ["p(1) p(2)"]);
}

#[test]
fn deep_terms_stand_in_aggregates_and_directives() {
    let term = function("X");
    let text = format!(
        "d(1). {{ p({term}) : d(X) }}. a :- #count {{ {term} : p({term}) }} = 1. \
         #external e({term}) : d(X). #edge ({term},0) : d(X). #show. #show X : p({term}), a."
    );
    assert_eq!(models_of(text), ["", "1"]);
}

#[test]
fn an_unsafe_variable_at_the_bottom_is_an_error() {
    let error = Input::new().text(format!("p({}).", function("X"))).ground().err().unwrap();
    assert!(error.to_string().contains("unsafe variable `X`"));
}

#[test]
fn a_term_beyond_the_limit_is_an_error() {
    for (open, close) in [("~", ""), ("", "+1")] {
        let error =
            Input::new().text(format!("p({}).", nested(open, "1", close, TOO_DEEP))).ground().err().unwrap();
        assert!(
            matches!(error, Error::Invalid(_)) && error.to_string().contains("nested deeper than the limit")
        );
    }
}
