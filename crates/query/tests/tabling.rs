//! Recursions that branch and join again. Without tables, each of these would try more paths than any machine could.

mod common;

use std::collections::BTreeSet;

use common::{SEMANTICS, ask, seeds, values};
use fastrand::Rng;
use loopsat_query::Ground;
use loopsat_query::Semantics::Stable;

const LADDER: &str = "edge(I,I+1) :- I = 1..79. edge(I,I+2) :- I = 1..78. path(X,Y) :- edge(X,Y).";

#[test]
fn each_recursion_over_a_ladder_lists_its_nodes() {
    for rule in ["path(X,Z), edge(Z,Y)", "edge(X,Z), path(Z,Y)", "path(X,Z), path(Z,Y)"] {
        let (answers, gap) = ask(&format!("{LADDER} path(X,Y) :- {rule}."), "path(1,X)", Stable, 100);
        let nodes =
            BTreeSet::from_iter(answers.iter().map(|answer| answer.bindings[0].1.parse::<u32>().unwrap()));
        assert_eq!((nodes, answers.len(), gap), ((2..=80).collect(), 79, None), "{rule}");
    }
}

#[test]
fn a_game_without_cycles_is_decided_under_each_semantics() {
    let text =
        "move(I,I+1) :- I = 1..199. move(I,I+2) :- I = 1..198. wins(X) :- move(X,Y), not wins(Y). #show.";
    for semantics in SEMANTICS {
        let (answers, gap) = ask(text, "wins(X)", semantics, 200);
        let nodes =
            BTreeSet::from_iter(answers.iter().map(|answer| answer.bindings[0].1.parse::<u32>().unwrap()));
        assert_eq!((nodes, gap), ((1..200).filter(|node| node % 3 != 2).collect(), None), "{semantics:?}");
    }
}

#[test]
fn a_goal_that_is_proved_in_a_failed_branch_is_not_proved_again() {
    let layers = String::from_iter((0..60).map(|n| format!("p{n} :- p{0}, never. p{n} :- p{0}. ", n + 1)));
    let answer = ask(&format!("{layers} p60."), "p0", Stable, 1).0.remove(0);
    assert_eq!(answer.model, Vec::from_iter((0..=60).map(|n| format!("p{n}"))));
    let depths =
        answer.tree.iter().filter(|step| matches!(step.ground, Ground::Rule(_))).map(|step| step.depth);
    assert_eq!(Vec::from_iter(depths), Vec::from_iter(0..=60));
}

#[test]
fn a_lemma_is_justified_with_its_cycles() {
    let text = "a :- b. b :- a. c :- not a, never. c :- not b, not a.";
    let tree = ask(text, "c", Stable, 1).0.remove(0).tree;
    let steps = Vec::from_iter(tree[1..].iter().map(|step| (step.depth, &*step.goal, step.ground)));
    let expected = [
        (1, "not b", Ground::Dual),
        (2, "not a", Ground::Dual),
        (3, "not b", Ground::PositiveCycle),
        (1, "not a", Ground::Known),
    ];
    assert_eq!(steps, expected);
}

#[test]
fn fibonacci_numbers_need_no_accumulator() {
    let text = "fib(0,0). fib(1,1). fib(N,F) :- N > 1, A is N-1, B is N-2, fib(A,X), fib(B,Y), F is X+Y.";
    assert_eq!(values(text, "fib(80,F)"), ["23416728348467685"]);
}

#[test]
fn a_numeric_recursion_has_the_lengths_of_all_paths() {
    for seed in seeds(100) {
        let random = &mut Rng::with_seed(seed);
        let nodes = random.usize(2..30);
        let mut text =
            format!("far({nodes},0). far(X,D) :- edge(X,Y,W), far(Y,E), D is E+W. #defined edge/3.");
        let mut lengths = vec![BTreeSet::new(); nodes + 1];
        lengths[nodes].insert(0);
        for from in (1..nodes).rev() {
            for _ in 0..random.usize(..=3) {
                let (to, weight) = (random.usize(from + 1..=nodes.min(from + 3)), random.u32(..3));
                text += &format!(" edge({from},{to},{weight}).");
                let longer = Vec::from_iter(lengths[to].iter().map(|length| length + weight));
                lengths[from].extend(longer);
            }
        }
        let (answers, gap) = ask(&text, "far(1,D)", Stable, 1000);
        let found =
            BTreeSet::from_iter(answers.iter().map(|answer| answer.bindings[0].1.parse::<u32>().unwrap()));
        assert_eq!((&found, gap), (&lengths[1], None), "seed {seed}: {text}");
    }
}
