//! Mutable trees with shared nodes, as clingo has them, on top of the library's immutable nodes.
//!
//! A tree starts *closed*, as a library node. It is *opened*, one level at a time, when Python asks for a child or changes
//! an attribute. Printing, comparing and adding *freeze* it into a library node again, which is free for the parts that
//! are still closed. So a statement that goes from the parser straight to a builder is never copied.
//!
//! Trees hold no Python objects. No Python code runs while one is locked, and the cycle collector has nothing to visit.

use std::sync::{Arc, Mutex};

use loopsat::ast::{Kind, Location, Node, Value, ValueType};
use pyo3::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::runtime;
use crate::kept::lock;

/// A reference to a mutable node.
#[derive(Clone)]
pub struct Tree(Arc<Cell>);

struct Cell {
    kind: Kind,
    state: Mutex<State>,
}

#[derive(Clone)]
enum State {
    Closed(Node),
    Open(Parts),
}

#[derive(Clone)]
pub struct Parts {
    pub location: Option<Location>,
    /// One for each attribute of the kind.
    pub slots: Vec<Slot>,
}

/// The value of an attribute.
#[derive(Clone)]
pub enum Slot {
    /// A value without nodes.
    Plain(Value),
    /// Exactly one child, at most one, or any number, as the type of the attribute says.
    Children(Vec<Tree>),
}

pub fn has_children(value_type: ValueType) -> bool {
    matches!(value_type, ValueType::Node | ValueType::Optional | ValueType::Nodes)
}

impl Slot {
    pub fn children(&self) -> &[Tree] {
        if let Self::Children(children) = self { children } else { &[] }
    }
}

impl From<Node> for Tree {
    fn from(node: Node) -> Self {
        Self(Arc::new(Cell { kind: node.kind(), state: Mutex::new(State::Closed(node)) }))
    }
}

impl Tree {
    pub fn new(kind: Kind, parts: Parts) -> Self {
        Self(Arc::new(Cell { kind, state: Mutex::new(State::Open(parts)) }))
    }

    pub fn kind(&self) -> Kind {
        self.0.kind
    }

    pub fn location(&self) -> Option<Location> {
        match &*lock(&self.0.state) {
            State::Closed(node) => node.location().cloned(),
            State::Open(parts) => parts.location.clone(),
        }
    }

    /// A copy of the value of an attribute.
    pub fn slot(&self, index: usize) -> Slot {
        if let State::Closed(node) = &*lock(&self.0.state)
            && !has_children(self.kind().attributes()[index].1)
        {
            return Slot::Plain(node.values()[index].clone());
        }
        self.open(|parts| parts.slots[index].clone())
    }

    /// Reads or changes the parts of the node. `access` must not run Python code or use another tree.
    pub fn open<T>(&self, access: impl FnOnce(&mut Parts) -> T) -> T {
        let state = &mut *lock(&self.0.state);
        if let State::Closed(node) = state {
            let slot = |(value, attribute): (&Value, &(_, ValueType))| match has_children(attribute.1) {
                true => Slot::Children(value.nodes().iter().cloned().map(Self::from).collect()),
                false => Slot::Plain(value.clone()),
            };
            let slots = node.values().iter().zip(self.kind().attributes()).map(slot).collect();
            *state = State::Open(Parts { location: node.location().cloned(), slots });
        }
        let State::Open(parts) = state else { unreachable!("it has just been opened") };
        access(parts)
    }

    /// The library node with the present content. It fails if the tree contains itself.
    pub fn freeze(&self) -> PyResult<Node> {
        enum Task {
            Enter(Tree),
            /// The frozen children are the last nodes on the stack, from this height.
            Finish(Tree, Parts, usize),
        }
        if let State::Closed(node) = &*lock(&self.0.state) {
            return Ok(node.clone());
        }
        let (mut tasks, mut frozen) = (vec![Task::Enter(self.clone())], Vec::new());
        // The open nodes that have been entered, each with its result once it is finished.
        let mut seen: FxHashMap<*const Cell, Option<Node>> = FxHashMap::default();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(tree) => {
                    let state = match seen.get(&Arc::as_ptr(&tree.0)) {
                        Some(None) => return Err(runtime("invalid ast: a node contains itself")),
                        Some(Some(node)) => State::Closed(node.clone()),
                        None => lock(&tree.0.state).clone(),
                    };
                    match state {
                        State::Closed(node) => frozen.push(node),
                        State::Open(parts) => {
                            seen.insert(Arc::as_ptr(&tree.0), None);
                            let children = parts.slots.iter().flat_map(Slot::children).cloned();
                            let finish = tasks.len();
                            tasks.extend(children.map(Task::Enter));
                            tasks.push(Task::Finish(tree, parts, frozen.len()));
                            tasks[finish..].reverse();
                        }
                    }
                }
                Task::Finish(tree, parts, height) => {
                    let node = assemble(tree.kind(), parts, frozen.drain(height..))?;
                    seen.insert(Arc::as_ptr(&tree.0), Some(node.clone()));
                    frozen.push(node);
                }
            }
        }
        Ok(frozen.swap_remove(0))
    }
}

/// The node with these parts, where `children` take the places of the trees in them.
fn assemble(kind: Kind, parts: Parts, mut children: impl Iterator<Item = Node>) -> PyResult<Node> {
    let values = parts.slots.into_iter().zip(kind.attributes()).map(|(slot, attribute)| {
        let mut nodes = children.by_ref().take(slot.children().len());
        match (slot, attribute.1) {
            (Slot::Plain(value), _) => value,
            (_, ValueType::Nodes) => Value::Nodes(nodes.collect()),
            (_, ValueType::Optional) => Value::Optional(nodes.next()),
            _ => Value::Node(nodes.next().expect("such an attribute always has its child")),
        }
    });
    Node::new(kind, parts.location, values).map_err(runtime)
}

/// Frees the descendants in a loop, because a tree may be deeper than the stack allows.
impl Drop for Cell {
    fn drop(&mut self) {
        fn detach(cell: &mut Cell, pending: &mut Vec<Tree>) {
            let Ok(State::Open(parts)) = cell.state.get_mut() else { return };
            for slot in &mut parts.slots {
                if let Slot::Children(children) = slot {
                    pending.append(children);
                }
            }
        }
        let mut pending = Vec::new();
        detach(self, &mut pending);
        while let Some(tree) = pending.pop() {
            if let Some(mut cell) = Arc::into_inner(tree.0) {
                detach(&mut cell, &mut pending);
            }
        }
    }
}
