//! The built-in predicates. The expected values are those of Prolog.

mod common;

use std::collections::BTreeSet;

use common::{SEMANTICS, ask, error, holds, seeds, under, values};
use fastrand::Rng;
use loopsat_query::Semantics::{Stable, WellFounded};

/// Each line has goals, `=>`, and then their answers with `|` between. `yes` is an answer without variables.
fn table(text: &str, lines: &str) {
    for line in lines.lines().map(str::trim) {
        let (goals, expected) = line.split_once(" =>").unwrap();
        let expected = expected.split('|').map(str::trim).filter(|of| !of.is_empty());
        let expected = Vec::from_iter(expected.map(|of| of.replace("yes", "")));
        for semantics in SEMANTICS {
            assert_eq!(under(semantics, text, goals), expected, "{goals}, {semantics:?}");
        }
    }
}

#[test]
fn the_list_predicates_have_the_answers_of_prolog_in_its_order() {
    table(
        "",
        "member(X,[a,b,c]) => a | b | c
        memberchk(X,[a,b]) => a
        memberchk(k-V,[j-1,k-2,k-3]) => 2
        append(X,Y,[1,2]) => []; [1,2] | [1]; [2] | [1,2]; []
        append([[1],[2,3],[]],X) => [1,2,3]
        prefix(X,[1,2]) => [] | [1] | [1,2]
        reverse(X,[1,2,3]) => [3,2,1]
        nextto(X,Y,[1,2,3]) => 1; 2 | 2; 3
        nth0(I,[a,b],X) => 0; a | 1; b
        nth1(I,[a,b,c],c) => 3
        nth1(0,[a,b],X) =>
        select(x,X,[a,b]) => [x,a,b] | [a,x,b] | [a,b,x]
        select(b,[a,b,c],z,X) => [a,z,c]
        selectchk(b,[a,b,c,b],X) => [a,c,b]
        permutation([1,2,3],X) => [1,2,3] | [1,3,2] | [2,1,3] | [2,3,1] | [3,1,2] | [3,2,1]
        permutation(X,[1,2]) => [1,2] | [2,1]
        flatten([a,[b,[c,[]],d],[]],X) => [a,b,c,d]
        numlist(1,4,X) => [1,2,3,4]
        numlist(1,0,X) =>
        sumlist([1,2,3.5],X) => 6.5
        max_member(X,[a,c,b]), min_member(Y,[b,a,c]) => c; a
        pairs_keys_values(P,[a,b],[1,2]), pairs_keys(P,K), pairs_values(P,V) => [a-1,b-2]; [a,b]; [1,2]
        length(X,2) => [_V1,_V2]
        msort([b,f(x),a,1,b,2.5],X) => [1,2.5,a,b,b,f(x)]
        sort([1,1.0,1],X) => [1.0,1]
        keysort([b-1,a-2,b-0,a-1],X) => [a-2,a-1,b-1,b-0]
        between(1,3,X) => 1 | 2 | 3
        between(1,inf,3), not between(3,1,_) => yes
        succ(X,4), plus(Y,2,5), not succ(-1,0) => 3; 3",
    );
    assert_eq!(values("", "length([a|T],N)")[..2], ["[]; 1", "[_V1]; 2"]);
    assert_eq!(values("", "between(5,infinite,N)")[..2], ["5", "6"]);
    assert!(!holds("", "length(L,L)"));
}

fn spell(list: &[u32]) -> String {
    format!("{list:?}").replace(' ', "")
}

#[test]
fn each_function_of_lists_has_its_value_and_no_other() {
    for seed in seeds(60) {
        let random = &mut Rng::with_seed(seed);
        let [a, b] = [(); 2].map(|()| Vec::from_iter((0..random.usize(..5)).map(|_| random.u32(..4))));
        let (x, [first, second]) = (random.u32(..4), [&a, &b].map(|list| spell(list)));
        let kept = |test: &dyn Fn(usize, u32) -> bool| {
            Vec::from_iter(a.iter().enumerate().filter(|of| test(of.0, *of.1)).map(|of| *of.1))
        };
        let list = |list: Vec<u32>| Some(spell(&list));
        let number = |number: Option<&u32>| number.map(u32::to_string);
        let mut sorted = a.clone();
        sorted.sort_unstable();
        let cases = [
            (format!("append({first},{second},"), list([&a[..], &b[..]].concat())),
            (format!("reverse({first},"), list(a.iter().rev().copied().collect())),
            (format!("length({first},"), Some(a.len().to_string())),
            (format!("last({first},"), number(a.last())),
            (format!("nth0({x},{first},"), number(a.get(x as usize))),
            (format!("nth1({x}+1,{first},"), number(a.get(x as usize))),
            (format!("sum_list({first},"), number(Some(&a.iter().sum()))),
            (format!("max_list({first},"), number(a.iter().max())),
            (format!("min_list({first},"), number(a.iter().min())),
            (format!("msort({first},"), list(sorted)),
            (format!("sort({first},"), list(BTreeSet::from_iter(a.clone()).into_iter().collect())),
            (format!("delete({first},{x},"), list(kept(&|_, of| of != x))),
            (format!("subtract({first},{second},"), list(kept(&|_, of| !b.contains(&of)))),
            (format!("intersection({first},{second},"), list(kept(&|_, of| b.contains(&of)))),
            (format!("union({first},{second},"), list([kept(&|_, of| !b.contains(&of)), b.clone()].concat())),
            (format!("list_to_set({first},"), list(kept(&|at, of| !a[..at].contains(&of)))),
            (format!("include(<({x}),{first},"), list(kept(&|_, of| x < of))),
            (format!("exclude(<({x}),{first},"), list(kept(&|_, of| x >= of))),
            (format!("maplist(plus({x}),{first},"), list(a.iter().map(|of| of + x).collect())),
            (format!("foldl(plus,{first},{x},"), number(Some(&(x + a.iter().sum::<u32>())))),
            (format!("findall(Y,(member(Y,{first}), Y > {x}),"), list(kept(&|_, of| of > x))),
            (format!("aggregate_all(count,member(_,{first}),"), Some(a.len().to_string())),
        ];
        let semantics = SEMANTICS[seed as usize % 4];
        for (start, value) in cases {
            assert_eq!(under(semantics, "", &format!("{start}R)")), Vec::from_iter(value.clone()), "{start}");
            // The dual rules: no value is wrong, and there is one just if it is expected.
            let text =
                format!(r"wrong :- {start}R), R \= {}. some :- {start}_).", value.as_deref().unwrap_or("0"));
            let verdicts = ["not wrong", "not some"].map(|goal| !under(semantics, &text, goal).is_empty());
            assert_eq!(verdicts, [true, value.is_none()], "{text}");
        }
        let tests = [
            (format!("member({x},{first})"), a.contains(&x)),
            (format!("memberchk({x},{first})"), a.contains(&x)),
            (format!("subset({first},{second})"), a.iter().all(|of| b.contains(of))),
            (format!("is_set({first})"), BTreeSet::from_iter(&a).len() == a.len()),
            (format!("same_length({first},{second})"), a.len() == b.len()),
            (format!("forall(member(Y,{first}), Y >= {x})"), a.iter().all(|&of| of >= x)),
        ];
        for (goal, expected) in tests {
            let verdicts =
                ["", "not "].map(|sign| !under(semantics, "", &format!("{sign}{goal}")).is_empty());
            assert_eq!(verdicts, [expected, !expected], "{goal}");
        }
    }
}

#[test]
fn negated_built_ins_give_prohibited_values() {
    assert_eq!(values("", "not member(X,[a,b])"), [r"X (X \= a, X \= b)"]);
    assert_eq!(values("", "not between(1,2,X)"), [r"X (X \= 1, X \= 2)"]);
    assert_eq!(values("", "not length(L,2)"), [r"L (L \= [_,_])"]);
    assert!(holds("", "not member(_,[])") && !holds("", "not member(_,[a])"));
}

#[test]
fn every_operator_has_a_prefix_form() {
    table(
        "",
        r"is(X,1+2) => 3
        is(X,+(1,*(2,3))), is(Y,-(7,2)), is(Z,/(7,2)) => 7; 5; 3.5
        X is mod(-7,2), Y is rem(-7,2), Z is //(7,2) => 1; -1; 3
        X is **(2,3), Y is ^(2,3), Z is <<(1,>>(8,2)) => 8; 8; 4
        X is '+'(1,'-'(2)) => -1
        =(X,a), ==(X,a), \=(X,b), \==(X,b), dif(X,c) => a
        <(1,2), >(2,1), =<(2,2), >=(2,2), '<'(1,2), not <(2,1) => yes
        =:=(1+1,2), =\=(1+1,3), @<(a,b), @=<(a,a), @>(b,a), @>=(b,a) => yes
        ','(member(X,[1,2]),X > 1) => 2
        ';'(X = 1,X = 2) => 1 | 2
        ;(X is 1,X is 2) => 1 | 2
        not(not(true)), not(fail), not(false) => yes
        >=(1,2) =>",
    );
}

#[test]
fn type_tests_wait_for_a_value() {
    let tests = ["atom", "number", "integer", "float", "string", "atomic", "compound", "callable", "is_list"];
    let passed = |term: &str| {
        let passes = |test: &&str| {
            let verdict = holds("", &format!("{test}(X), X = {term}"));
            assert_ne!(verdict, holds("", &format!("not {test}({term})")), "{test}({term})");
            verdict
        };
        Vec::from_iter(tests.into_iter().filter(passes)).join(" ")
    };
    assert_eq!(["a", "'B c'"].map(passed), ["atom atomic callable"; 2]);
    assert_eq!(
        ["1", "1.5", "\"s\""].map(passed),
        ["number integer atomic", "number float atomic", "string atomic"]
    );
    assert_eq!(["f(Y)", "[a|b]"].map(passed), ["compound callable"; 2]);
    assert_eq!(["[Y]", "[]"].map(passed), ["compound callable is_list", "atom atomic callable is_list"]);
    assert!(error("p(X) :- integer(X).", "p(X)").contains("needs values"));
    assert!(error("p :- atom(X).", "not p").contains("needs values"));
}

#[test]
fn var_sees_only_the_bindings_made_before_it() {
    table(
        "d(1).",
        "var(X), X = 1, nonvar(X), ground(f(X)) => 1
        X = 1, var(X) =>
        not ground(f(X)), d(X) => 1
        nonvar(X), d(X) =>",
    );
    assert!(error("d(1). p :- var(X), d(X).", "not p").contains("needs values"));
}

#[test]
fn a_goal_can_be_a_term() {
    let text = "p. q(1). q(2). -r(1). add(A,B,C) :- C is A+B. holds(G) :- call(G). fails(G) :- not G. with(P,X) :- call(P,X).
        every(C,A) :- forall(C,A). count(G,N) :- findall(x,G,L), length(L,N).";
    table(
        text,
        r"holds(p), fails(s), not holds(q(3)), holds(-r(1)), holds(holds(true)) => yes
        holds(q(X)) => 1 | 2
        holds((q(X), X > 1)) => 2
        holds((q(X), not X+1 =:= 2)) => 2
        holds(X is 1+2*3) => 7
        holds(member(X,[a])), with(add(1,2),Y), with(-r,Z) => a; 3; 1
        with(<(1),2), not with(<(2),1) => yes
        call(call,add,1,2,X) => 3
        maplist(maplist(add(1)),[[1],[2,3]],X) => [[2],[3,4]]
        partition(q,[1,3,2],X,Y), foldl(add,X,0,Z) => [1,2]; [3]; 3
        count(q(_),N) => 2
        every(q(X),X > 0), X = 0 => 0
        every(q(X),X > 1) =>",
    );
    assert!(error(text, "holds(G)").starts_with("a goal must be known"));
    assert!(error("p :- (q, 1).", "p").starts_with("expected a goal"));
}

#[test]
fn an_odd_loop_through_call_has_no_model() {
    assert!(!holds("a. fails(G) :- not call(G). p :- fails(p).", "a"));
    assert!(!holds("a. goal(p). p :- goal(G), not call(G).", "a"));
    assert!(holds("fails(G) :- not call(G). p :- fails(q). r :- fails(p).", "p, not r"));
    // Each `maplist` has clauses of its own, so these two predicates are on no loop.
    let text = "ok(L) :- maplist(fine,L). fine(X) :- not bad(X). bad(X) :- maplist(big,X). big(N) :- N > 9.";
    assert!(holds(text, "ok([[1],[10,2]]), not ok([[10]])"));
}

#[test]
fn findall_has_each_answer_in_order() {
    table(
        "pay(ann,3). pay(bo,3). pay(cy,1). e(1,2). e(1,3). e(2,3).",
        "findall(S,pay(_,S),L) => [3,3,1]
        findall(P,pay(P,9),L) => []
        pay(_,S), findall(P,pay(P,S),L) => 3; [ann,bo] | 1; [cy]
        findall(X,pay(X,1),A), findall(X,e(X,3),B) => [cy]; [1,2]
        findall(X-Y,e(X,Y),L), member(1-Z,L) => [1-2,1-3,2-3]; 2 | [1-2,1-3,2-3]; 3
        findall(X,e(X,3),L), member(X,L) => [1,2]; 1 | [1,2]; 2
        not (findall(X,e(X,3),L), member(X,L), X > 2) => yes
        findall(X,(e(X,2) ; X = 7),L) => [1,7]
        findall(L,(between(1,2,N),findall(Y,e(N,Y),L)),Ls) => [[2,3],[3]]
        findall(f(X),true,L) => [f(_V1)]
        not findall(P,pay(P,1),[]) => yes
        aggregate_all(sum(2*S),pay(_,S),A), aggregate_all(max(S),pay(_,S),B), aggregate_all(min(S),pay(_,S),C) => 14; 3; 1
        aggregate_all(set(S),pay(_,S),A), aggregate_all(bag(S),pay(_,S),B) => [1,3]; [3,3,1]",
    );
}

#[test]
fn a_recursion_may_go_through_findall_unless_it_repeats_the_call() {
    let text = "child(r,a). child(r,b). child(a,d). big(T) :- size(T,N), N > 2.
        size(T,N) :- findall(M, (child(T,C), size(C,M)), Ms), sum_list(Ms,S), N is S+1.";
    for semantics in [Stable, WellFounded] {
        assert_eq!(under(semantics, text, "size(r,N), big(r), not big(a)"), ["4"]);
    }
    for goal in ["size(r,N)", "not big(r)"] {
        assert!(error(&format!("{text} child(d,r)."), goal).contains("depends on that very list"), "{goal}");
    }
    assert!(error("q(1).", "findall(X, not q(X), L)").contains("prohibited values"));
    assert!(error("#abducible p(X).", "findall(X, p(X), L)").contains("infinitely many"));
}

#[test]
fn findall_over_choices_commits_to_them() {
    let text = r"#abducible p(1), p(2), p(3). :- findall(X,p(X),L), length(L,N), N \= 2.";
    assert_eq!(values(text, "findall(X,p(X),L)"), ["[1,2]", "[1,3]", "[2,3]"]);
    assert_eq!(ask(text, "findall(X,p(X),[1,3])", Stable, 9).0[0].model, ["p(1)", "p(3)", "not p(2)"]);
}

#[test]
fn a_name_of_the_program_is_not_built_in() {
    assert_eq!(values("member(ann,club).", "member(X,Y)"), ["ann; club"]);
    assert_eq!(
        values("length(rope,3). atom(x). call(1). is(sky,blue).", "length(A,_), atom(B), call(C), is(D,_)"),
        ["rope; x; 1; sky"]
    );
    for declaration in ["#defined member/2.", ":- dynamic member/2.", ":- dynamic(member/2).", "member(x,y)."]
    {
        assert!(!holds(
            &format!("{declaration} holds(G) :- call(G)."),
            "(member(a,[a]) ; holds(member(a,[a])))"
        ));
        // The library keeps its own.
        assert!(holds(declaration, "subset([a],[a])"));
    }
    assert!(holds("#const count = 2. #const x = 1.", "aggregate_all(count,member(_,[a]),1)"));
    assert!(holds("#defined open/3. p :- not ignore(1).", "not open(a,b,c), p"));
}

#[test]
fn any_other_predicate_of_prolog_is_an_error() {
    for goal in [
        "assertz(p)",
        "atom_length(a,N)",
        "setof(X,p(X),L)",
        "once(p)",
        "'#<'(X,3)",
        "X =.. [f]",
        "functor(f,F,N)",
        "not halt",
    ] {
        assert!(error(&format!("unused :- {goal}."), "true").contains("is not supported"), "{goal}");
    }
    assert!(
        error("holds(G) :- call(G).", "holds(copy_term(a,X))").contains("`copy_term/2` is not supported")
    );
    assert!(error("p([]).", "atomic_list_concat([a],X)").contains("is not supported"));
    assert!(error("", "findall(X, p(X) ; q(X), L)").contains("`findall/2`"));
    for goal in ["X is pi", "X = [], sqrt(4) < 3"] {
        assert!(error("", goal).contains("no arithmetic function"), "{goal}");
    }
}

#[test]
fn an_operator_makes_pairs_once_the_program_uses_it_so() {
    assert_eq!(
        values("age([ann-3,bo-4]). of(P,A) :- age(L), member(P-A,L).", "of(P,A)"),
        ["ann; 3", "bo; 4"]
    );
    assert_eq!(values("edges([1-2]). swap(A-B,B-A).", "edges([E]), swap(E,F)"), ["1-2; 2-1"]);
    assert_eq!(
        values("p([]).", "X = a-(-1), Y = (a-b)-c, Z = a-(b-c), W = (a+b)*c"),
        ["a-(-1); a-b-c; a-(b-c); (a+b)*c"]
    );
    assert!(holds("p([]).", "a-2 @< a-10, E = 3-1, X is E, X = 2, E < 3"));
    assert!(holds("p(max(a,b); max(a,c)).", "p(X), p(Y), X < Y, Z is 1"));
    // The other operators, and all in a program without pairs, are evaluated.
    assert_eq!(values("len([],0). len([_|T],N+1) :- len(T,N).", "len([a-b,c],N)"), ["2"]);
    assert_eq!(values("#const n = 3. down([N-1,n-1,A-B]) :- N = 5, A = 2, B = 1.", "down(L)"), ["[4,2,1]"]);
    assert!(error("zip([A],[B],[A-B]).", "zip([a],[b],L)").contains("read as a difference"));
}
