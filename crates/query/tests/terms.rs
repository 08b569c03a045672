//! Tests unification, constraints and indexing against a textual comparison of ground terms.

mod common;

use common::{SEMANTICS, ask, seeds};
use fastrand::Rng;

const RULES: &str = "same(A,A). wrapped(f(_)). twins(g(A,A)). member(A,[A|_]). member(A,[_|T]) :- member(A,T). t(f(_),b). t(_,c).";
const VALUES: [&str; 7] = ["a", "b", "c", "f(a)", "f(f(a))", "g(a,a)", "g(a,b)"];

fn term(random: &mut Rng, leaves: &[&str], depth: u32) -> String {
    match if depth == 0 { 9 } else { random.u32(..6) } {
        0 => format!("f({})", term(random, leaves, depth - 1)),
        1 => format!("g({},{})", term(random, leaves, depth - 1), term(random, leaves, depth - 1)),
        _ => leaves[random.usize(..leaves.len())].into(),
    }
}

/// A literal of one `kind` over three terms, and whether it holds if they are ground.
fn literal(kind: u32, [a, b, c]: &[String; 3], facts: &[String]) -> (String, bool) {
    let (atom, holds) = match kind / 2 {
        0 => (format!("same({a},{b})"), a == b),
        1 => (format!("wrapped({a})"), a.starts_with('f')),
        2 => (format!("twins(g({a},{b}))"), a == b),
        3 => (format!("member({a},[{b},{c}])"), a == b || a == c),
        _ => (
            format!("t({a},{b})"),
            a.starts_with('f') && b == "b" || b == "c" || facts.contains(&format!("t({a},{b}).")),
        ),
    };
    if kind.is_multiple_of(2) { (atom, holds) } else { (format!("not {atom}"), !holds) }
}

#[test]
fn goals_with_variables_allow_just_the_values_for_which_they_hold() {
    let mut allowed = 0;
    for seed in seeds(600) {
        let random = &mut Rng::with_seed(seed);
        let facts = Vec::from_iter(
            (0..30).map(|_| format!("t({},{}).", term(random, &VALUES, 1), term(random, &VALUES, 0))),
        );
        let goal = |random: &mut Rng| {
            (random.u32(..10), [(); 3].map(|()| term(random, &["X", "Y", "X", "Y", "a", "b"], 2)))
        };
        let goals = Vec::from_iter((0..random.usize(1..=3)).map(|_| goal(random)));
        let (text, semantics) = (format!("{RULES} {}", facts.concat()), SEMANTICS[random.usize(..4)]);
        let query =
            Vec::from_iter(goals.iter().map(|(kind, terms)| literal(*kind, terms, &facts).0)).join(", ");
        for _ in 0..8 {
            let [x, y] = [(); 2].map(|()| VALUES[random.usize(..VALUES.len())]);
            let holds = goals.iter().all(|(kind, terms)| {
                literal(*kind, &terms.clone().map(|term| term.replace('X', x).replace('Y', y)), &facts).1
            });
            // The values come last, through a rule, so that the goals before it run on variables.
            let text = format!("{text} goals(X,Y) :- {query}.");
            let (answers, gap) = ask(&text, &format!("goals(X,Y), X = {x}, Y = {y}"), semantics, 9);
            assert_eq!(
                (answers.len(), gap),
                (usize::from(holds), None),
                "seed {seed}, X = {x}, Y = {y}: {text}"
            );
            allowed += answers.len();
        }
    }
    assert!(allowed > 500, "{allowed}");
}
