//! What each construct means, and what the grounder says of faulty programs.

mod common;

use common::try_ground;
use loopsat_ground::Mode;
use loopsat_program::text;
use loopsat_solve::Semantics;

#[track_caller]
fn answers(text: &str, expected: &[&str]) {
    for mode in [Mode::Simplifying, Mode::LoopPreserving] {
        assert_eq!(common::models(text, mode, Semantics::Stable), expected, "{mode:?}: {text}");
    }
}

fn supported(text: &str) -> Vec<String> {
    common::models(text, Mode::LoopPreserving, Semantics::Supported)
}

fn errors(text: &str) -> Vec<String> {
    try_ground(text, Mode::Simplifying).0.err().unwrap_or_default()
}

fn listing(text: &str, mode: Mode) -> String {
    let mut out = Vec::new();
    text::write(&try_ground(text, mode).0.unwrap(), &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn arithmetic_truncates_and_has_64_bits() {
    answers(r"p(7/2, -7/2, 7\2, -7\2, 2**10, |-3|, 6&3, 6?3, 6^3, ~0).", &["p(3,-3,1,-1,1024,3,2,7,5,-1)"]);
    answers(
        "p(2**62 - 1 + 2**62). q(-9223372036854775807 - 1).",
        &["p(9223372036854775807) q(-9223372036854775808)"],
    );
}

#[test]
fn overflow_is_an_error_with_its_position() {
    let operations = ["X + X", "-X - X - 1", "X * 2", "X ** 2", "-(-X - X)", "|-X - X|", "(-X - X) / -1"];
    for operation in operations {
        let errors = errors(&format!("n(2**62).\np({operation}) :- n(X)."));
        assert_eq!(errors, ["2:3 integer overflow: the result does not fit in 64 bits"], "{operation}");
    }
    for sum in [
        "a :- #sum { X,1 : n(X); X,2 : n(X); X,3 : n(X) } > X, n(X).",
        "s(S) :- S = #sum { X,1 : n(X); X,2 : n(X) }.",
    ] {
        let errors = errors(&format!("{{ n(2**62) }}. {sum}").replace("> X, n(X)", "> 2**62"));
        assert!(matches!(&errors[..], [only] if only.contains("integer overflow")), "{sum}: {errors:?}");
    }
}

#[test]
fn undefined_operation_drops_the_instance_with_one_warning() {
    let text = "d(0..2; k).\np(2/X) :- d(X). #show p/1.";
    answers(text, &["p(1) p(2)"]);
    assert_eq!(try_ground(text, Mode::Simplifying).1, ["2:3 operation undefined:"]);
}

#[test]
fn pools_intervals_tuples_and_strings() {
    answers(
        r#"p(1;2,3). p((1;2),4). p((a,)). p("a\"b")."#,
        &[r#"p("a\"b") p((a,)) p(1) p(1,4) p(2,3) p(2,4)"#],
    );
    answers("p(X) :- X = (1;2)..3, X != 2.", &["p(1) p(3)"]);
}

#[test]
fn linear_terms_and_integer_bounds_bind_variables() {
    answers("d(1..3). p(X) :- d(X+1). #show p/1.", &["p(0) p(1) p(2)"]);
    answers("d(1..3). p(X) :- d(2*X-1). #show p/1.", &["p(1) p(2)"]);
    answers("p(X) :- 0 < X < 3.", &["p(1) p(2)"]);
}

#[test]
fn unsafe_variables_are_named() {
    assert_eq!(errors("q(1).\np(X) :- not q(X)."), ["2:3 unsafe variable `X`"]);
    assert_eq!(errors("p(X) :- q(X*X)."), ["1:3 unsafe variable `X`"]);
    assert_eq!(errors("p(X) :- #count { X : q(X) } > 0."), ["1:3 unsafe variable `X`"]);
    assert_eq!(errors("p(X,Y).\n{ q(Z) }."), ["1:3 unsafe variables `X`, `Y`", "2:5 unsafe variable `Z`"]);
}

#[test]
fn constants_replace_terms_but_not_atoms() {
    answers("#const n = m + 1. #const m = 2. p(n). n.", &["n p(3)"]);
    assert_eq!(
        errors("#const n = f(m). #const m = n."),
        ["1:1 the constant `n` is defined in terms of itself"]
    );
    assert_eq!(errors("#const n = 1.\n#const n = 2."), ["2:1 the constant `n` is defined twice"]);
}

/// The values are those of clingo 5.8.
#[test]
fn constant_that_mentions_itself_is_substituted_into_itself_once() {
    answers("#const red = red. p(red).", &["p(red)"]);
    answers("#const a = f(a). #const b = g(a). p(a). q(b).", &["p(f(f(a))) q(g(f(f(a))))"]);
    answers("#const a = -a. p(a).", &["p(a)"]);
    answers("#const a = a + 1. p(a). q.", &["q"]);
    answers("#const a = (b,a). #const b = 1. p(a).", &["p((1,(1,a)))"]);
    answers("#const a = b. #const b = a. #const b = 1. [override] p(a).", &["p(1)"]);
    assert_eq!(errors("#const a = (a,a)."), ["1:1 the value of `a` has a defined constant after `a` itself"]);
}

#[test]
fn classical_negation_must_be_consistent() {
    answers("{a}. -a :- not not a.", &[""]);
    answers("-p(1). a :- not -p(_). b :- not -q(_).", &["-p(1) b"]);
}

#[test]
fn conditional_literal_is_a_conjunction() {
    answers("{p(1..2)}. a :- p(X) : X = 1..2.", &["", "a p(1) p(2)", "p(1)", "p(2)"]);
}

#[test]
fn sum_counts_each_tuple_once() {
    answers("{a;b}. s(N) :- N = #sum { 2 : a; 2 : b; -1,x : b }.", &["a b s(1)", "a s(2)", "b s(1)", "s(0)"]);
}

#[test]
fn show_selects_terms_but_not_models() {
    answers("{p(1..2)}. #show. #show t : p(X).", &["", "t", "t", "t"]);
}

#[test]
fn only_the_base_part_is_grounded() {
    answers("a. #program other. b. #program base. c.", &["a c"]);
}

#[test]
fn objective_over_nothing_has_no_costs() {
    let costs = |text| try_ground(text, Mode::Simplifying).0.unwrap().costs.len();
    assert_eq!((costs("#minimize { X : p(X) }."), costs("{p(1..2)}. #minimize { X : p(X) }.")), (0, 2));
}

#[test]
fn negated_chain_needs_one_broken_link_and_a_member_of_each_interval() {
    answers("a :- not 1 < 3 < 2.", &["a"]);
    answers("a :- not 1 < 2 < 3.", &[""]);
    answers("a :- not 2 < 1 < 1/0.", &["a"]);
    answers("a :- not 1 < 2 < 1/0.", &[""]);
    answers("a :- not 2 < 1 < (1..0).", &[""]);
}

#[test]
fn each_alternative_of_a_pooled_comparison_counts() {
    answers("a :- { (1;3) != 2 } = 2.", &["a"]);
    answers("a :- { (1;1) != 2 } = 2.", &["a"]);
}

#[test]
fn bounded_head_aggregate_drops_an_element_without_a_weight() {
    answers("0 <= #sum { k : a; 1 : b }.", &["", "b"]);
    answers("#min { : a; 1 : b } >= 0.", &["", "b"]);
    answers("#sum { k : a; 1 : b }.", &["", "a", "a b", "b"]);
}

/// clingo 5.8 has fewer answers for both.
/// The values are those of clingo 5.8.
#[test]
fn head_without_guards_drops_such_an_element_unless_it_is_a_plain_choice() {
    for function in ["#sum", "#sum+"] {
        let text = format!("v(x). v(2). {function} {{ W : pick(W) : v(W) }}. #show pick/1.");
        answers(&text, &["", "pick(2)"]);
        answers(&format!("{function} {{ x : a }}."), &[""]);
        answers(&format!("{function} {{ x : a(1..2); 1 : b }}."), &["", "b"]);
        answers(&format!("{function} {{ x : a(1;2) }}."), &["", "a(1)", "a(1) a(2)", "a(2)"]);
    }
    for function in ["#sum", "#sum+", "#min", "#max"] {
        answers(&format!("{function} {{ : a }}."), &["", "a"]);
        answers(&format!("c. {function} {{ : a : c; 1 : b }}."), &["b c", "c"]);
    }
    answers("#min { x : a }.", &["", "a"]);
    answers("#count { 1/0 : a; 1 : b }.", &["", "b"]);
    answers("#count { x+W : a; 1 : b } :- W = 0.", &["", "b"]);
    answers("#count { 1/W : a; 1 : b } :- W = 0.", &["", "a", "a b", "b"]);
    answers("#count { 1/W : a } :- W = 0.", &[""]);
}

#[test]
fn body_aggregate_and_objective_ignore_a_tuple_without_a_weight() {
    let elements = "x : p; 1/0 : p; : p; 2 : p";
    for (function, value) in [("#count", "3"), ("#sum", "2"), ("#sum+", "2"), ("#min", "2"), ("#max", "x")] {
        answers(&format!("p. s(N) :- N = {function} {{ {elements} }}."), &[&format!("p s({value})")]);
    }
    let text = "{ a }. #minimize { x : a; 1@x : a; 1/0 : a; 3@2 : a }. :~ a. [1@1/0] :~ a. [1,1/0]";
    let costs = try_ground(text, Mode::Simplifying).0.unwrap().costs;
    assert_eq!(Vec::from_iter(costs.iter().map(|cost| (cost.weight, cost.priority))), [(3, 2)]);
}

#[test]
fn head_aggregate_is_a_choice_and_a_constraint() {
    answers("1 <= #sum+ { -1 : a; 1 : b }.", &["a b", "b"]);
    answers(r"q(2). {r}. 4 { q((A+1)\3) : q(A); a : r }.", &["a q(0) q(1) q(2) r"]);
}

/// clingo 5.8 has no `a`.
#[test]
fn local_variables_of_one_name_are_distinct() {
    answers("d(3). { a : d(A) } :- #count { A : A = 1..2 } = 2.", &["a d(3)", "d(3)"]);
}

/// clingo 5.8 derives no `e`, and so breaks the last rule.
#[test]
fn assignment_inside_a_recursive_component_is_made() {
    let text = "d(1..3). { c; b }. #show e/2.
        e((2;N),0) | c :- N < 4; e(X,-3); not b : d(A+1); -2 < N; N = { not b : d(B), b }; { } <= N; c.
        e(N,X) :- X = 1..3; -2 < N; b; c; N = #sum { 0,3 : d(B+1) }; N < 4.";
    answers(text, &["", "", "", "e(0,1) e(0,2) e(0,3)"]);
}

#[test]
fn one_witness_makes_a_fact_and_every_head_gets_its_own() {
    // All instances of the first rule would be 10^12.
    let text = "n(1..1000). some(X) :- n(X), X < 3, n(A), n(B), n(C), n(D). #show some/1.";
    assert_eq!(common::models(text, Mode::Simplifying, Semantics::Stable), ["some(1) some(2)"]);
    answers(
        "{q(1)}. q(2). r(1;2). p(X) :- r(X), q(Y). s :- q(X), X < 2. #show p/1. #show s/0.",
        &["p(1) p(2)", "p(1) p(2) s"],
    );
}

#[test]
fn stratified_program_is_evaluated_to_facts() {
    let text = "e(1,2). e(2,3). t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), e(Y,Z). \
                far(Y) :- t(1,Y), not e(1,Y). n(N) :- N = #count { X,Y : t(X,Y) }.";
    let program = try_ground(text, Mode::Simplifying).0.unwrap();
    assert_eq!(program.rules().len(), 0);
    assert_eq!(common::shown(&program, |_| false), "e(1,2) e(2,3) far(3) n(3) t(1,2) t(1,3) t(2,3)");
}

#[test]
fn loop_preserving_mode_keeps_ground_rules_as_written() {
    let text = "a.\nb :- not a.\ne :- b, not f.\ne :- e.\n";
    assert_eq!(listing(text, Mode::LoopPreserving), text);
    assert_eq!(listing(text, Mode::Simplifying), "a.\n");
}

#[test]
fn variable_bound_only_by_recursion_ranges_over_the_terms() {
    assert_eq!(supported("d(1;k). p(X) :- p(X). #show p/1."), ["", "p(1)", "p(1) p(k)", "p(k)"]);
    assert_eq!(supported("e(1,2). e(2,1). r(Y) :- r(X), e(X,Y). #show r/1."), ["", "r(1) r(2)"]);
}

/// These run on the small stack of a test thread.
#[test]
fn long_lists_chains_and_loops_need_no_deep_recursion() {
    let list =
        "l(0,nil). l(N+1,c(N,L)) :- l(N,L), N < 100000. #show. #show L : l(100000,L), l(99999,K), K < L.";
    let [only] = &common::models(list, Mode::Simplifying, Semantics::Stable)[..] else { panic!("one model") };
    assert!(
        only.starts_with("c(99999,c(99998,") && only.ends_with(&format!("c(0,nil{}", ")".repeat(100_000)))
    );
    let chain: String = (0..30_000).map(|i| format!("a{} :- a{i}.\n", i + 1)).collect();
    answers(&format!("{{ on }}. a0 :- on. a0 :- a30000. :- not a0. #show on/0. {chain}"), &["on"]);
}

/// The second rule always holds, and only puts the others on a cycle. With it, clingo 5.8 loses `r(2)`.
#[test]
fn doubly_negated_aggregate_on_a_cycle_keeps_its_instances() {
    let text = "-a. r(1) | -a | r((3;2)) :- 0 < #sum { A,A : q(A); 1 : -a } 2; r(_). q(2) :- not r(3); -a.
        r(Z) :- q(Z); -a; not not { q(B) : q(B); not not q((Z,1)) : -a, not not r(_) } Z.";
    answers(text, &["-a q(2) r(2)"]);
}
