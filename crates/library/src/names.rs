//! Turns the printed name of an atom or a term back into a symbol.

use loopsat_program::Symbols;

use crate::control::{Symbol, Value};

/// The symbol that displays as exactly `name`. It is verbatim if `name` is not a ground term in clingo's spelling.
pub fn symbol_named(name: &str) -> Symbol {
    let mut symbols = Symbols::default();
    let symbol = symbols.parse(name);
    Symbol::from_interned(symbol, &symbols)
}

/// The ground term that displays as exactly `text`, if there is one.
pub fn ground_term(text: &str) -> Option<Symbol> {
    Some(symbol_named(text)).filter(|symbol| !matches!(symbol.value(), Value::Verbatim(_)))
}
