//! Messages that say what to change.

use crate::common::{run, snapshot};

/// Where each error starts, as `line:column`.
fn places(program: &str) -> Vec<String> {
    let run = run("", program);
    assert_eq!(run.code, 65, "{program}");
    let errors = run.stderr.lines().filter(|line| line.contains(": error: "));
    errors.map(|line| line.strip_prefix("-:").unwrap().split('-').next().unwrap().into()).collect()
}

#[test]
fn missing_full_stop_is_placed_at_the_end_of_its_rule() {
    for (program, place) in [
        ("a :- b\n\n% c\nc :- d.", "1:7"),
        ("a\rb.", "1:2"),
        ("a :- b", "1:7"),
        ("#const n = 3\np(n).", "1:13"),
        ("#show p/1\n#show q/1.", "1:10"),
        ("p :- q(1)\n-r(2).", "1:10"),
        ("a :- b\n{ c } :- d.", "1:7"),
        ("a :- b,\nc :- d.", "1:7"),
        (":- a\nv(1).", "1:5"),
        (":~ a\n[1]", "1:5"),
    ] {
        assert_eq!(places(program), [place], "{program}");
        assert!(run("", program).stderr.contains("a full stop may be"), "{program}");
    }
}

#[test]
fn missing_full_stop_that_leaves_a_valid_program_is_a_warning() {
    let run = run("", "{ a; b }\nc.");
    assert!(
        run.code == 10 && run.stderr.starts_with("-:2:1-2: warning: this bound is no integer"),
        "{}",
        run.stderr
    );
    assert_eq!(crate::common::run("-c c=1", "{ a; b }\nc. :- #min { x : a } = y.").stderr, "");
}

#[test]
fn foreign_syntax_is_translated() {
    for (program, place, help) in [
        ("p(“a b”).", "1:3", "curly quote"),
        ("p(\"a”).", "1:3", "curly quote"),
        ("p(‘a’).", "1:3", "curly quote"),
        ("a ← b.", "1:3", "`:-`"),
        ("a <- not b.", "1:3", "`:-`"),
        ("a :- ¬b.", "1:6", "`not p`"),
        (":- p(X), X ≠ 1.", "1:12", "`!=`"),
        ("p(1 – 2).", "1:5", "the minus sign"),
        ("a :- \\+ b.", "1:6", "is written `not`"),
        ("a :- b \\+ c.", "1:8", "is written `not`"),
        ("p(X) :- X is 1 + 2.", "1:11", "is written `=`"),
        (":- p(X), X =< 2.", "1:12", "`<=`"),
        (":- p(X), X \\= 2.", "1:12", "`!=`"),
        ("a v b.", "1:3", "`a | b`"),
        ("a\n  v b.", "2:3", "`a | b`"),
        ("#hide.", "1:1", "`#show.` hides all"),
        ("hide p(X).", "1:1", "`#show p/1.`"),
        ("#domain p(X).", "1:1", "add `p(X)` to the body"),
        ("#shwo p/1.", "1:1", "did you mean `#show`?"),
        ("p(\"abc).\nq.", "1:3", "close it with `\"`"),
        ("a. %* b.\nc.", "1:4", "close it with `*%`"),
        ("p(1.5).", "1:4", "numbers are integers"),
        ("P(x).", "1:1", "lower-case letter"),
        ("p(zoë).", "1:5", "letters of ASCII"),
        ("a. \x1b[2Jb.", "1:4", "control code"),
        ("a.\n```\nb.", "2:1", "Markdown"),
        ("a.\x1ab.", "1:3", "Ctrl-Z"),
    ] {
        assert_eq!(places(program), [place], "{program}");
        let stderr = run("", program).stderr;
        assert!(stderr.contains(help) && !stderr.contains('\x1b'), "{program}: {stderr}");
    }
    assert!(run("", "a <- b.").stderr.contains("`<-` is read as `<` and `-`"));
}

#[test]
fn syntax_of_older_systems_gets_todays_spelling() {
    for (program, place, help) in [
        ("{ at(X,Y) : n(X) : n(Y) }.", "1:18", "`p(X,Y) : q(X), r(Y)`"),
        ("a :- p(X) : q(X) : r(X).", "1:18", "`p(X,Y) : q(X), r(Y)`"),
        ("1 { a, b } 1.", "1:6", "`{ a; p(X) : q(X) }`"),
        ("{ p(X) : d(X), q(X) : d(X) }.", "1:21", "`{ a; p(X) : q(X) }`"),
        (":~ a. [3:1]", "1:9", "`:~ p(X). [3@1,X]`"),
        (":~ a. [:2]", "1:8", "`:~ p(X). [3@1,X]`"),
        (":~ a.\nb.", "2:1", "`:~ p(X). [1@1,X]`"),
        ("a?", "1:2", "loopsat query --goal"),
        ("p(X), not q(X) ?\nq(1).", "1:16", "loopsat query --goal"),
        ("#minimize [ a=2, b=3 ].", "1:11", "`#minimize { W@2,X : p(X), q(X,W) }`"),
        ("minimize { a, b }.", "1:13", "`#minimize { 1,a : a; 1,b : b }`"),
        ("s(S) :- S = #sum [ p(X)=X ].", "1:18", "`#sum { W,X : p(X), q(X,W) }`"),
        (":- 2 count { a }.", "1:6", "`#sum { W,X : p(X), q(X,W) }`"),
        (":- #even { a, b }.", "1:4", "`N = #count"),
        ("compute { a, not b }.", "1:12", "`:- not a.`"),
        ("weight a = 3.", "1:1", "`#sum { 3,p : p }`"),
        ("#show p/1, q/2.", "1:10", "`#show p/1. #show q/2.`"),
        ("#external p/1.", "1:11", "`#external p(X) : domain(X).`"),
        ("p(X) :- X := 1+2.", "1:11", "`:=` is written `=`"),
        ("p(X) :- q(Y), +(Y,1,X).", "1:15", "`Z = X+Y`"),
        ("p(X) :- q(Y), #succ(Y,X).", "1:15", "`Y = X+1`"),
        ("a :- non b.", "1:10", "`not p`"),
        ("a :- not (b, c).", "1:10", "`not both`"),
        ("#show p(X,Y).", "1:9", "`#show p/2.`"),
        ("s(N) :- N = #count { p(X) }.", "1:24", "`#count { X : p(X) }`"),
        (":- p(X;Y), X < Y.", "1:16", "`p(X), p(Y)`"),
    ] {
        assert_eq!(places(program), [place], "{program}");
        let stderr = run("", program).stderr;
        assert!(stderr.contains(help), "{program}: {stderr}");
    }
    assert!(run("", "p(1). :- p(X), neq(X,1).").stderr.contains("did you mean `X != Y`?"));
    assert!(run("", "{ a }. #minimize { a }.").stderr.contains("an element starts with its weight"));
}

#[test]
fn unsafe_variable_is_told_from_the_local_one_of_its_name() {
    snapshot("unsafe_outside_condition", "-V0", "q(1). p(X) :- q(Y) : q(X).");
    for (program, help) in [
        ("p(X) :- r(Y) : q(Y), q(X).", "A `,` continues a condition, and a `;` ends it"),
        ("p(X) :- #count { Y : q(X,Y) } > 0.", "an aggregate element binds nothing outside itself"),
        (":~ 1 { q(X) }. [X]", "an aggregate element binds nothing outside itself"),
        ("{ p(X) : q(X) } :- not r(X).", "a choice element binds nothing outside itself"),
        ("{ p(X) : q(X); r(X) }.", "`domain(X)` to this condition too"),
        ("p(X) : q(X); r(X).", "a disjunct binds nothing outside itself"),
        ("#minimize { X : q(X); X : r }.", "an element binds nothing outside itself"),
        ("p(N) :- N < #count { X : q(X) }.", "an aggregate binds `N` only as in"),
        ("p(X) :- q(Y) : q(Y), not q(X).", "a positive atom in the body"),
    ] {
        let run = run("", program);
        assert!(run.code == 65 && run.stderr.contains(help), "{program}: {}", run.stderr);
    }
}

#[test]
fn several_errors_are_reported_and_none_twice() {
    let program = "a :- b\nc ← d.\np(1.5, \"x. y\").\n:~ a b. [1@2]\nq(\"z).\nfine.\n#script (lua)\nx.y = 1.\n#end.\nr(.";
    assert_eq!(places(program), ["1:7", "2:3", "3:4", "4:6", "5:3", "7:1", "10:3"]);
    assert_eq!(places(&"p(. ".repeat(1000)).len(), 20);
    snapshot("several_errors", "-V0 - missing.lp", "a :- b\nc :- \\+ d.\n");
}

#[test]
fn undefined_predicate_gets_the_near_one() {
    for (atom, near) in [("egde(1,2)", "edge/2"), ("edge(1)", "edge/2"), ("isNode(1)", "is_node/1")] {
        let stderr = run("", format!("edge(1,2). edges(1). is_node(1). :- {atom}.")).stderr;
        assert!(stderr.contains(&format!("did you mean `{near}`?")), "{stderr}");
    }
    assert!(run("", "colour(red). #show color/1.").stderr.contains("did you mean `colour/1`?"));
    assert!(!run("", "p(1). :- q(1).").stderr.contains("did you mean"));
}

#[test]
fn unreadable_file_gets_its_cause() {
    for (arguments, words) in [
        ("format-1", "`format-1`: it is a directory"),
        ("decode format-1 format-1/names.result", "`format-1`: it is a directory"),
        ("decode format-1/names.cnf format-1", "`format-1`: it is a directory"),
        ("check loop.lp --model-file format-1", "`format-1`: it is a directory"),
        ("nothing-like-it", "`nothing-like-it`: there is no such file"),
        ("tuor.lp", "did you mean `tour.lp`?"),
        ("tour", "did you mean `tour.lp`?"),
        ("decode format-1/name.cnf", "did you mean `format-1/names.cnf`?"),
    ] {
        let run = run(arguments, "");
        assert!(run.code == 65 && run.stderr.contains(words), "{arguments}: {}", run.stderr);
    }
    assert!(run("", "#include \"lop.lp\".").stderr.contains("did you mean `loop.lp`?"));
}
