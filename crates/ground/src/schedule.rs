//! The order in which the rules of a call are evaluated.
//!
//! The dependency graph has a node for each predicate, rule and aggregate. Its strongly connected components are
//! evaluated in topological order, which decides stratified negation. Each of them is divided into *groups*, the
//! components of its positive edges. A group is evaluated to its own fixpoint, so many predicates are complete by the
//! time they are negated.

use std::ops::Range;

use loopsat_program::{Components, Signature, Symbols};
use loopsat_syntax::ast::Sign;

use crate::rule::{Aggregate, Goal, Rule};

#[derive(Clone, Copy)]
pub enum Node {
    Predicate(Signature),
    Rule(usize),
    Aggregate(usize),
}

pub struct Schedule {
    predicates: PredicateNodes,
    rules: usize,
    groups: Components,
    order: Vec<u32>,
}

/// The predicates that have a node, in ascending order: the old ones that the rules mention, and then all new signatures.
struct PredicateNodes {
    old: Vec<Signature>,
    new: Range<usize>,
}

impl PredicateNodes {
    fn len(&self) -> usize {
        self.old.len() + self.new.len()
    }

    #[inline]
    fn node(&self, predicate: Signature) -> Option<usize> {
        match self.new.contains(&predicate.index()) {
            true => Some(self.old.len() + predicate.index() - self.new.start),
            false => self.old.binary_search(&predicate).ok(),
        }
    }

    fn predicate(&self, node: usize) -> Signature {
        self.old.get(node).copied().unwrap_or_else(|| Signature::new(self.new.start + node - self.old.len()))
    }
}

/// Calls `visit` for each edge, with a rule or an aggregate (numbered after the rules), a predicate, and their relation.
fn for_each_edge(rules: &[Rule], aggregates: &[Aggregate], mut visit: impl FnMut(usize, Signature, Edge)) {
    let read = |goal: &Goal, is_positive: bool| match goal {
        Goal::Atom(Sign::Positive, atom) if is_positive => Some((atom.predicate, Edge::Positive)),
        Goal::Atom(_, atom) => Some((atom.predicate, Edge::Negative)),
        _ => None,
    };
    for (number, rule) in rules.iter().enumerate() {
        rule.head.derived().iter().for_each(|atom| visit(number, atom.predicate, Edge::Derives));
        rule.body.iter().filter_map(|goal| read(goal, true)).for_each(|(to, edge)| visit(number, to, edge));
    }
    for (aggregate, number) in aggregates.iter().zip(rules.len()..) {
        visit(number, aggregate.result, Edge::Derives);
        visit(number, aggregate.magic, Edge::Positive);
        let goals = aggregate.goals().filter_map(|goal| read(goal, aggregate.is_positive()));
        goals.for_each(|(to, edge)| visit(number, to, edge));
    }
}

/// How a rule or an aggregate relates to a predicate.
#[derive(PartialEq)]
enum Edge {
    Derives,
    Positive,
    Negative,
}

impl Schedule {
    /// Of the first `old_signatures` signatures, only those that the rules mention get a node.
    pub fn new(rules: &[Rule], aggregates: &[Aggregate], old_signatures: usize, symbols: &Symbols) -> Self {
        let mut old = Vec::new();
        if old_signatures > 0 {
            for_each_edge(rules, aggregates, |_, of, _| {
                old.extend((of.index() < old_signatures).then_some(of))
            });
            old.sort_unstable();
            old.dedup();
        }
        let predicates = PredicateNodes { old, new: old_signatures..symbols.signatures().len() };

        let mut edges: Vec<(u32, u32, bool)> = Vec::new();
        for_each_edge(rules, aggregates, |number, predicate, edge| {
            let Some(node) = predicates.node(predicate) else {
                unreachable!("each mentioned predicate has a node")
            };
            let (user, node) = ((predicates.len() + number) as u32, node as u32);
            edges.push(if edge == Edge::Derives {
                (node, user, true)
            } else {
                (user, node, edge == Edge::Positive)
            });
        });
        let nodes = predicates.len() + rules.len() + aggregates.len();
        let layers = Components::new(nodes, edges.iter().map(|&(from, to, _)| (from, to)));
        let groups =
            Components::new(nodes, edges.iter().filter(|edge| edge.2).map(|&(from, to, _)| (from, to)));
        let mut order: Vec<u32> = (0..groups.members().len() as u32).collect();
        order.sort_by_cached_key(|&group| layers.of(groups.members()[group as usize][0] as usize));
        Self { predicates, rules: rules.len(), groups, order }
    }

    pub fn predicates(&self) -> impl Iterator<Item = Signature> {
        (0..self.predicates.len()).map(|node| self.predicates.predicate(node))
    }

    #[inline]
    fn group_of(&self, predicate: Signature) -> Option<usize> {
        self.predicates.node(predicate).map(|node| self.groups.of(node))
    }

    /// Whether two predicates depend on each other positively, or are the same.
    pub fn are_together(&self, one: Signature, other: Signature) -> bool {
        self.group_of(one) == self.group_of(other)
    }

    /// The groups in the order of evaluation.
    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.order.iter().map(|&number| Group { schedule: self, number: number as usize })
    }
}

/// Predicates, rules and aggregates that depend on each other positively, or a single one.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    schedule: &'a Schedule,
    number: usize,
}

impl Group<'_> {
    pub fn nodes(self) -> impl Iterator<Item = Node> {
        let Schedule { predicates, rules, groups, .. } = self.schedule;
        groups.members()[self.number].iter().map(move |&node| {
            match (node as usize).checked_sub(predicates.len()) {
                None => Node::Predicate(predicates.predicate(node as usize)),
                Some(rule) => rule.checked_sub(*rules).map_or(Node::Rule(rule), Node::Aggregate),
            }
        })
    }

    pub fn predicates(self) -> impl Iterator<Item = Signature> {
        self.nodes()
            .filter_map(|node| if let Node::Predicate(predicate) = node { Some(predicate) } else { None })
    }

    pub fn rules(self) -> impl Iterator<Item = usize> {
        self.nodes().filter_map(|node| if let Node::Rule(rule) = node { Some(rule) } else { None })
    }

    pub fn aggregates(self) -> impl Iterator<Item = usize> {
        self.nodes()
            .filter_map(|node| if let Node::Aggregate(aggregate) = node { Some(aggregate) } else { None })
    }

    pub fn has(self, predicate: Signature) -> bool {
        self.schedule.group_of(predicate) == Some(self.number)
    }

    pub fn is_recursive(self) -> bool {
        self.schedule.groups.is_cyclic(self.number)
    }
}
