//! A node at one place in a tree, with typed access to its attributes.
//!
//! A shared node may occur at several places. Each place has its number in pre-order, so the printer can record where it
//! wrote each occurrence, and a later pass can look that up.

use std::sync::Arc;

use super::codes::Coded;
use super::kind::Kind;
use super::node::{Node, Value};

/// The accessors must be called with an attribute that the kind of the node has.
#[derive(Clone, Copy)]
pub struct Occurrence<'a> {
    pub node: &'a Node,
    /// The number of nodes that come before it in pre-order.
    pub number: usize,
}

impl<'a> Occurrence<'a> {
    pub fn root(node: &'a Node) -> Self {
        Self { node, number: 0 }
    }

    pub fn kind(self) -> Kind {
        self.node.kind()
    }

    fn index(self, name: &str) -> usize {
        self.kind().index_of(name).unwrap_or_else(|| unreachable!("{:?} has no {name}", self.kind()))
    }

    pub fn value(self, name: &str) -> &'a Value {
        &self.node.values()[self.index(name)]
    }

    pub fn number(self, name: &str) -> i64 {
        let Value::Number(number) = self.value(name) else { unreachable!("{name} is a number") };
        *number
    }

    pub fn flag(self, name: &str) -> bool {
        self.number(name) != 0
    }

    /// The text of a case, which is empty for a number that means none.
    pub fn case_text<T: Coded>(self, name: &str) -> &'static str {
        T::of_code(self.number(name)).map_or("", |case| case.1)
    }

    pub fn text(self, name: &str) -> &'a str {
        let Value::Text(text) = self.value(name) else { unreachable!("{name} is a text") };
        text
    }

    pub fn texts(self, name: &str) -> &'a [Arc<str>] {
        let Value::Texts(texts) = self.value(name) else { unreachable!("{name} is a list of texts") };
        texts
    }

    pub fn children(self, name: &str) -> impl ExactSizeIterator<Item = Self> + Clone + use<'a> {
        let (index, values) = (self.index(name), self.node.values());
        let skipped: usize = values[..index].iter().flat_map(Value::nodes).map(Node::size).sum();
        let mut next = self.number + 1 + skipped;
        values[index].nodes().iter().map(move |node| {
            next += node.size();
            Self { node, number: next - node.size() }
        })
    }

    pub fn optional(self, name: &str) -> Option<Self> {
        self.children(name).next()
    }

    pub fn child(self, name: &str) -> Self {
        self.optional(name).unwrap_or_else(|| unreachable!("{name} is a node"))
    }
}
