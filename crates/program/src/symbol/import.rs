//! Copying terms from one store of symbols to another.

use rustc_hash::FxHashMap;

use super::{Symbol, Symbols, Value};

impl Symbols {
    /// The symbol in this store for the term that `symbol` is in `from`.
    pub fn import(&mut self, from: &Symbols, symbol: Symbol) -> Symbol {
        // Shared subterms are copied once: written out, a term can be exponentially larger.
        let mut copies: FxHashMap<Symbol, Symbol> = FxHashMap::default();
        let mut pending = vec![symbol];
        while let Some(&next) = pending.last() {
            let waiting = pending.len();
            pending.extend(from.arguments(next).iter().filter(|argument| !copies.contains_key(argument)));
            if pending.len() > waiting {
                continue;
            }
            let copy = match from.value(next) {
                Value::Infimum | Value::Supremum => next,
                Value::Integer(number) => self.integer(number),
                Value::String(text) => self.string(text),
                Value::Verbatim(text) => self.verbatim(text),
                Value::Function(of, arguments) => {
                    let signature = self.signature(from.name(of), arguments.len(), from.is_negated(of));
                    self.function(signature, &Vec::from_iter(arguments.iter().map(|of| copies[of])))
                }
            };
            copies.insert(next, copy);
            pending.pop();
        }
        copies[&symbol]
    }
}
