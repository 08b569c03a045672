//! Counting arguments, which clause learning needs exponential time for.
//!
//! A *demand* is a clause. A *resource* is a set of literals of which at most one may be true. If no two demands share
//! a literal, then each needs a resource of its own. So a matching is kept, along literals that are not false. Where
//! none exists, some demands have too few resources between them (Hall, 1935), and that is a conflict.

use super::trail::{FALSE, Trail};
use crate::Lit;

pub const NONE: u32 = u32::MAX;

/// A literal of a demand.
#[derive(Clone, Copy)]
pub struct Edge {
    pub lit: Lit,
    pub demand: u32,
    pub resource: u32,
}

#[derive(Default)]
pub struct Matching {
    /// Those of demand `i` are `starts[i]..starts[i + 1]`. No two have the same literal.
    edges: Vec<Edge>,
    starts: Vec<u32>,
    /// By literal.
    edge_of: Vec<u32>,
    /// The matched edge of each demand, and of each resource.
    chosen: Vec<u32>,
    taken: Vec<u32>,
    unmatched: Vec<u32>,
    /// How much of the trail it has seen.
    seen: usize,
    /// By resource: the edge over which the search in hand has come to it.
    reached_by: Vec<u32>,
    queue: Vec<u32>,
    /// After a conflict, false literals of which one must be true.
    pub conflict: Vec<Lit>,
}

impl Matching {
    /// The edges are in the order of their demands, which like the resources are numbered from 0 without gaps.
    pub fn new(edges: Vec<Edge>) -> Self {
        let count = |of: fn(&Edge) -> usize| edges.iter().map(of).max().map_or(0, |last| last + 1);
        let (demands, resources) = (count(|edge| edge.demand as usize), count(|edge| edge.resource as usize));
        let mut edge_of = vec![NONE; count(|edge| edge.lit.index())];
        edges.iter().zip(0..).for_each(|(edge, number)| edge_of[edge.lit.index()] = number);
        let start = |demand| edges.partition_point(|edge| (edge.demand as usize) < demand) as u32;
        Self {
            starts: (0..=demands).map(start).collect(),
            edge_of,
            chosen: vec![NONE; demands],
            taken: vec![NONE; resources],
            unmatched: (0..demands as u32).rev().collect(),
            reached_by: vec![NONE; resources],
            edges,
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// The edge of `lit`, and whether it is matched.
    #[inline]
    fn edge(&self, lit: Lit) -> Option<(Edge, bool)> {
        let number = *self.edge_of.get(lit.index())?;
        let &edge = self.edges.get(number as usize)?;
        Some((edge, self.chosen[edge.demand as usize] == number))
    }

    /// Whether a literal of `variable` is an edge.
    pub fn has(&self, variable: usize) -> bool {
        [true, false].into_iter().any(|value| self.edge(Lit::new(variable, value)).is_some())
    }

    /// A matching stays one when literals lose their values.
    pub fn backtrack(&mut self, trail: &Trail) {
        self.seen = self.seen.min(trail.lits.len());
    }

    /// Makes the next repair read the whole trail, whose positions have changed.
    pub fn rescan(&mut self) {
        self.seen = 0;
    }

    /// Matches the demands anew whose literals have become false. False on a conflict.
    pub fn repair(&mut self, trail: &Trail, ticks: &mut u64) -> bool {
        for &lit in &trail.lits[self.seen..] {
            if let Some((Edge { demand, resource, .. }, true)) = self.edge(!lit) {
                (self.chosen[demand as usize], self.taken[resource as usize]) = (NONE, NONE);
                self.unmatched.push(demand);
            }
        }
        self.seen = trail.lits.len();
        while let Some(&demand) = self.unmatched.last() {
            if !self.augment(demand, trail, ticks) {
                return false;
            }
            self.unmatched.pop();
        }
        true
    }

    fn edges_of(&self, demand: u32) -> std::ops::Range<u32> {
        self.starts[demand as usize]..self.starts[demand as usize + 1]
    }

    /// Looks for a free resource breadth first, over edges that are unmatched and matched in turn.
    fn augment(&mut self, start: u32, trail: &Trail, ticks: &mut u64) -> bool {
        // It holds the resources that were reached.
        self.queue.clear();
        let (mut demand, mut next) = (start, 0);
        let free = 'search: loop {
            *ticks += 2 + self.edges_of(demand).len() as u64 / 8;
            for number in self.edges_of(demand) {
                let Edge { lit, resource, .. } = self.edges[number as usize];
                if trail.value(lit) != FALSE && self.reached_by[resource as usize] == NONE {
                    self.reached_by[resource as usize] = number;
                    self.queue.push(resource);
                    if self.taken[resource as usize] == NONE {
                        break 'search Some(resource);
                    }
                }
            }
            let Some(&resource) = self.queue.get(next) else { break None };
            (demand, next) = (self.owner(resource), next + 1);
        };
        match free {
            Some(resource) => self.flip(resource),
            None => self.explain(start),
        }
        self.queue.iter().for_each(|&resource| self.reached_by[resource as usize] = NONE);
        free.is_some()
    }

    fn owner(&self, resource: u32) -> u32 {
        self.edges[self.taken[resource as usize] as usize].demand
    }

    /// Moves each demand on the way to a free resource one resource on.
    fn flip(&mut self, mut resource: u32) {
        loop {
            let number = self.reached_by[resource as usize];
            self.taken[resource as usize] = number;
            let old =
                std::mem::replace(&mut self.chosen[self.edges[number as usize].demand as usize], number);
            let Some(old) = self.edges.get(old as usize) else { return };
            resource = old.resource;
        }
    }

    /// The demands that were reached are one more than the resources, so one of them needs another.
    fn explain(&mut self, start: u32) {
        let demands = self.queue.iter().map(|&resource| self.owner(resource)).chain([start]);
        let edges =
            demands.flat_map(|demand| self.edges_of(demand)).map(|number| self.edges[number as usize]);
        self.conflict = edges
            .filter(|edge| self.reached_by[edge.resource as usize] == NONE)
            .map(|edge| edge.lit)
            .collect();
    }
}
