//! Terms at the nesting limit, on a stack that holds only a few hundred levels.

use loopsat_syntax::sasp::Query;
use loopsat_syntax::{Diagnostic, MAX_NESTING, Sources, parse, parse_query};

/// What opens a level, the innermost term, what closes a level, and how many levels of the limit one of them uses.
type Shape = (&'static str, &'static str, &'static str, usize);

const CLINGO_SHAPES: [Shape; 12] = [
    ("f(", "a", ")", 1),
    ("@f(", "a", ")", 1),
    ("(", "a", ")", 1),
    ("(", "a", ",)", 1),
    ("(a;", "a", ")", 1),
    ("f(a;", "a", ")", 2),
    ("|", "1", "|", 1),
    ("~", "1", "", 1),
    ("-", "a", "", 1),
    ("", "1", "+1", 1),
    ("", "1", "..1", 1),
    ("2**", "1", "", 1),
];

const PROLOG_SHAPES: [Shape; 7] = [
    ("[", "a", "]", 1),
    ("[a|", "[]", "]", 1),
    ("not ", "a", "", 1),
    ("'q r'(", "a", ")", 1),
    ("+(1,", "1", ")", 1),
    ("-(1,", "1", ")", 2),
    ("(X = ", "1", ")", 2),
];

fn nested((open, inner, close, cost): Shape, levels: usize) -> String {
    format!("{}{inner}{}", open.repeat(levels / cost), close.repeat(levels / cost))
}

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

fn assert_too_deep(error: Diagnostic) {
    assert!(error.message.contains("nested deeper than the limit"), "{}", error.message);
}

const LIMIT: usize = MAX_NESTING as usize;

#[test]
fn every_shape_is_parsed_cloned_compared_printed_and_dropped() {
    on_small_stack(|| {
        let statement = |shape, levels| {
            let text = format!("p({}).", nested(shape, levels));
            parse(&Sources::default().add("test", text.into()).unwrap()).next().unwrap()
        };
        for shape in CLINGO_SHAPES {
            let deep = statement(shape, LIMIT - 1).unwrap();
            assert!(deep.clone() == deep, "{shape:?}");
            let mut count = 0;
            deep.kind.for_each_term(&mut |term| count += term.subterms().count());
            assert_eq!(format!("{deep:?}").matches("Term {").count(), count, "{shape:?}");
            assert!(deep.to_string().len() >= count, "{shape:?}");
            assert_too_deep(statement(shape, LIMIT + 2).unwrap_err());
        }
    });
}

#[test]
fn deep_theory_terms_are_parsed_cloned_compared_printed_and_dropped() {
    on_small_stack(|| {
        let statement = |(open, close): (&str, &str), levels| {
            let text = format!("&a {{ {}x{} }}.", open.repeat(levels), close.repeat(levels));
            parse(&Sources::default().add("test", text.into()).unwrap()).next().unwrap()
        };
        for shape in [("f(", ")"), ("(-", ")"), ("[", "]"), ("(", ",)")] {
            let deep = statement(shape, LIMIT).unwrap();
            assert!(deep.clone() == deep && deep.to_string().len() > LIMIT, "{shape:?}");
            assert!(deep.kind.first_call().is_none());
            assert_too_deep(statement(shape, LIMIT + 1).unwrap_err());
        }
    });
}

#[test]
fn every_shape_of_prolog_is_parsed_up_to_the_limit() {
    on_small_stack(|| {
        let query = |shape, levels| -> Result<Query, Diagnostic> {
            let text = format!("p([], {})", nested(shape, levels));
            parse_query(&Sources::default().add("test", text.into()).unwrap()).map(|(query, _)| query)
        };
        for shape in PROLOG_SHAPES {
            let deep = query(shape, LIMIT - 1).unwrap();
            assert!(deep.clone() == deep, "{shape:?}");
            assert_too_deep(query(shape, LIMIT + 2).unwrap_err());
        }
    });
}

#[test]
fn a_deep_pool_is_an_atom_and_a_deep_unclosed_term_is_an_error() {
    on_small_stack(|| {
        let first =
            |text: String| parse(&Sources::default().add("test", text.into()).unwrap()).next().unwrap();
        assert!(first(format!("{}.", nested(("(a;", "a", ")", 1), LIMIT))).is_ok());
        let error = first(nested(("f(", "a", "", 1), LIMIT)).unwrap_err();
        assert!(error.message.ends_with("found the end of the input"), "{}", error.message);
    });
}

#[test]
fn subterms_come_in_pre_order() {
    let source = Sources::default().add("test", "p(f(a,g(b)),-X,c).".into()).unwrap();
    let mut texts = Vec::new();
    let statement = parse(&source).next().unwrap().unwrap();
    statement.kind.for_each_term(&mut |atom| texts.extend(atom.subterms().skip(1).map(ToString::to_string)));
    assert_eq!(texts, ["f(a,g(b))", "a", "g(b)", "b", "-X", "X", "c"]);
}

#[test]
fn a_call_is_found_in_every_place_of_a_statement() {
    let text = "p(@f). a : p(@f). a :- 1 < @f. a :- b : p(@f). @f { a }. { p(@f) }. #sum { @f : a }. #sum { 1 : p(@f) }. \
        :- #min { 1 : p(@f) }. :~ p(@f). [1] :~ a. [@f] :~ a. [1@@f] :~ a. [1,@f] #const n=@f. #show @f. #show 1 : p(@f). \
        #external p(@f). #external a. [@f] #external a : p(@f). #project p(@f). #edge (1,@f). #edge (1,2) : p(@f). \
        #heuristic p(@f). [1,sign] #heuristic a : p(@f). [1,sign] #heuristic a. [@f,sign] #heuristic a. [1@@f,sign] \
        #heuristic a. [1,@f]";
    let source = Sources::default().add("test", text.into()).unwrap();
    let calls =
        parse(&source).filter_map(|statement| statement.unwrap().kind.first_call().map(ToString::to_string));
    assert_eq!(Vec::from_iter(calls), vec!["@f"; text.matches("@f").count()]);
}
