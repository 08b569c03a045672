//! The built-in predicates that the engine evaluates itself, because no clauses could define them.

use std::cmp::Ordering;

use loopsat_program::{Signature, Symbol, Symbols, Value};
use loopsat_syntax::ast::Relation;

use crate::arithmetic::standard_order;
use crate::store::{Store, Term, View};

/// A predicate with one or two arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// A type test, and whether it must succeed or fail.
    Test(Test, bool),
    /// `length/2`
    Length,
    /// Holds if the second list is the first one sorted.
    Sort(Sort),
    /// `@<` and its like.
    Order(Relation),
    /// A predicate of Prolog that is not supported, and that only `call/N` can reach. It is an error when it is called.
    Unsupported(Signature),
}

/// The type tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Atom,
    Number,
    Integer,
    Float,
    String,
    Atomic,
    Compound,
    Callable,
    IsList,
    Var,
    Nonvar,
    Ground,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// `sort/2`, which drops repeats.
    Set,
    /// `msort/2`
    Bag,
    /// `keysort/2`, which orders pairs by their keys and is stable.
    Keys,
}

const NAMES: [(&str, Primitive); 20] = [
    ("atom", Primitive::Test(Test::Atom, true)),
    ("number", Primitive::Test(Test::Number, true)),
    ("integer", Primitive::Test(Test::Integer, true)),
    ("float", Primitive::Test(Test::Float, true)),
    ("string", Primitive::Test(Test::String, true)),
    ("atomic", Primitive::Test(Test::Atomic, true)),
    ("compound", Primitive::Test(Test::Compound, true)),
    ("callable", Primitive::Test(Test::Callable, true)),
    ("is_list", Primitive::Test(Test::IsList, true)),
    ("var", Primitive::Test(Test::Var, true)),
    ("nonvar", Primitive::Test(Test::Nonvar, true)),
    ("ground", Primitive::Test(Test::Ground, true)),
    ("length", Primitive::Length),
    ("sort", Primitive::Sort(Sort::Set)),
    ("msort", Primitive::Sort(Sort::Bag)),
    ("keysort", Primitive::Sort(Sort::Keys)),
    ("'@<'", Primitive::Order(Relation::Less)),
    ("'@=<'", Primitive::Order(Relation::LessEqual)),
    ("'@>'", Primitive::Order(Relation::Greater)),
    ("'@>='", Primitive::Order(Relation::GreaterEqual)),
];

impl Primitive {
    pub fn named(name: &str, arity: usize) -> Option<Self> {
        NAMES.iter().find(|of| of.0 == name && of.1.arity() == arity).map(|of| of.1)
    }

    pub fn name(self) -> &'static str {
        let positive = if let Self::Test(test, _) = self { Self::Test(test, true) } else { self };
        NAMES.iter().find(|of| of.1 == positive).map_or("call", |of| of.0)
    }

    pub fn arity(self) -> usize {
        if matches!(self, Self::Test(..)) { 1 } else { 2 }
    }

    /// Whether it tests how far its argument is instantiated, as `var/1` does. The result then depends on its place in the body.
    pub fn is_metalogical(self) -> bool {
        matches!(self, Self::Test(Test::Var | Test::Nonvar | Test::Ground, _))
    }
}

impl Test {
    /// Whether `term` passes the test. `None` if a later binding could change the result.
    pub fn verdict(self, term: Term, store: &mut Store) -> Option<bool> {
        let (value, is_compound) = match store.view(term) {
            View::Variable(_) => return None,
            View::Ground(symbol) => (Some(symbol), !store.symbols.arguments(symbol).is_empty()),
            View::Compound(..) => (None, true),
        };
        let value = value.map(|symbol| store.symbols.value(symbol));
        let is_atom = matches!(value, Some(Value::Function(_, [])));
        Some(match self {
            Self::Atom => is_atom,
            Self::Number => matches!(value, Some(Value::Integer(_) | Value::Verbatim(_))),
            Self::Integer => matches!(value, Some(Value::Integer(_))),
            Self::Float => matches!(value, Some(Value::Verbatim(_))),
            Self::String => matches!(value, Some(Value::String(_))),
            Self::Atomic => !is_compound,
            Self::Compound => is_compound,
            Self::Callable => is_atom || is_compound,
            Self::Var => false,
            Self::Nonvar => true,
            Self::Ground => store.ground(term).map(|_| true)?,
            Self::IsList => {
                let tail = store.spine(term).1;
                (!store.is_variable(tail)).then(|| store.is_empty_list(tail))?
            }
        })
    }
}

impl Sort {
    /// Sorts in place. `None` if an element has no key.
    pub fn apply(self, elements: &mut Vec<Symbol>, symbols: &Symbols) -> Option<()> {
        let key = |element: Symbol| match (self, symbols.as_function(element)) {
            (Self::Set | Self::Bag, _) => Some(element),
            (_, Some((signature, &[key, _]))) if matches!(symbols.name(signature), "'-'" | "") => Some(key),
            _ => None,
        };
        elements.iter().try_for_each(|&element| key(element).map(|_| ()))?;
        elements.sort_by(|&left, &right| {
            key(left).zip(key(right)).map_or(Ordering::Equal, |(a, b)| standard_order(a, b, symbols))
        });
        if self == Self::Set {
            elements.dedup();
        }
        Some(())
    }
}
