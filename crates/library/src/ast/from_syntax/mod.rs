//! From the parser's typed tree to nodes, with the shapes and locations that clingo's grammar gives.

mod literal;
mod statement;
mod term;
mod theory;

use std::ops::Range;

use super::kind::Kind;
use super::layout::Layout;
use super::node::{Node, Value};

/// Converts the parts of one statement.
pub struct Converter<'a>(pub Layout<'a>);

impl Converter<'_> {
    fn node<const N: usize>(&self, kind: Kind, range: Range<usize>, values: [Value; N]) -> Node {
        Node::unchecked(kind, Some(self.0.lines.location(range)), Box::new(values))
    }
}

/// A node of a kind that has no location.
fn unlocated<const N: usize>(kind: Kind, values: [Value; N]) -> Node {
    Node::unchecked(kind, None, Box::new(values))
}

fn all<T>(items: &[T], convert: impl FnMut(&T) -> Node) -> Value {
    Value::Nodes(items.iter().map(convert).collect())
}
