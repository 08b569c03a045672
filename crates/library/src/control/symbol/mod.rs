//! Ground terms that belong to no program.
//!
//! Grounding can build terms of any depth, so nothing in this module recurses, and dropping a term does not either.

mod interned;
mod order;
mod parse;
mod print;

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

pub use parse::ParseSymbolError;

/// A ground term or atom that owns its data. Clones share it, so they are cheap.
///
/// Symbols display and parse in clingo's syntax, are ordered as in clingo, and serialise as their text.
///
/// ```
/// use loopsat::control::Symbol;
///
/// let edge = Symbol::function("edge", [Symbol::from(1), Symbol::constant("b")]);
/// assert_eq!(edge, "edge(3 - 2, b)".parse()?);
/// assert_eq!(edge.to_string(), "edge(1,b)");
/// assert_eq!(edge.arguments()[0].as_integer(), Some(1));
/// assert!(Symbol::from(7) < Symbol::string("7"));
/// # Ok::<(), loopsat::control::ParseSymbolError>(())
/// ```
#[derive(Clone)]
pub struct Symbol(Node);

#[derive(Clone)]
enum Node {
    Infimum,
    Integer(i64),
    String(Arc<str>),
    Function(Arc<Function>),
    Verbatim(Arc<str>),
    Supremum,
}

struct Function {
    name: Box<str>,
    is_negated: bool,
    arguments: Vec<Symbol>,
    /// The hash of the whole term, so that hashing never descends into the arguments.
    hash: u64,
}

/// The outermost level of a [`Symbol`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// `#inf`
    Infimum,
    /// `42`
    Integer(i64),
    /// `"text"`, without its quotes and escapes.
    String(&'a str),
    /// `a`, `-p(1,2)` or `(1,2)`
    Function {
        /// The name, which is empty for a tuple.
        name: &'a str,
        /// Whether the term has a classical negation.
        is_negated: bool,
        /// The arguments. A constant has none.
        arguments: &'a [Symbol],
    },
    /// A name in ground input that is not a term.
    Verbatim(&'a str),
    /// `#sup`
    Supremum,
}

impl Symbol {
    /// `#inf`, the least term.
    pub const INFIMUM: Self = Self(Node::Infimum);
    /// `#sup`, the greatest term.
    pub const SUPREMUM: Self = Self(Node::Supremum);

    /// An integer.
    pub const fn integer(number: i64) -> Self {
        Self(Node::Integer(number))
    }

    /// A string. `text` has no quotes or escapes.
    pub fn string(text: &str) -> Self {
        Self(Node::String(text.into()))
    }

    /// A function term without arguments, such as `a`.
    pub fn constant(name: &str) -> Self {
        Self::signed(name, false, Vec::new())
    }

    /// A function term such as `p(1,a)`. As in clingo, the name is not checked.
    pub fn function(name: &str, arguments: impl IntoIterator<Item = Symbol>) -> Self {
        Self::signed(name, false, Vec::from_iter(arguments))
    }

    /// A tuple, which is a function term with the empty name.
    pub fn tuple(elements: impl IntoIterator<Item = Symbol>) -> Self {
        Self::function("", elements)
    }

    /// A name that displays as `text` and is not a term. The output statements of aspif can have such names.
    pub fn verbatim(text: &str) -> Self {
        Self(Node::Verbatim(text.into()))
    }

    fn signed(name: &str, is_negated: bool, arguments: Vec<Symbol>) -> Self {
        let hash = FxBuildHasher.hash_one((name, is_negated, &arguments));
        Self(Node::Function(Arc::new(Function { name: name.into(), is_negated, arguments, hash })))
    }

    /// The same function term with the other classical sign, or `None` if this is not a function term.
    pub fn negated(&self) -> Option<Self> {
        let function = self.as_function()?;
        Some(Self::signed(&function.name, !function.is_negated, function.arguments.clone()))
    }

    fn as_function(&self) -> Option<&Function> {
        if let Node::Function(function) = &self.0 { Some(function) } else { None }
    }

    /// The outermost level of the term, for matching.
    pub fn value(&self) -> Value<'_> {
        match &self.0 {
            Node::Infimum => Value::Infimum,
            Node::Integer(number) => Value::Integer(*number),
            Node::String(text) => Value::String(text),
            Node::Function(function) => Value::Function {
                name: &function.name,
                is_negated: function.is_negated,
                arguments: &function.arguments,
            },
            Node::Verbatim(text) => Value::Verbatim(text),
            Node::Supremum => Value::Supremum,
        }
    }

    /// The name of a function term, without its sign.
    pub fn name(&self) -> Option<&str> {
        self.as_function().map(|function| &*function.name)
    }

    /// The arguments of a function term. Any other term has none.
    pub fn arguments(&self) -> &[Symbol] {
        self.as_function().map_or(&[], |function| &function.arguments)
    }

    /// Whether this is a function term with a classical negation.
    pub fn is_negated(&self) -> bool {
        self.as_function().is_some_and(|function| function.is_negated)
    }

    /// Whether this is a function term `name/arity` without a classical negation.
    pub fn matches(&self, name: &str, arity: usize) -> bool {
        self.name() == Some(name) && self.arguments().len() == arity && !self.is_negated()
    }

    /// The integer, if the term is one.
    pub fn as_integer(&self) -> Option<i64> {
        if let Node::Integer(number) = self.0 { Some(number) } else { None }
    }

    /// The content, if the term is a string.
    pub fn as_string(&self) -> Option<&str> {
        if let Node::String(text) = &self.0 { Some(text) } else { None }
    }
}

impl Drop for Function {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.arguments);
        while let Some(Symbol(node)) = pending.pop() {
            if let Node::Function(function) = node
                && let Some(mut function) = Arc::into_inner(function)
            {
                pending.append(&mut function.arguments);
            }
        }
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(&self.0).hash(state);
        match &self.0 {
            Node::Infimum | Node::Supremum => {}
            Node::Integer(number) => number.hash(state),
            Node::String(text) | Node::Verbatim(text) => text.hash(state),
            Node::Function(function) => function.hash.hash(state),
        }
    }
}

impl From<i64> for Symbol {
    fn from(number: i64) -> Self {
        Self::integer(number)
    }
}

impl From<i32> for Symbol {
    fn from(number: i32) -> Self {
        Self::integer(number.into())
    }
}

impl From<u32> for Symbol {
    fn from(number: u32) -> Self {
        Self::integer(number.into())
    }
}

impl From<&Symbol> for Symbol {
    fn from(symbol: &Symbol) -> Self {
        symbol.clone()
    }
}
