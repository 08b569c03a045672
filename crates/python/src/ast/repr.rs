//! The `repr` of a tree, which is the Python expression that builds it.

use loopsat::ast::{Node, Value};
use pyo3::prelude::*;

use super::convert::{location_object, plain_object};

enum Piece<'a> {
    Text(&'static str),
    Node(&'a Node),
    Value(&'a Value),
}

/// Pushes `items` with commas between them, so that they are popped in order and `close` after them.
fn push_list<'a>(
    pending: &mut Vec<Piece<'a>>,
    items: impl DoubleEndedIterator<Item = Piece<'a>>,
    close: &'static str,
) {
    pending.push(Piece::Text(close));
    for (i, item) in items.rev().enumerate() {
        pending.extend((i > 0).then_some(Piece::Text(", ")).into_iter().chain([item]));
    }
}

pub fn repr(py: Python<'_>, node: &Node) -> PyResult<String> {
    let (mut text, mut pending) = (String::new(), vec![Piece::Node(node)]);
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(piece) => text += piece,
            Piece::Node(node) | Piece::Value(Value::Node(node) | Value::Optional(Some(node))) => {
                text.extend(["ast.", node.kind().name(), "("]);
                if let Some(location) = node.location() {
                    text.extend([&location_object(py, location)?.repr()?.to_cow()?, ", "]);
                }
                push_list(&mut pending, node.values().iter().map(Piece::Value), ")");
            }
            Piece::Value(Value::Nodes(nodes)) => {
                text += "[";
                push_list(&mut pending, nodes.iter().map(Piece::Node), "]");
            }
            Piece::Value(value) => text += &plain_object(py, value)?.repr()?.to_cow()?,
        }
    }
    Ok(text)
}
