//! Copies the interned symbols of a ground program into owned ones.

use loopsat_program::{Symbol as Interned, Symbols};
use rustc_hash::FxHashMap;

use crate::control::Symbol;

/// Remembers the subterms that it has copied, so that atoms share them. A chain of atoms such as `nat(s(s(...)))` then
/// takes linear space.
///
/// All calls must pass the same table of symbols, which may have grown.
#[derive(Default)]
pub struct SymbolCache {
    copies: FxHashMap<Interned, Symbol>,
}

impl SymbolCache {
    /// Returns the owned form of `root`.
    pub fn get(&mut self, root: Interned, symbols: &Symbols) -> Symbol {
        let (mut term, mut pending) = (root, Vec::new());
        loop {
            let is_missing = |argument: &&Interned| {
                symbols.as_integer(**argument).is_none() && !self.copies.contains_key(argument)
            };
            let mut missing = symbols.arguments(term).iter().filter(is_missing).copied();
            if let Some(first) = missing.next() {
                pending.push(std::mem::replace(&mut term, first));
                pending.extend(missing);
                continue;
            }
            let copy = self.copy(term, symbols);
            let Some(next) = pending.pop() else { return copy };
            self.copies.entry(std::mem::replace(&mut term, next)).or_insert(copy);
        }
    }

    /// Does the same, and also remembers `root` itself. That pays for an atom that is in many models.
    pub fn get_shared(&mut self, root: Interned, symbols: &Symbols) -> Symbol {
        if let Some(copy) = self.copies.get(&root) {
            return copy.clone();
        }
        let copy = self.get(root, symbols);
        self.copies.insert(root, copy.clone());
        copy
    }

    /// Copies a term whose arguments are integers or have been copied.
    fn copy(&self, term: Interned, symbols: &Symbols) -> Symbol {
        let Some((signature, arguments)) = symbols.as_function(term) else {
            return Symbol::from_interned(term, symbols);
        };
        let argument = |&argument: &Interned| {
            symbols.as_integer(argument).map_or_else(|| self.copies[&argument].clone(), Symbol::integer)
        };
        let positive = Symbol::function(symbols.name(signature), arguments.iter().map(argument));
        symbols.is_negated(signature).then(|| positive.negated()).flatten().unwrap_or(positive)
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
            assert!([(); 2].iter().all(|()| cache.get_shared(symbol, &symbols) == copy), "{text:.40}");
        }
    }
}
