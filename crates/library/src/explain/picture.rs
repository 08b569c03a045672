//! Chooses the nodes and edges of the picture of an explanation.

use std::collections::{BTreeMap, BTreeSet};

use super::conflict::Conflict;
use super::justification::Justification;
use super::text;
use crate::text::plain;

/// A larger graph is not readable, and takes long to lay out.
const MAX_NODES: usize = 60;
const MAX_EDGES: usize = 150;

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    True,
    False,
    /// A false atom of an unfounded loop.
    Unfounded,
    /// An atom of a conflict, which has no truth value.
    Atom,
    /// A ground rule of a conflict.
    Rule,
}

/// A small graph. An edge leads from a reason to what it explains.
#[derive(Debug, Default, Hash)]
pub struct Picture {
    pub nodes: Vec<(String, Kind)>,
    /// Each edge, with whether it is negative.
    pub edges: BTreeMap<(usize, usize), bool>,
    /// Whether a node or an edge is left out.
    pub is_partial: bool,
}

impl Picture {
    /// Draws the atoms that are nearest to the one that was asked about.
    pub fn of_justification(justification: &Justification) -> Self {
        let mut picture = Self::default();
        let nodes = justification.nodes();
        let looped = BTreeSet::from_iter(justification.loops.iter().flatten().map(|&index| index as usize));
        for (index, node) in nodes.iter().enumerate() {
            let kind = match (node.holds(), looped.contains(&index)) {
                (true, _) => Kind::True,
                (false, false) => Kind::False,
                (false, true) => Kind::Unfounded,
            };
            if picture.add_node(node.atom().to_string(), kind).is_none() {
                break;
            }
        }
        for (to, node) in nodes.iter().enumerate().take(MAX_NODES) {
            for &from in node.premises().flat_map(|premise| premise.because()) {
                picture.add_edge(from, to, nodes[from].holds() != node.holds());
            }
        }
        picture
    }

    /// Draws the ground rules and the atoms that connect them. Without any atom, the text says it all.
    pub fn of_conflict(conflict: &Conflict) -> Self {
        let mut picture = Self::default();
        let mut places = BTreeMap::new();
        for statement in &conflict.statements {
            picture.is_partial |= statement.omitted > 0;
            for instance in &statement.instances {
                let Some(rule) = picture.add_node(text::instance(instance), Kind::Rule) else { break };
                let body = instance.body.iter().map(|&(atom, is_negated)| (atom, Some(is_negated)));
                for (atom, sign) in body.chain(instance.head.iter().map(|&atom| (atom, None))) {
                    let Some(name) = conflict.names.get(&atom) else { continue };
                    let place =
                        places.entry(atom).or_insert_with(|| picture.add_node(name.to_string(), Kind::Atom));
                    match (*place, sign) {
                        (Some(atom), Some(is_negated)) => picture.add_edge(atom, rule, is_negated),
                        (Some(atom), None) => picture.add_edge(rule, atom, false),
                        (None, _) => {}
                    }
                }
            }
        }
        if picture.edges.is_empty() { Self::default() } else { picture }
    }

    fn add_node(&mut self, label: String, kind: Kind) -> Option<usize> {
        let has_room = self.nodes.len() < MAX_NODES;
        self.is_partial |= !has_room;
        has_room.then(|| {
            self.nodes.push((plain(&label), kind));
            self.nodes.len() - 1
        })
    }

    fn add_edge(&mut self, from: usize, to: usize, is_negative: bool) {
        if from.max(to) < self.nodes.len() && self.edges.len() < MAX_EDGES {
            *self.edges.entry((from, to)).or_default() |= is_negative;
        } else {
            self.is_partial |= !self.edges.contains_key(&(from, to));
        }
    }
}
