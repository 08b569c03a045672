//! Deep terms and goals, on a stack that holds only a few hundred levels.

mod common;

use common::{error, holds, values};
use loopsat_query::Input;
use loopsat_syntax::MAX_NESTING;

const DEPTH: usize = MAX_NESTING as usize - 10;

fn nested(open: &str, inner: &str, close: &str, levels: usize) -> String {
    format!("{}{inner}{}", open.repeat(levels), close.repeat(levels))
}

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

/// Translates the program for the grounder, and returns the variables of the query.
fn for_grounding(text: &str) -> Vec<Box<str>> {
    let mut input = Input::default();
    input.files.push(input.sources.add("program", text.into()).unwrap());
    let usage = input.read(&mut input.sources.clone(), &mut Default::default()).unwrap().usage;
    input.for_grounding(&mut input.sources.clone(), &usage).unwrap().variables
}

#[test]
fn deep_terms_are_unified_and_printed() {
    on_small_stack(|| {
        for (open, close) in [("f(", ")"), ("[", "]"), ("(1,", ")")] {
            let [pattern, ground] = ["X", "a"].map(|inner| nested(open, inner, close, DEPTH));
            assert!(values(&format!("p({ground})."), "p(Y)") == [&*ground], "{open}");
            assert!(values(&format!("q(a). p({pattern}) :- q(X)."), "p(Y)") == [&*ground], "{open}");
            assert!(!holds(&format!("p({pattern})."), &format!("not p({ground})")), "{open}");
        }
    });
}

#[test]
fn long_chains_of_operators_are_evaluated() {
    on_small_stack(|| {
        for (goal, value) in [
            (format!("X = {}", nested("", "0", "+1", DEPTH)), DEPTH),
            (format!("X is {}", nested("", "7", "//1", DEPTH)), 7),
            (format!("X is {}", nested("", "7", " mod 9", DEPTH / 3)), 7),
            (format!("X is {}", nested("abs(", "-7", ")", DEPTH)), 7),
            (format!("X = {}", nested("~", "7", "", DEPTH)), 7),
        ] {
            assert_eq!(values("", &goal), [value.to_string()]);
            assert_eq!(for_grounding(&format!("?- {goal}.")), ["X".into()]);
        }
    });
}

#[test]
fn deep_pairs_pools_and_signs_are_read() {
    on_small_stack(|| {
        let pair = nested("", "a", "-1", DEPTH);
        assert!(values(&format!("p([{pair}])."), "p([X])") == [pair]);
        assert!(holds(&format!("{}.", nested("(a;", "b", ")", DEPTH)), "b"));
        let signed = nested("-", "p", "", DEPTH);
        assert!(error("p(1).", &format!("call({signed}, 1)")).contains("expected an atom"));
        assert!(error(&format!(":- abducible({signed})."), "p").contains("expected an atom"));
    });
}

#[test]
fn goals_nest_up_to_their_own_limit() {
    on_small_stack(|| {
        let shapes = [
            ("(a, ", ")"),
            ("(b ; ", ")"),
            ("not (a, ", ")"),
            ("call(", ")"),
            ("findall(1, ", ", _)"),
            ("forall(a, ", ")"),
        ];
        for (open, close) in shapes {
            let levels = if open.starts_with("not") { 498 } else { 998 };
            assert!(holds("a.", &nested(open, "a", close, levels)), "{open}");
            let message = error("a.", &nested(open, "a", close, 5000));
            assert!(message.contains("goals are nested deeper than the limit"), "{open}: {message}");
        }
        assert_eq!(for_grounding(&format!("?- {}.", nested("(b ; ", "p(X)", ")", 998))), ["X".into()]);
    });
}
