//! Directives, conditions in disjunctions, steps, and the grounding for classical models.

mod common;

use common::{models, try_ground};
use loopsat_ground::Mode;
use loopsat_solve::Semantics;

#[track_caller]
fn answers(text: &str, expected: &[&str]) {
    assert_eq!(models(text, Mode::Simplifying, Semantics::Stable), expected, "{text}");
}

fn warnings(text: &str) -> Vec<String> {
    try_ground(text, Mode::Simplifying).1
}

#[test]
fn condition_in_a_disjunction_gives_a_disjunct_for_each_instance() {
    answers("d(1..2). p(X) : d(X) | q. #show p/1. #show q/0.", &["p(1)", "p(2)", "q"]);
    answers("p(X) : d(X).", &[]);
    answers("{c}. a : c | b.", &["a c", "b", "b c"]);
    answers("d(1..2). p(X,Y) : d(Y), Y != X :- d(X). #show p/2.", &["p(1,2) p(2,1)"]);
}

#[test]
fn pools_and_intervals_in_a_conditional_disjunct_are_a_conjunction() {
    answers("c. p(1..2) : c | q(1;2). #show p/1. #show q/1.", &["p(1) p(2)", "q(1) q(2)"]);
    // clingo 5.8 also has `g(3)` alone.
    answers("d(1..3). g(2;C) : d(C). #show g/1.", &["g(2)"]);
    answers("c. p(1..0) : c | q. #show q/0.", &[""]);
}

/// For the comparison, clingo 5.8 looks only at the first instance.
#[test]
fn conditional_disjunct_may_be_any_literal() {
    answers(
        "d(1..2). { p(1..2) }. not p(X) : d(X) | q. #show p/1. #show q/0.",
        &["", "p(1)", "p(1) p(2) q", "p(2)"],
    );
    answers("d(1..2). X > 1 : d(X) | q. #show q/0.", &[""]);
}

/// clingo 5.8 loses the disjunct `b : a` of the first, and the whole rule of the second.
#[test]
fn disjunction_keeps_its_disjuncts_when_conditions_depend_on_it() {
    answers("p. {a}. a : r; p : r; b : a :- p.", &["a b p"]);
    answers("{e;a}. q : e; a : e; r(N+1) : not x :- a, N = {}, not r(N).", &["", "a e", "a r(1)", "e"]);
}

/// clingo 5.8 loses the last rule.
#[test]
fn rules_on_a_cycle_with_a_conditional_disjunction_are_kept() {
    let text =
        "{a}. p(2). a : s; b :- q(1), a. q(Z) | q(1) :- p(Z), not q(1), a. { p(3) : b; e } :- q(2), a.";
    answers(&format!("{text} #show e/0."), &["", "", "e"]);
}

#[test]
fn supported_models_refuse_what_their_grounding_cannot_preserve() {
    let text = "d(1..2). p(X) : d(X) :- e. e :- f. f :- f. #show p/1.";
    assert_eq!(models(text, Mode::LoopPreserving, Semantics::Supported), ["", "p(1)", "p(2)"]);
    for text in ["{c}. a : c | b.", "c. a : c | b :- a."] {
        let errors = try_ground(text, Mode::LoopPreserving).0.unwrap_err();
        assert!(errors[0].contains("a disjunction with conditions"), "{errors:?}");
    }
}

#[test]
fn externals_have_their_last_value_until_a_rule_defines_them() {
    answers("#external a. b :- a.", &[""]);
    answers(
        "d(1..2). #external p(X) : d(X), X > 1. [true] #external q. [free] #show p/1. #show q/0.",
        &["p(2)", "p(2) q"],
    );
    let twice = "#external a. [false] #external a. [true] b :- a.";
    answers(twice, &["a b"]);
    assert_eq!(warnings(twice), ["1:22 an external atom gets a second value here"]);
    answers("#external a. [release] #external a. [true]", &[""]);
    answers("{b}. #external a : b. [true]", &["a", "a b"]);
    let defined = "{b}. a :- b. #external a. [true]";
    answers(defined, &["", "a b"]);
    assert_eq!(warnings(defined), ["1:14 rules define the external atom `a`, so its value is ignored"]);
}

/// clingo 5.8 has `c` for the first, because clasp overlooks that rule, but not for the second.
#[test]
fn constraint_does_not_keep_a_rule_from_defining_an_external() {
    answers("#external c. [true] {b}. :- b. c :- b.", &[""]);
    answers("#external c. [true] {b;d}. :- b. c :- b, d.", &["", "d"]);
}

#[test]
fn externals_have_the_same_values_in_every_mode() {
    for (text, expected) in [
        ("#external c. [true] c :- b.", &["c"][..]),
        ("#external c. [true] c :- c.", &["c"]),
        ("#external c. [free] c :- b. b :- b.", &["", "c"]),
        ("#external c. [true] f. c :- not f.", &["c f"]),
        ("#external c. [true] f. {b}. c | f :- b.", &["b c f", "c f"]),
        ("#external c : b. [true] b :- b.", &[""]),
        ("#external c. [true] c :- b. b :- c.", &[""]),
        (
            "#include <incmode>. #const imax = 3. #show e/1. #program step(t). #external e(t). [true] e(t) :- e(t+5).",
            &["e(1) e(2)"],
        ),
    ] {
        for mode in [Mode::Simplifying, Mode::LoopPreserving, Mode::Explaining] {
            assert_eq!(models(text, mode, Semantics::Stable), expected, "{mode:?}: {text}");
        }
    }
}

/// The values are those of clingo 5.8.
#[test]
fn released_external_stays_false_in_old_rules_and_may_be_declared_anew() {
    let steps =
        "#include <incmode>. #const imax = 3. #external e(2). [release] old :- e(2). #show e/1. #show old/0.";
    answers(&format!("{steps} #program step(t). #external e(t). [true]"), &["e(1) e(2)"]);
    answers(&format!("{steps} #program step(t). e(t)."), &["e(1) e(2)"]);
    answers(&format!("{steps} #program step(t). :- e(t+1). #external e(t). [true]"), &["e(1) e(2)"]);
}

#[test]
fn edges_may_not_form_a_cycle() {
    answers("{ e(1,2); e(2,1) }. #edge (X,Y) : e(X,Y).", &["", "e(1,2)", "e(2,1)"]);
    answers("#edge (a,b; b,a).", &[]);
}

#[test]
fn projection_has_the_atoms_that_can_be_derived() {
    let text = "#project p/1. #project q(X) : d(X). d(1). { p(1..2); q(1..2) }. #project r/4000000000.";
    let program = try_ground(text, Mode::Simplifying).0.unwrap();
    let name = |&atom| program.symbols.display(program.name(atom).unwrap()).to_string();
    let mut names: Vec<_> = program.projection.iter().map(name).collect();
    names.sort();
    assert_eq!(names, ["p(1)", "p(2)", "q(1)"]);
}

#[test]
fn heuristic_changes_nothing_but_must_be_safe() {
    answers("{ p(1) }. #heuristic p(X) : not q(X), 1 { p(_) }. [X@2, true]", &["", "p(1)"]);
    assert_eq!(
        try_ground("#heuristic a. [X, sign]", Mode::Simplifying).0.unwrap_err(),
        ["1:16 unsafe variable `X`"]
    );
}

#[test]
fn only_base_is_grounded_but_all_heads_count_as_defined() {
    let text = "a :- not b. #program other(k). b. c(k). #program base. d.";
    answers(text, &["a d"]);
    assert_eq!(warnings(text), [""; 0]);
}

#[test]
fn steps_see_earlier_atoms_and_never_later_ones() {
    let steps = |text: &str| format!("#include <incmode>. #const imax = 3. {text}");
    answers(
        &steps("p(0). #program step(t). p(t) :- p(t-1). #program check(t). q(t) :- query(t)."),
        &["p(0) p(1) p(2) q(2) query(2)"],
    );
    answers(&steps("a :- p(1). #program step(t). p(t). #show a/0. #show p/1."), &["p(1) p(2)"]);
    answers(&steps("#program step(t). p(t) :- not p(t+1). #show p/1."), &["p(1) p(2)"]);
    let again = steps("{a}. #program step(t). a :- query(t).");
    assert_eq!(warnings(&again), ["1:61 redefinition of `a`, which an earlier step defined"]);
}

#[test]
fn classical_models_range_over_the_atoms_that_instances_mention() {
    let classical = |text| models(text, Mode::Classical, Semantics::Classical);
    assert_eq!(
        classical("a. b :- not a. c :- a, not d. d :- not c, not e. e :- b, not f. e :- e.").len(),
        21
    );
    assert_eq!(classical("q(1). p(X) :- q(X), not r(X)."), ["p(1) q(1)", "p(1) q(1) r(1)", "q(1) r(1)"]);
    assert_eq!(classical("a :- 1 { b; c }."), ["", "a", "a b", "a b c", "a c"]);
    assert_eq!(classical(":- not p, not -p."), ["-p", "p"]);
}

#[test]
fn warnings_are_capped_for_each_topic() {
    let many: String = (0..30).map(|i| format!("p({i}/0). a :- q{i}.\n")).collect();
    let found = warnings(&many);
    let count = |text| found.iter().filter(|warning| warning.contains(text)).count();
    assert_eq!(["operation undefined", "does not occur", "more warnings"].map(count), [20, 20, 2]);
    assert_eq!(
        warnings("p(1). a :- p(X), #count { X : p(X) } > 0."),
        ["1:27 global variable in tuple of aggregate element:"]
    );
}
