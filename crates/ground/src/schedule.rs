//! The order of grounding.
//!
//! The dependency graph has a node for each predicate, rule and aggregate. Its components are *layers*, which are
//! evaluated in order, so that stratified negation is decided. Within a layer, the components of the positive edges
//! are *groups*, each evaluated to its own fixpoint, so that many predicates are complete when they are negated.

use loopsat_program::{Components, Signature, Symbols};
use loopsat_syntax::ast::Sign;

use crate::rule::{Goal, Rules};

#[derive(Clone, Copy)]
pub enum Node {
    Predicate(Signature),
    Rule(usize),
    Aggregate(usize),
}

pub struct Schedule {
    predicates: Vec<Signature>,
    rules: usize,
    groups: Components,
    order: Vec<u32>,
}

impl Schedule {
    pub fn new(rules: &Rules, symbols: &Symbols) -> Self {
        let predicates: Vec<_> = symbols.signatures().collect();
        let node = |predicate: Signature| predicate.index() as u32;
        let mut edges: Vec<(u32, u32, bool)> = Vec::new();
        let uses = |from: u32, goal: &Goal, is_positive: bool| match goal {
            Goal::Atom(sign, atom) => {
                Some((from, node(atom.predicate), is_positive && *sign == Sign::Positive))
            }
            _ => None,
        };
        for (rule, from) in rules.rules.iter().zip(predicates.len() as u32..) {
            edges.extend(rule.head.derived().iter().map(|atom| (node(atom.predicate), from, true)));
            edges.extend(rule.body.iter().filter_map(|goal| uses(from, goal, true)));
        }
        for (aggregate, from) in rules.aggregates.iter().zip((predicates.len() + rules.rules.len()) as u32..)
        {
            edges.extend([(node(aggregate.result), from, true), (from, node(aggregate.demand), true)]);
            edges.extend(aggregate.goals().filter_map(|goal| uses(from, goal, aggregate.is_positive())));
        }

        let nodes = predicates.len() + rules.rules.len() + rules.aggregates.len();
        let layers = Components::new(nodes, edges.iter().map(|&(from, to, _)| (from, to)));
        let groups =
            Components::new(nodes, edges.iter().filter(|edge| edge.2).map(|&(from, to, _)| (from, to)));
        let mut order: Vec<u32> = (0..groups.members().len() as u32).collect();
        order.sort_by_cached_key(|&group| layers.of(groups.members()[group as usize][0] as usize));
        Self { predicates, rules: rules.rules.len(), groups, order }
    }

    /// Whether two predicates depend on each other positively, or are the same.
    pub fn are_together(&self, one: Signature, other: Signature) -> bool {
        let group = |of: Signature| (of.index() < self.predicates.len()).then(|| self.groups.of(of.index()));
        group(one) == group(other)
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
                None => Node::Predicate(predicates[node as usize]),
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
        self.schedule.groups.of(predicate.index()) == self.number
    }

    pub fn is_recursive(self) -> bool {
        self.schedule.groups.is_cyclic(self.number)
    }
}
