//! Conversions between owned symbols and the interned ones of a ground program.

use std::sync::Arc;

use loopsat_program::{Symbol as Interned, Symbols, Value as InternedValue};
use rustc_hash::FxHashMap;

use super::{Function, Node, Symbol};

/// Maps a term bottom-up without recursion. `build` gets each subterm with the results for its arguments.
///
/// Subterms with the same `key` are mapped once, because a term that repeats them can be exponentially large as a tree.
fn fold<'a, T: 'a, K: std::hash::Hash + Eq, R: Clone>(
    root: &'a T,
    arguments: impl Fn(&'a T) -> &'a [T],
    key: impl Fn(&T) -> K,
    mut build: impl FnMut(&'a T, Vec<R>) -> Option<R>,
) -> Option<R> {
    let (mut outer, mut known) = (Vec::new(), FxHashMap::<K, R>::default());
    let (mut term, mut done) = (root, Vec::with_capacity(arguments(root).len()));
    loop {
        match arguments(term).get(done.len()) {
            Some(next) if arguments(next).is_empty() => done.push(build(next, Vec::new())?),
            Some(next) => match known.get(&key(next)) {
                Some(result) => done.push(result.clone()),
                None => {
                    outer.push((term, done));
                    (term, done) = (next, Vec::with_capacity(arguments(next).len()));
                }
            },
            None => {
                let result = build(term, done)?;
                let Some(parent) = outer.pop() else { return Some(result) };
                known.insert(key(term), result.clone());
                (term, done) = parent;
                done.push(result);
            }
        }
    }
}

impl Symbol {
    /// A copy of `symbol`, which is one of `symbols`.
    pub(crate) fn from_interned(symbol: Interned, symbols: &Symbols) -> Self {
        let build = |&symbol: &Interned, arguments| {
            Some(match symbols.value(symbol) {
                InternedValue::Infimum => Self::INFIMUM,
                InternedValue::Integer(number) => Self::integer(number),
                InternedValue::String(text) => Self::string(text),
                InternedValue::Function(signature, _) => {
                    Self::signed(symbols.name(signature), symbols.is_negated(signature), arguments)
                }
                InternedValue::Verbatim(text) => Self::verbatim(text),
                InternedValue::Supremum => Self::SUPREMUM,
            })
        };
        fold(&symbol, |&symbol| symbols.arguments(symbol), |&symbol| symbol, build)
            .expect("`build` never fails")
    }

    fn address(&self) -> Option<*const Function> {
        if let Node::Function(function) = &self.0 { Some(Arc::as_ptr(function)) } else { None }
    }

    /// The equal symbol of `symbols`, which is added if it is new.
    pub(crate) fn intern(&self, symbols: &mut Symbols) -> Interned {
        let build = |symbol: &Self, arguments: Vec<Interned>| {
            Some(match &symbol.0 {
                Node::Infimum => Interned::INFIMUM,
                Node::Integer(number) => symbols.integer(*number),
                Node::String(text) => symbols.string(text),
                Node::Function(function) => {
                    let signature = symbols.signature(&function.name, arguments.len(), function.is_negated);
                    symbols.function(signature, &arguments)
                }
                Node::Verbatim(text) => symbols.verbatim(text),
                Node::Supremum => Interned::SUPREMUM,
            })
        };
        fold(self, Self::arguments, Self::address, build).expect("`build` never fails")
    }

    /// The equal symbol of `symbols`, if there is one.
    pub(crate) fn find(&self, symbols: &Symbols) -> Option<Interned> {
        let build = |symbol: &Self, arguments: Vec<Interned>| match &symbol.0 {
            Node::Infimum => Some(Interned::INFIMUM),
            Node::Integer(number) => symbols.find_integer(*number),
            Node::String(text) => symbols.find_string(text),
            Node::Function(function) => {
                let signature =
                    symbols.find_signature(&function.name, arguments.len(), function.is_negated)?;
                symbols.find(signature, &arguments)
            }
            Node::Verbatim(text) => symbols.find_verbatim(text),
            Node::Supremum => Some(Interned::SUPREMUM),
        };
        fold(self, Self::arguments, Self::address, build)
    }
}
