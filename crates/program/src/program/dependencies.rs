//! The positive dependency graph of a growing program, for finding loops across steps.
//!
//! Atoms and rules are nodes. An atom has an arc to each of its rules, and a rule to each positive body atom.
//! A loop across steps contains a *late head*: an atom with a rule in a later step than its own. Two things keep a
//! search from visiting the whole program at every step:
//!
//! - It visits only nodes that can reach a late head. A node is flagged as such once, and stays flagged.
//! - A loop through a new rule lies both among the nodes that the rule reaches and among those that reach it. Both sets
//!   are explored with a doubling budget, and the first one that is complete is used.

use rustc_hash::FxHashMap;

use crate::{Atom, Components, Rule};

/// Twice the number of an atom, or twice the number of a rule plus one.
type Node = u32;

fn atom_node(atom: Atom) -> Node {
    2 * atom.index() as Node
}

fn rule_node(rule: usize) -> Node {
    2 * rule as Node + 1
}

fn as_rule(node: Node) -> Option<usize> {
    (node % 2 == 1).then_some(node as usize / 2)
}

/// The directions in which an arc can be followed. They index the arrays of [`Arc`] and [`Entry`].
const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// The end of a list of arcs.
const NONE: u32 = u32::MAX;

/// An arc, as a member of the linked lists of both its ends.
#[derive(Clone, Copy, Debug)]
struct Arc {
    /// The node that it leaves in each direction.
    source: [Node; 2],
    /// The arc that was added before it to the list of that node.
    next: [u32; 2],
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// The latest arc in each direction.
    first: [u32; 2],
    /// Whether the node may reach a late head. If it is set, it is set for all nodes that reach this one.
    is_flagged: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Dependencies {
    nodes: Vec<Entry>,
    /// In the order of their rules.
    arcs: Vec<Arc>,
    rules: usize,
}

impl Dependencies {
    /// The number of rules that have been added.
    pub fn rules(&self) -> usize {
        self.rules
    }

    /// Adds the next rule. Only the head atoms that it `supports` depend on it.
    pub fn add_rule(&mut self, rule: Rule, supports: impl Fn(Rule, Atom) -> bool) {
        let node = rule_node(self.rules);
        self.rules += 1;
        let mut body = rule.body.literals().iter().filter(|literal| literal.is_positive()).peekable();
        if rule.head.is_empty() || body.peek().is_none() {
            return;
        }
        body.for_each(|literal| self.add_arc(node, atom_node(literal.atom())));
        for &atom in rule.head.iter().filter(|&&atom| supports(rule, atom)) {
            self.add_arc(atom_node(atom), node);
        }
    }

    fn add_arc(&mut self, from: Node, to: Node) {
        let needed = self.nodes.len().max(from.max(to) as usize + 1);
        self.nodes.resize(needed, Entry { first: [NONE; 2], is_flagged: false });
        let (source, number) = ([from, to], self.arcs.len() as u32);
        let next = [FORWARD, BACKWARD].map(|direction| {
            std::mem::replace(&mut self.nodes[source[direction] as usize].first[direction], number)
        });
        self.arcs.push(Arc { source, next });
        if self.is_flagged(to) {
            self.flag(from);
        }
    }

    /// Keeps the first `rules` rules. Flags stay, since one too many only makes a search longer.
    pub fn truncate(&mut self, rules: usize) {
        let is_removed = |arc: &mut Arc| arc.source.into_iter().any(|node| as_rule(node) >= Some(rules));
        while let Some(arc) = self.arcs.pop_if(is_removed) {
            for direction in [FORWARD, BACKWARD] {
                self.nodes[arc.source[direction] as usize].first[direction] = arc.next[direction];
            }
        }
        self.rules = self.rules.min(rules);
    }

    fn neighbours(&self, node: Node, direction: usize) -> impl Iterator<Item = Node> {
        let first = self.arcs.get(self.nodes[node as usize].first[direction] as usize);
        std::iter::successors(first, move |arc| self.arcs.get(arc.next[direction] as usize))
            .map(move |arc| arc.source[1 - direction])
    }

    fn is_flagged(&self, node: Node) -> bool {
        self.nodes.get(node as usize).is_some_and(|entry| entry.is_flagged)
    }

    fn flag(&mut self, node: Node) {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut self.nodes[node as usize].is_flagged, true) {
                pending.extend(self.neighbours(node, BACKWARD));
            }
        }
    }

    /// Records that `atom`, which depends on a rule that has been added, is a late head.
    pub fn flag_late_head(&mut self, atom: Atom) {
        self.flag(atom_node(atom));
    }

    /// Finds a component with a rule from number `first_new` on and a rule before number `step_start`.
    /// Returns its atoms and that new rule.
    pub fn loop_across_steps(&self, first_new: usize, step_start: usize) -> Option<(Vec<Atom>, usize)> {
        let roots =
            Vec::from_iter((first_new..self.rules).map(rule_node).filter(|&node| self.is_flagged(node)));
        let mut budget = 4 * roots.len();
        let Subgraph { nodes, arcs } = loop {
            match [FORWARD, BACKWARD]
                .into_iter()
                .find_map(|direction| self.explore(&roots, direction, budget))
            {
                Some(subgraph) => break subgraph,
                None => budget *= 2,
            }
        };
        Components::new(nodes.len(), arcs.iter().copied()).cyclic().find_map(|members| {
            let members = members.iter().map(|&member| nodes[member as usize]);
            let mut rules = members.clone().filter_map(as_rule);
            let new = rules.clone().filter(|&rule| rule >= first_new).min()?;
            rules.find(|&rule| rule < step_start)?;
            let atoms = members.filter(|&node| as_rule(node).is_none());
            let mut atoms = Vec::from_iter(atoms.map(|node| Atom::new(node as usize / 2)));
            atoms.sort_unstable();
            Some((atoms, new))
        })
    }

    /// The flagged nodes that `roots` reach in one direction, unless that takes more than `budget` arcs.
    fn explore(&self, roots: &[Node], direction: usize, mut budget: usize) -> Option<Subgraph> {
        let mut positions: FxHashMap<Node, u32> = roots.iter().copied().zip(0..).collect();
        let (mut nodes, mut arcs) = (roots.to_vec(), Vec::new());
        let mut visited = 0;
        while let Some(&node) = nodes.get(visited) {
            for neighbour in self.neighbours(node, direction) {
                budget = budget.checked_sub(1)?;
                if self.is_flagged(neighbour) {
                    let position = *positions.entry(neighbour).or_insert_with(|| {
                        nodes.push(neighbour);
                        nodes.len() as u32 - 1
                    });
                    arcs.push((visited as u32, position));
                }
            }
            visited += 1;
        }
        Some(Subgraph { nodes, arcs })
    }
}

/// Some nodes, and the arcs between them as pairs of positions in `nodes`.
struct Subgraph {
    nodes: Vec<Node>,
    arcs: Vec<(u32, u32)>,
}
