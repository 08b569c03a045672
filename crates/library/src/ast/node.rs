//! Nodes, their values and their locations.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use loopsat_syntax::stack::deeper;

use super::kind::{Kind, ValueType};
use crate::control::symbol::Symbol;
use crate::error::Error;

/// The greatest number of nodes in a tree that a caller builds, where a shared node counts each time that it occurs. A few
/// dozen levels of sharing would otherwise give a tree that no pass could finish.
pub(super) const MAX_SIZE: usize = 50_000_000;

/// A place in a text, counted as clingo does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    /// The path of the file, `-` for standard input, or `<string>`.
    pub file: Arc<str>,
    /// The line, from 1.
    pub line: u32,
    /// The column in bytes, from 1.
    pub column: u32,
}

/// The part of a text that a node comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// The position of the first byte.
    pub begin: Position,
    /// The position after the last byte.
    pub end: Position,
}

/// The value of an attribute.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// A number, a truth value or the code of a case.
    Number(i64),
    /// A ground term.
    Symbol(Symbol),
    /// A name or some other string.
    Text(Arc<str>),
    /// The operators of a theory.
    Texts(Vec<Arc<str>>),
    /// A child.
    Node(Node),
    /// A guard, which may be missing.
    Optional(Option<Node>),
    /// A list of children.
    Nodes(Vec<Node>),
}

impl Value {
    /// The nodes that the value holds.
    pub fn nodes(&self) -> &[Node] {
        match self {
            Self::Node(node) => std::slice::from_ref(node),
            Self::Optional(node) => node.as_slice(),
            Self::Nodes(nodes) => nodes,
            _ => &[],
        }
    }

    fn value_type(&self) -> ValueType {
        match self {
            Self::Number(_) => ValueType::Number,
            Self::Symbol(_) => ValueType::Symbol,
            Self::Text(_) => ValueType::Text,
            Self::Texts(_) => ValueType::Texts,
            Self::Node(_) => ValueType::Node,
            Self::Optional(_) => ValueType::Optional,
            Self::Nodes(_) => ValueType::Nodes,
        }
    }
}

macro_rules! values_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

values_from!(
    i64 => Number, bool => Number, Symbol => Symbol, &str => Text, Node => Node, Option<Node> => Optional, Vec<Node> => Nodes
);

/// An immutable syntax tree. Clones share it, so they are cheap.
///
/// It displays as clingo prints it. Comparisons and the hash ignore locations. All operations are safe at any depth.
///
/// ```
/// use loopsat::ast::{Kind, Node};
///
/// let variable = Node::new(Kind::Variable, None, ["X".into()])?;
/// let term = Node::new(Kind::Function, None, ["f".into(), vec![variable].into(), false.into()])?;
/// assert_eq!(term.to_string(), "f(X)");
/// assert_eq!(term.with("external", true)?.to_string(), "@f(X)");
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone)]
pub struct Node(Arc<Content>);

struct Content {
    kind: Kind,
    location: Option<Location>,
    values: Box<[Value]>,
    /// The number of nodes in the tree.
    size: usize,
}

impl Node {
    /// A node with a value for each of the [attributes](Kind::attributes) of `kind`.
    ///
    /// Only the types of the values are checked here. Whether the children fit their places is checked when a statement is
    /// added to a program. A tree may have at most 50 million nodes, where a shared node counts for each occurrence.
    pub fn new(
        kind: Kind,
        location: Option<Location>,
        values: impl IntoIterator<Item = Value>,
    ) -> Result<Self, Error> {
        let node = Self::unchecked(kind, location, Box::from_iter(values));
        let types = kind.attributes().iter().map(|attribute| attribute.1);
        if !types.eq(node.values().iter().map(Value::value_type)) {
            let (name, attributes) = (kind.name(), kind.attributes());
            return Err(Error::plain(format!("invalid ast: `{name}` needs the values {attributes:?}")));
        }
        if node.size() > MAX_SIZE {
            return Err(too_large());
        }
        Ok(node)
    }

    pub(super) fn unchecked(kind: Kind, location: Option<Location>, values: Box<[Value]>) -> Self {
        let children = values.iter().flat_map(Value::nodes);
        let size = children.fold(1usize, |size, child| size.saturating_add(child.size()));
        Self(Arc::new(Content { kind, location, values, size }))
    }

    /// The kind of the node.
    pub fn kind(&self) -> Kind {
        self.0.kind
    }

    /// Where the node comes from. Messages about a statement point there.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The values of the [attributes](Kind::attributes).
    pub fn values(&self) -> &[Value] {
        &self.0.values
    }

    /// The value of the attribute `name`, if the node has one.
    pub fn get(&self, name: &str) -> Option<&Value> {
        Some(&self.values()[self.kind().index_of(name)?])
    }

    /// A copy of the node with another value for the attribute `name`.
    pub fn with(&self, name: &str, value: impl Into<Value>) -> Result<Self, Error> {
        let missing =
            || Error::plain(format!("invalid ast: `{}` has no attribute `{name}`", self.kind().name()));
        let mut values = self.values().to_vec();
        values[self.kind().index_of(name).ok_or_else(missing)?] = value.into();
        Self::new(self.kind(), self.location().cloned(), values)
    }

    /// A copy of the node in which each child is replaced by what `map` gives for it.
    ///
    /// `map` may call this method again at any depth, because the stack grows as needed.
    pub fn map_children(&self, mut map: impl FnMut(&Node) -> Result<Node, Error>) -> Result<Self, Error> {
        let mapped = |value: &Value| {
            Ok(match value {
                Value::Node(node) => Value::Node(map(node)?),
                Value::Optional(Some(node)) => Value::Optional(Some(map(node)?)),
                Value::Nodes(nodes) => Value::Nodes(nodes.iter().map(&mut map).collect::<Result<_, _>>()?),
                other => other.clone(),
            })
        };
        let values = deeper(|| self.values().iter().map(mapped).collect::<Result<Vec<_>, Error>>())?;
        Self::new(self.kind(), self.location().cloned(), values)
    }

    pub(super) fn size(&self) -> usize {
        self.0.size
    }
}

pub(super) fn too_large() -> Error {
    Error::plain(format!("the syntax tree is larger than the limit of {MAX_SIZE} nodes"))
}

/// A tree with at most this many nodes is shallow enough to be dropped by recursion.
const SHALLOW: usize = 64;

impl Drop for Content {
    fn drop(&mut self) {
        if self.size <= SHALLOW {
            return;
        }
        fn detach(content: &mut Content, pending: &mut Vec<Node>) {
            for value in std::mem::take(&mut content.values) {
                match value {
                    Value::Node(node) | Value::Optional(Some(node)) => pending.push(node),
                    Value::Nodes(nodes) => pending.extend(nodes),
                    _ => {}
                }
            }
        }
        let mut pending = Vec::new();
        detach(self, &mut pending);
        while let Some(node) = pending.pop() {
            if let Some(mut content) = Arc::into_inner(node.0) {
                detach(&mut content, &mut pending);
            }
        }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.kind(), self.size()) == (other.kind(), other.size())
                && deeper(|| self.values() == other.values())
    }
}

impl Eq for Node {}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.kind().cmp(&other.kind()).then_with(|| deeper(|| self.values().cmp(other.values())))
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.kind().hash(state);
        deeper(|| self.values().hash(state));
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct(self.kind().name());
        for ((name, _), value) in self.kind().attributes().iter().zip(self.values()) {
            deeper(|| fields.field(name, value));
        }
        fields.finish()
    }
}
