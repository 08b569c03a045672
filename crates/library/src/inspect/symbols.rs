//! Copies the interned symbols of a ground program into owned ones.

use loopsat_program::{Symbol as Interned, Symbols};
use rustc_hash::FxHashMap;

use crate::control::Symbol;

/// Remembers every subterm that it has copied. The atoms of all models then share their data, and a chain of atoms such
/// as `nat(s(s(...)))` takes linear space.
#[derive(Default)]
pub struct SymbolCache {
    copies: FxHashMap<Interned, Symbol>,
}

impl SymbolCache {
    /// Returns the owned form of `root`. All calls must pass the same table of `symbols`, which may have grown.
    pub fn get(&mut self, root: Interned, symbols: &Symbols) -> Symbol {
        if let Some(copy) = self.copies.get(&root) {
            return copy.clone();
        }
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let (height, arguments) = (pending.len(), symbols.arguments(term));
            pending.extend(arguments.iter().filter(|argument| !self.copies.contains_key(argument)));
            if pending.len() > height {
                continue;
            }
            let copy = match symbols.as_function(term) {
                None => Symbol::from_interned(term, symbols),
                Some((signature, _)) => {
                    let arguments = arguments.iter().map(|argument| self.copies[argument].clone());
                    let positive = Symbol::function(symbols.name(signature), arguments);
                    symbols.is_negated(signature).then(|| positive.negated()).flatten().unwrap_or(positive)
                }
            };
            self.copies.entry(term).or_insert(copy);
            pending.pop();
        }
        self.copies[&root].clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::names::symbol_named;

    #[test]
    fn copies_print_like_their_originals() {
        let (mut symbols, mut cache) = (Symbols::default(), SymbolCache::default());
        let deep = format!("{}0{}", "s(".repeat(100_000), ")".repeat(100_000));
        for text in ["a", "-p(f(1),f(1),-c)", "p(f(1),(\"x\\n\",),#inf,())", "not a term", "-7", &deep] {
            let symbol = symbols.parse(text);
            let copy = cache.get(symbol, &symbols);
            assert!(copy.to_string() == text && copy == symbol_named(text), "{text:.40}");
        }
    }
}
