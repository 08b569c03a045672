//! The owned symbol.

use std::collections::HashSet;

use loopsat::control::{Symbol, Value};
use loopsat::{Input, Options};

use crate::common::{grounded, symbol};

#[test]
fn parsing_evaluates_as_clingo_does() {
    let cases = [
        (" f( a , 1*3 ) ", "f(a,3)"),
        ("-(1,2)", "-(1,2)"),
        ("-(-a)", "a"),
        ("|-3| + |1 - |4||", "6"),
        ("-2**2", "4"),
        ("2**3**2", "512"),
        ("2**-1", "0"),
        ("1-2-3", "-4"),
        ("-7/2", "-3"),
        ("7\\2", "1"),
        ("1^2?3&4", "3"),
        ("1+2*3&4", "4"),
        ("~1", "-2"),
        ("(1)", "1"),
        ("(1,)", "(1,)"),
        ("(1,2,)", "(1,2)"),
        ("(,)", "()"),
        ("f()", "f"),
        ("_a'", "_a'"),
        ("(0x1f,0b11,0o7)", "(31,3,7)"),
        ("(#infimum,#sup)", "(#inf,#sup)"),
        (r#""a\n\"\\é""#, r#""a\n\"\\é""#),
        ("-9223372036854775808", "-9223372036854775808"),
    ];
    for (text, value) in cases {
        assert_eq!(symbol(text).to_string(), value, "{text}");
    }
}

#[test]
fn parsing_refuses_what_is_not_a_ground_term() {
    let cases = [
        ("", 0),
        ("X", 0),
        ("_", 0),
        ("é", 0),
        ("f(1,)", 4),
        ("f(1", 3),
        ("f(1;2)", 3),
        ("1..2", 1),
        ("a b", 2),
        ("007", 0),
        ("|1", 2),
        ("1/0", 1),
        ("a+1", 1),
        ("-\"a\"", 0),
        ("\"a\\t\"", 0),
        ("@f(1)", 0),
        ("9223372036854775808", 0),
        ("2**63", 1),
    ];
    for (text, offset) in cases {
        assert_eq!(text.parse::<Symbol>().map_err(|error| error.offset()), Err(offset), "{text}");
    }
}

fn random_symbol(random: &mut fastrand::Rng, depth: usize) -> Symbol {
    let name = ["", "a", "b", "long_name_1", "long_name_2"][random.usize(..5)];
    match random.usize(..8) {
        0 => [Symbol::INFIMUM, Symbol::SUPREMUM][random.usize(..2)].clone(),
        1 => Symbol::from(random.i64(-2..3) << (40 * random.u32(..2))),
        2 => Symbol::string(name),
        kind => {
            let arguments =
                Vec::from_iter((0..random.usize(..=depth)).map(|_| random_symbol(random, depth - 1)));
            let function = Symbol::function(name, arguments);
            if kind == 3 { function.negated().unwrap() } else { function }
        }
    }
}

/// The grounder has its own implementation of order, equality and printing, on interned symbols.
#[test]
fn order_equality_and_text_agree_with_the_grounder() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut atoms = Vec::from_iter((0..600).map(|_| Symbol::function("p", [random_symbol(&mut random, 3)])));
    let text = String::from_iter(atoms.iter().map(|atom| format!("{atom}.")));
    let distinct = HashSet::<&Symbol>::from_iter(&atoms).len();
    atoms.sort();
    atoms.dedup();
    assert_eq!(atoms.len(), distinct);
    assert!(atoms.iter().all(|atom| symbol(&atom.to_string()) == *atom));

    let program = Input::new().text(text).ground().unwrap();
    let model = program.solve(&Options::new()).unwrap().next().unwrap().unwrap();
    assert_eq!(Vec::from_iter(model.symbols().iter().map(|&atom| Symbol::from(atom))), atoms);
}

#[test]
fn accessors_and_serialisation() {
    let atom = symbol(r#"-age("Ada", 36)"#);
    let Value::Function { name: "age", is_negated: true, arguments: [name, age] } = atom.value() else {
        panic!()
    };
    assert_eq!(
        (name.as_string(), age.as_integer(), age.name(), age.negated()),
        (Some("Ada"), Some(36), None, None)
    );
    assert!(!atom.matches("age", 2) && atom.negated().unwrap().matches("age", 2));
    assert_eq!(serde_json::to_string(&atom).unwrap(), r#""-age(\"Ada\",36)""#);
    assert_ne!(Symbol::verbatim("a"), Symbol::constant("a"));
}

/// A test thread has a small stack.
#[test]
fn deep_terms_need_no_stack() {
    let nest =
        |leaf: i64| (0..200_000).fold(Symbol::from(leaf), |term, _| Symbol::function("f", [term, 0.into()]));
    let (deep, greater) = (nest(1), nest(2));
    assert!(deep < greater && deep != greater);
    assert!(HashSet::from([symbol(&deep.to_string())]).contains(&deep));

    let mut control = grounded("#program p(x). p(x).");
    control.ground(&[("p", std::slice::from_ref(&deep))]).unwrap();
    let answer = control.solve(&Options::new()).unwrap().next().unwrap().unwrap();
    assert!(answer.symbols()[0].arguments() == [deep]);
}

/// As a tree, the term has 2^100 leaves.
#[test]
fn shared_subterms_are_converted_once() {
    let control = grounded("t(0, a). t(N+1, f(X, X)) :- t(N, X), N < 100.");
    let atoms = control.symbolic_atoms();
    let largest = atoms.by_signature("t", 2, false).last().unwrap();
    assert_eq!(largest.symbol().arguments()[0].as_integer(), Some(100));
    assert!(atoms.get(largest.symbol()).is_some());
}
