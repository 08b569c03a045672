//! Small programs whose answers are known.

mod common;

use common::{SEMANTICS, ask, error, holds, under, values};
use loopsat_query::Semantics::{Costable, Fitting, Stable, WellFounded};

const LISTS: &str = "member(X,[X|_]). member(X,[_|T]) :- member(X,T). append([],L,L). append([H|T],L,[H|R]) :- append(T,L,R).";
const CHOICE: &str = "p(X) :- not q(X). q(X) :- not p(X).";

#[test]
fn each_semantics_has_its_rule_for_each_cycle() {
    let verdicts = |text, goals| SEMANTICS.map(|semantics| under(semantics, text, goals));
    let [fails, succeeds, undefined]: [&[&str]; 3] = [&[], &[""], &["undefined"]];
    assert_eq!(SEMANTICS, [Stable, Costable, WellFounded, Fitting]);
    assert_eq!(verdicts("p :- p.", "p"), [fails, succeeds, fails, undefined]);
    assert_eq!(verdicts("p :- p.", "not p"), [succeeds, succeeds, succeeds, undefined]);
    assert_eq!(verdicts("p :- not q. q :- not p.", "p"), [succeeds, succeeds, undefined, undefined]);
    assert_eq!(verdicts("q. p :- not p.", "q"), [fails, fails, succeeds, succeeds]);
    assert_eq!(verdicts("q. p :- not p.", "p"), [fails, fails, undefined, undefined]);
    assert_eq!(verdicts("q. :- q.", "q"), [fails, fails, succeeds, succeeds]);
}

#[test]
fn a_finished_goal_does_not_hide_a_positive_cycle() {
    let text = "a :- not b, c. b :- not c. c :- a.";
    assert!(!holds(text, "a"));
    assert!(holds(&format!("{text} c :- d. d."), "a"));
    assert_eq!(under(Costable, text, "a").len(), 1);
    assert_eq!(under(WellFounded, text, "not a"), [""]);
}

#[test]
fn negation_gives_the_prohibited_values() {
    assert_eq!(values("p(X) :- not q(X). q(1). q(2).", "p(X)"), [r"X (X \= 1, X \= 2)"]);
    assert_eq!(values("q(f(_)). q(g(A,A)).", "not q(X)"), [r"X (X \= f(_), X \= g(_Any1,_Any1))"]);
    assert_eq!(values("e(1,2).", "not e(X,Y), X = 1"), [r"1; Y (Y \= 2)"]);
    assert_eq!(
        values("e(1,2).", "not e(X,Y), Z = f(X)")[0].split("; ").last(),
        Some(r"f(X) ((X,Y) \= (1,2))")
    );
    assert_eq!(values(r"q(X) :- X \= 2, X \= 3.", "not q(X)"), ["2", "3"]);
    assert_eq!(values("d(1..3). big(X) :- d(X), X > 1.", "not big(X)"), [r"X (X \= 1, X \= 2, X \= 3)", "1"]);
    assert_eq!(values("pi(X) :- X = 3.14.", "pi(Y), not pi(X)"), [r"3.14; X (X \= 3.14)"]);
}

#[test]
fn a_variable_of_the_body_alone_is_refuted_for_all_values() {
    assert!(holds(r"p :- not q(X). q(Y) :- Y = a. q(Y) :- Y \= a.", "not p"));
    assert!(!holds(r"p :- not q(X). q(Y) :- Y \= a.", "not p"));
    assert!(!holds("p(Y) :- not same(X,Y). same(X,X).", "not p(Y)"));
    assert!(holds("nat(0). nat(s(X)) :- nat(X). bad(a). :- nat(X), bad(X).", "nat(s(0))"));
}

#[test]
fn a_loop_variable_stands_for_one_value() {
    assert_eq!(values(CHOICE, "p(X), not p(a)"), [r"X (X \= a)"]);
    assert_eq!(ask(CHOICE, "p(X), Y = Z", Stable, 1).0[0].loop_variables, ["X"]);
    assert!(!holds(CHOICE, "p(X), q(Y), X = Y"));
    assert!(!holds(&format!("{CHOICE} :- p(X)."), "p(X)"));
}

#[test]
fn a_later_hypothesis_revises_a_choice_for_all_values() {
    let text =
        format!("{CHOICE} r(X) :- not s(X). s(X) :- not r(X). :- not p(X), not r(X). :- p(1). :- r(2).");
    assert!(holds(&text, "p(3)"));
    assert!(!holds(&format!("{text} :- r(1)."), "p(3)"));
}

#[test]
fn a_negation_is_true_where_only_a_later_literal_refutes_a_cycle() {
    let text = "d(1). q(X) :- d(X). q(X) :- q(X), r(X).";
    assert_eq!(under(Fitting, text, "not q(X)"), [r"X (X \= 1)"]);
    assert_eq!(
        under(WellFounded, "d(1;2). p(X) :- d(X), not p(X). q(X) :- p(X), X > 1.", "not q(X), X = 1"),
        ["1"]
    );
}

#[test]
fn recursion_through_a_fact_that_builds_terms_is_not_taken_for_finite() {
    let text = "next(X,s(X)). n(0) :- not n(0). n(Y) :- next(X,Y), n(X). m(X) :- n(X).";
    assert_eq!(ask(text, "not m(X), X = a", WellFounded, 1).0.len(), 1);
}

#[test]
fn answers_that_differ_only_in_a_choice_for_all_values_are_one() {
    let text = format!("{CHOICE} r(X) :- not s(X). s(X) :- not r(X). :- p(X), r(X).");
    assert_eq!(values(&text, "q(1)").len(), 1);
}

#[test]
fn choices_for_all_values_that_keep_undoing_each_other_end_the_search() {
    let text = format!(r"{CHOICE} q(Y) :- Y \= 1, a. a. -p(Y) :- not q(X), q(Y).");
    let (answers, gap) = ask(&text, "a, q(3)", Stable, 40);
    assert!(!answers.is_empty() && gap.is_some(), "{answers:?} {gap:?}");
}

#[test]
fn colours_need_no_domain() {
    let text = r"colour(X,C) :- not other(X,C). other(X,C) :- colour(X,D), C \= D, c(D). c(r;g;b).
        edge(1,2;2,3;3,1). :- edge(X,Y), colour(X,C), colour(Y,C).";
    assert_eq!(ask(text, "colour(1,r), colour(2,g), colour(3,b)", Stable, 1).0.len(), 1);
}

#[test]
fn infinite_relations_give_their_answers_one_by_one() {
    assert_eq!(values("nat(0). nat(s(X)) :- nat(X).", "nat(X)")[..3], ["0", "s(0)", "s(s(0))"]);
    assert_eq!(values("nat(0). nat(N) :- nat(M), N is M+1.", "nat(X)")[..4], ["0", "1", "2", "3"]);
    assert_eq!(values("even(0). even(s(X)) :- not even(X).", "even(s(s(0))), not even(s(0))"), [""]);
    assert!(holds("even(0). even(N) :- N > 0, M is N-1, not even(M).", "even(10), not even(7)"));
}

#[test]
fn lists_work_in_every_direction() {
    assert_eq!(values(LISTS, "append(X,Y,[1,2])"), ["[]; [1,2]", "[1]; [2]", "[1,2]; []"]);
    assert_eq!(values(LISTS, "append([1],Y,Z)"), ["Y; [1|Y]"]);
    assert_eq!(values(LISTS, "member(X,[a,b,a,c]), not member(X,[c])"), ["a", "b"]);
    assert_eq!(values(LISTS, "member(a,L)")[..2], ["[a|_V1]", "[_V1,a|_V2]"]);
    assert!(!holds(LISTS, "X = [a|X]"));
}

#[test]
fn no_pass_recurses_over_a_long_list() {
    let text = format!(
        "{LISTS} count(0,[]). count(N,[N|T]) :- N > 0, M is N-1, count(M,T).
        last(X) :- count(100000,L), append(L,[end],R), not member(a,R), append(_,[X],R)."
    );
    let answer = ask(&text, "last(X), count(100000,L)", Stable, 1).0.remove(0);
    assert_eq!(answer.bindings[0].1, "end");
    assert_eq!(answer.bindings[1].1.matches(',').count(), 99_999);
    assert!(answer.omitted > 300_000 && answer.model.contains(&"last(end)".into()));
}

#[test]
fn recursion_over_a_graph_ends_on_either_side() {
    // Every path between these 30 nodes would be too many to try.
    let graph = "n(1..30). e(X,Y) :- n(X), n(Y), X != Y. r(X,Y) :- e(X,Y).";
    for rule in ["r(X,Y) :- e(X,Z), r(Z,Y).", "r(X,Y) :- r(X,Z), e(Z,Y)."] {
        assert!(!holds(&format!("{graph} {rule}"), "r(1,31)"));
        assert_eq!(values(&format!("{graph} {rule}"), "r(1,Y), Y < 3, not r(Y,0)"), ["2", "1"]);
    }
}

#[test]
fn literals_wait_for_their_values() {
    assert_eq!(values("p(X) :- not q(X), X < Y, d(X), d(Y). d(1..3). q(1).", "p(X)"), ["2"]);
    assert_eq!(values("p(X) :- q(2*X+1). q(4..7).", "p(X)"), ["2", "3"]);
    assert!(holds("p(0). p(T+1) :- p(T), T < 5.", "p(5), not p(6)"));
}

#[test]
fn arithmetic_has_the_meaning_of_its_spelling() {
    let value = |goal| values("", goal).concat();
    assert_eq!(["X = 7/2", r"X = -7 \ 2", "X = 6^3", "X = 2**(-1)"].map(value), ["3", "-1", "5", "0"]);
    assert_eq!(
        ["X is 7/2", "X is 8/2", "X is 7//2", "X is -7 mod 2", "X is -7 rem 2"].map(value),
        ["3.5", "4", "3", "1", "-1"]
    );
    assert_eq!(
        ["X is 2*3^2", "X is 2**(-1)", "X is 1<<4>>1", "X is abs(min(-2,1.5))"].map(value),
        ["18", "0.5", "8", "2"]
    );
    assert!(holds(
        "",
        r"1 =:= 1.0, 1 \= 1.0, 1+1 =\= 3, 2 =< 2, 3/2 > 1, a @< b, f(9.5) @< f(10), not 3 is 1+1"
    ));
    assert!(!holds("", "X is a") && !holds("", "X is 1/0"));
    assert!(error("", "X is 2**63").contains("overflow"));
}

#[test]
fn the_restrictions_are_errors() {
    assert!(error("", r"X \= Y").starts_with("two unbound variables"));
    assert!(error("", r"X \= 1, f(X) \= f(Y)").starts_with("two unbound variables"));
    assert!(error("", "3 is Y+1").starts_with("arithmetic needs values"));
    assert!(error("p :- X > 3.", "not p").starts_with("a comparison needs values"));
    assert!(error("p(X) :- not p(Y).", "p(1)").starts_with("the search cannot decide"));
}

#[test]
fn classical_negation_excludes_its_opposite() {
    let text = "flies(X) :- bird(X), not -flies(X). -flies(X) :- penguin(X). bird(a;b). penguin(b).";
    assert_eq!([values(text, "flies(X)"), values(text, "-flies(X)")], [["a"], ["b"]]);
    assert!(!holds(&format!("{text} flies(b)."), "bird(a)"));
}

#[test]
fn each_explanation_by_abducibles_is_an_answer() {
    let text = "#abducible rain. #abducible hose(X). wet :- rain. wet :- hose(lawn). wet :- rain. #show rain/0, hose/1, not rain/0.";
    let models = |goals| {
        Vec::from_iter(ask(text, goals, Stable, 9).0.into_iter().map(|answer| answer.model.join(", ")))
    };
    assert_eq!(models("wet"), ["rain", "hose(lawn)"]);
    assert_eq!(models("wet, not rain"), ["hose(lawn), not rain"]);
}

#[test]
fn the_language_of_clingo_keeps_its_meaning() {
    assert_eq!(values("#const n = m+1. #const m = 1. d(1..n;7). d(n).", "d(X)"), ["1", "2", "7"]);
    assert_eq!(values("d(1;2). e(1,a). p(X) :- d(X), not e(X,_).", "p(X)"), ["2"]);
    assert_eq!(values("d(1..4). p(X) :- d(X), not 1 < X < 4.", "p(X)"), ["1", "4"]);
    assert_eq!(
        values(r#"t((1,),"a\"b",-f(x),#sup). is(X') :- t(_,X',_,_)."#, "t(A,_,-C,D), is(B)"),
        [r#"(1,); f(x); #sup; "a\"b""#]
    );
    assert!(
        holds("a :- not not a. not a :- b. b :- #true.", "not a")
            && !holds("a :- not not a. not a :- b. b.", "a")
    );
}

#[test]
fn the_language_of_sasp_is_read() {
    let text = "%*********\n/* It's a\n comment. */ name('Bob'). name('bob'). name('it''s % 1'). _ok :- true, write(x), nl. false :- name(eve).";
    assert_eq!(values(text, "name(X), _ok"), ["'Bob'", "bob", r"'it\'s % 1'"]);
    assert_eq!(ask(text, "name(bob), _ok", Stable, 1).0[0].model, ["name(bob)", "not name(eve)"]);
    assert!(!holds(text, "name(X), X = eve") && !holds(&format!("{text} name(eve)."), "name(bob)"));
    assert_eq!(values("date([05,000,010,00.5]).", "date(D)"), ["[5,0,10,0.5]"]);
    assert!(error("p(X) :- X #> 3.", "p(X)").contains("constraint arithmetic"));
    assert!(error("p(X) :- X .=<. 3.", "p(X)").contains("constraint arithmetic"));
    assert!(error("p([]) :- a ; b.", "p(X)").contains("ambiguous"));
    assert!(error("p(X) :- X is sqrt(4).", "p(X)").contains("no arithmetic function"));
}
