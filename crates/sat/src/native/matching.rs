//! A propagator for pigeonhole problems, which clause learning needs exponential time for (Haken, 1985).
//!
//! Take at-least-one constraints (*ALOs*, which are clauses) that share no literal, and at-most-one constraints
//! (*AMOs*) that cover their literals. They form a bipartite graph with an edge for each literal that is not false.
//! In a model, each ALO has a true literal in an AMO of its own, so the graph must have a matching that covers all
//! ALOs.
//!
//! The propagator keeps such a matching, and repairs it by augmenting paths when a matched literal becomes false, as
//! the all-different constraint does (Régin, 1994). If there is no such path, some ALOs have too few AMOs between
//! them (Hall, 1935). The conflict clause says that one of their literals outside these AMOs must be true.

use super::trail::{FALSE, Trail};
use crate::Lit;

pub const NONE: u32 = u32::MAX;

/// A literal, with the ALO and the AMO that contain it.
#[derive(Clone, Copy)]
pub struct Edge {
    pub lit: Lit,
    pub alo: u32,
    pub amo: u32,
}

#[derive(Default)]
pub struct Matching {
    /// The edges of ALO `i` are `starts[i]..starts[i + 1]`. No two edges have the same literal.
    edges: Vec<Edge>,
    starts: Vec<u32>,
    /// The number of each literal's edge, or `NONE`.
    edge_of: Vec<u32>,
    /// The matched edge of each ALO and of each AMO, or `NONE`.
    alo_match: Vec<u32>,
    amo_match: Vec<u32>,
    unmatched: Vec<u32>,
    /// How many literals of the trail have been processed.
    seen: usize,
    /// For each AMO, the edge over which the current breadth-first search has reached it.
    reached_by: Vec<u32>,
    queue: Vec<u32>,
    /// After a conflict, the literals of the conflict clause.
    pub conflict: Vec<Lit>,
}

impl Matching {
    /// The edges must be sorted by their ALOs. ALOs and AMOs are both numbered from 0 without gaps.
    pub fn new(edges: Vec<Edge>) -> Self {
        let count = |of: fn(&Edge) -> usize| edges.iter().map(of).max().map_or(0, |last| last + 1);
        let (alos, amos) = (count(|edge| edge.alo as usize), count(|edge| edge.amo as usize));
        let mut edge_of = vec![NONE; count(|edge| edge.lit.index())];
        edges.iter().zip(0..).for_each(|(edge, number)| edge_of[edge.lit.index()] = number);
        let start = |alo| edges.partition_point(|edge| (edge.alo as usize) < alo) as u32;
        Self {
            starts: (0..=alos).map(start).collect(),
            edge_of,
            alo_match: vec![NONE; alos],
            amo_match: vec![NONE; amos],
            unmatched: (0..alos as u32).rev().collect(),
            reached_by: vec![NONE; amos],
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
        Some((edge, self.alo_match[edge.alo as usize] == number))
    }

    /// Whether a literal of `variable` is an edge.
    pub fn has(&self, variable: usize) -> bool {
        [true, false].into_iter().any(|value| self.edge(Lit::new(variable, value)).is_some())
    }

    /// Backtracking only adds edges, so the matching stays valid.
    pub fn backtrack(&mut self, trail: &Trail) {
        self.seen = self.seen.min(trail.lits.len());
    }

    /// Makes the next repair read the whole trail, whose positions have changed.
    pub fn rescan(&mut self) {
        self.seen = 0;
    }

    /// Finds new partners for the ALOs whose matched literals have become false. Returns false on a conflict.
    pub fn repair(&mut self, trail: &Trail, ticks: &mut u64) -> bool {
        for &lit in &trail.lits[self.seen..] {
            if let Some((Edge { alo, amo, .. }, true)) = self.edge(!lit) {
                (self.alo_match[alo as usize], self.amo_match[amo as usize]) = (NONE, NONE);
                self.unmatched.push(alo);
            }
        }
        self.seen = trail.lits.len();
        while let Some(&alo) = self.unmatched.last() {
            if !self.augment(alo, trail, ticks) {
                return false;
            }
            self.unmatched.pop();
        }
        true
    }

    fn edges_of(&self, alo: u32) -> std::ops::Range<u32> {
        self.starts[alo as usize]..self.starts[alo as usize + 1]
    }

    /// Searches breadth first for an augmenting path from an unmatched ALO to an unmatched AMO.
    fn augment(&mut self, start: u32, trail: &Trail, ticks: &mut u64) -> bool {
        // The queue holds the AMOs that were reached.
        self.queue.clear();
        let (mut alo, mut next) = (start, 0);
        let free = 'search: loop {
            *ticks += 2 + self.edges_of(alo).len() as u64 / 8;
            for number in self.edges_of(alo) {
                let Edge { lit, amo, .. } = self.edges[number as usize];
                if trail.value(lit) != FALSE && self.reached_by[amo as usize] == NONE {
                    self.reached_by[amo as usize] = number;
                    self.queue.push(amo);
                    if self.amo_match[amo as usize] == NONE {
                        break 'search Some(amo);
                    }
                }
            }
            let Some(&amo) = self.queue.get(next) else { break None };
            (alo, next) = (self.owner(amo), next + 1);
        };
        match free {
            Some(amo) => self.flip(amo),
            None => self.explain(start),
        }
        self.queue.iter().for_each(|&amo| self.reached_by[amo as usize] = NONE);
        free.is_some()
    }

    fn owner(&self, amo: u32) -> u32 {
        self.edges[self.amo_match[amo as usize] as usize].alo
    }

    /// Swaps the matched and the unmatched edges along the augmenting path that ends at this AMO.
    fn flip(&mut self, mut amo: u32) {
        loop {
            let number = self.reached_by[amo as usize];
            self.amo_match[amo as usize] = number;
            let old =
                std::mem::replace(&mut self.alo_match[self.edges[number as usize].alo as usize], number);
            let Some(old) = self.edges.get(old as usize) else { return };
            amo = old.amo;
        }
    }

    /// The search has reached one more ALO than AMOs, so one of these ALOs needs a literal in another AMO.
    fn explain(&mut self, start: u32) {
        let alos = self.queue.iter().map(|&amo| self.owner(amo)).chain([start]);
        let edges = alos.flat_map(|alo| self.edges_of(alo)).map(|number| self.edges[number as usize]);
        self.conflict =
            edges.filter(|edge| self.reached_by[edge.amo as usize] == NONE).map(|edge| edge.lit).collect();
    }
}
