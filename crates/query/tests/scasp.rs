//! The syntax and the directives of s(CASP).

mod common;

use common::{ask, error, holds, values};
use loopsat_query::Semantics::Stable;

/// The lines of the first justification, in the words of `#pred` where there are any.
fn words(text: &str, goals: &str) -> Vec<String> {
    let tree = ask(text, goals, Stable, 1).0.remove(0).tree;
    tree.into_iter().map(|step| "  ".repeat(step.depth) + &step.text.unwrap_or(step.goal)).collect()
}

#[test]
fn a_body_may_have_brackets() {
    let text = "p. r. d(1..3). q :- (p, r). s(X) :- d(X), (X < 2 ; X > 2, (p)), not (d(Y), Y > X+1).";
    assert!(holds(text, "q") && holds(text, "not (p, not r)") && !holds(text, "not (p ; t)"));
    assert_eq!(values(text, "s(X)"), ["3"]);
    assert_eq!(values(text, "not s(X), d(X)"), ["1", "2"]);
    // A pool under `not` keeps clingo's meaning.
    assert!(holds(text, "not d(1;4)"));
}

#[test]
fn abducibles_are_declared_in_each_spelling() {
    for directive in [
        ":- abducible rain.",
        ":- abducible hose, rain.",
        ":- abducible(rain).",
        "#abducible(rain).",
        "# abducible rain.",
    ] {
        assert!(holds(directive, "rain") && holds(directive, "not rain"), "{directive}");
    }
    // With a definition it is a constraint.
    assert!(!holds("abducible(rain). :- abducible(rain).", "true"));
}

#[test]
fn the_directives_of_a_module_change_no_answer() {
    let text = ":- module('weather', [p/1]). :- use_module(library(scasp)). :- style_check(-singleton).
        :- set_prolog_flag(scasp_forall, prev). :- discontiguous p/1, q/0. :- table p/1. #table p/1.
        :- dynamic r/1, -r/1. :- dynamic([length/2]). :- begin_scasp(unit, []). :- show p/1.
        p(N) :- q, not r(_1), not length([],0), M = 6/2, N is M. q. :- end_scasp.";
    let answer = ask(text, "p(X)", Stable, 1).0.remove(0);
    assert_eq!(answer.model, ["p(3)"]);
    for directive in
        [":- use_module(rules).", ":- set_prolog_flag(double_quotes, codes).", ":- op(700, xfx, likes)."]
    {
        assert!(error(&format!("{directive} p([])."), "p(X)").contains("is not supported"), "{directive}");
    }
}

#[test]
fn a_justification_has_the_words_of_pred() {
    let text = "#pred wet(X) :: '@(X) is wet'. # pred not dry(X) :: ' @(X:place)  is not dry '.
        :- pred near(X,pond) :: \"{{X}} is by the pond\". #pred near(X,Y) :: '@(X) is near @(Y)'. #pred roof(X) :: '@(X) has a roof'.
        wet(X) :- near(X,pond), near(X,Y), Y \\= pond, not dry(X), not roof(X), -roof(X), not -roof(Y), open.
        near('Big lawn',pond). near('Big lawn',tree(2)). -roof('Big lawn'). open.";
    let expected = [
        "Big lawn is wet",
        "  Big lawn is by the pond",
        "  Big lawn is near tree(2)",
        "  tree(2) \\= pond",
        "  the place Big lawn is not dry",
        "  there is no evidence that Big lawn has a roof",
        "  it is false that Big lawn has a roof",
        "  there is no evidence that it is false that tree(2) has a roof",
        "  open",
    ];
    assert_eq!(words(text, "wet(X)"), expected);
    assert!(error("#pred p(X+1) :: 'x'.", "p").contains("no arithmetic"));
    assert!(error("#pred p 'x'.", "p").contains("expected `::`"));
}

#[test]
fn a_built_in_is_one_step_above_the_goals_that_it_calls() {
    let goals = "member(b,[a,b]), maplist(p,[1]), findall(X,p(X),L), length(L,N), not atom(N)";
    let expected = ["member(b,[a,b])", "maplist(p,[1])", "  p(1)", "[1]", "length([1],1)", "not atom(1)"];
    assert_eq!(words("p(1).", goals), expected);
    assert_eq!(ask("p(1).", goals, Stable, 1).0[0].model, ["p(1)"]);
}

#[test]
fn constraints_over_numbers_are_refused_inside_brackets_too() {
    assert!(error("p(L) :- findall(X, (q(X), X #> 3), L).", "p(L)").contains("constraint arithmetic"));
}
