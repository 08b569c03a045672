//! Owned symbols that are deep.

use std::collections::HashSet;

use loopsat::control::Symbol;
use loopsat_downstream::{DEPTH, function, terms_with_values};

fn built(leaf: &str) -> Symbol {
    (0..DEPTH).fold(Symbol::constant(leaf), |inner, _| Symbol::function("f", [inner]))
}

#[test]
fn a_symbol_is_built_compared_hashed_printed_and_dropped() {
    let (first, second) = (built("a"), built("b"));
    assert!(first < second && first == built("a"));
    assert_eq!(HashSet::from([first.clone(), built("a"), second]).len(), 2);
    assert!(first.to_string() == function("a"));
    assert!(format!("{first:?}").len() > DEPTH);
}

#[test]
fn each_shape_is_parsed_to_its_value() {
    for (term, value) in terms_with_values() {
        assert!(term.parse::<Symbol>().unwrap().to_string() == value, "{term:.20}");
    }
    assert!(function("X").parse::<Symbol>().is_err());
}
