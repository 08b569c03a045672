//! Acyclicity as clauses, by vertex elimination (Rankooh and Rintanen, 2022).
//!
//! Removing a vertex joins each arc into it with each arc out of it, by a clause. A cycle shrinks with each vertex that
//! it loses, until it is a pair of opposite arcs, which is forbidden. The vertex that adds the fewest arcs goes first.
//! That fill is estimated from the degrees and from the neighbour that was removed last.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use loopsat_sat::{Cnf, Lit};
use rustc_hash::FxHashMap;

/// No clause reads an arc until one of its ends is removed, so its literal may change until then.
#[derive(Clone, Copy)]
struct Arc {
    lit: Lit,
    /// Whether the variable is the arc's own, so that more paths can be made to imply it.
    is_own: bool,
}

#[derive(Clone, Default)]
struct Vertex {
    /// By successor.
    arcs: FxHashMap<u32, Arc>,
    /// Removed ones included.
    predecessors: Vec<u32>,
    in_degree: u32,
    /// `None` once it is removed.
    fill: Option<u64>,
}

/// A graph whose arcs are there when their literals hold.
pub struct Graph {
    vertices: Vec<Vertex>,
}

impl Graph {
    pub fn new(vertices: usize) -> Self {
        Self { vertices: vec![Vertex::default(); vertices] }
    }

    /// Says that the arc is there if both `causes` hold.
    pub fn add_arc(&mut self, from: usize, to: usize, causes: [Lit; 2], cnf: &mut Cnf) {
        let [first, second] = causes;
        if from == to || causes.contains(&Lit::FALSE) {
            return cnf.add([!first, !second]);
        }
        let arc = match self.vertices[from].arcs.entry(to as u32) {
            Entry::Vacant(entry) => {
                let arc = *entry.insert(match causes {
                    [Lit::TRUE, lit] | [lit, Lit::TRUE] => Arc { lit, is_own: false },
                    _ => Arc { lit: cnf.fresh(), is_own: true },
                });
                self.vertices[to].predecessors.push(from as u32);
                self.vertices[to].in_degree += 1;
                arc
            }
            Entry::Occupied(entry) => {
                let arc = entry.into_mut();
                if !arc.is_own && arc.lit != Lit::TRUE {
                    let borrowed = std::mem::replace(arc, Arc { lit: cnf.fresh(), is_own: true });
                    cnf.add([!borrowed.lit, arc.lit]);
                }
                *arc
            }
        };
        if arc.is_own {
            cnf.add([!first, !second, arc.lit]);
        }
    }

    /// The pairs of an arc into `vertex` and one out of it.
    fn paths(&self, vertex: usize) -> u64 {
        u64::from(self.vertices[vertex].in_degree) * self.vertices[vertex].arcs.len() as u64
    }

    /// Notes how many arcs removing `vertex` would add, if `joined` of its paths have theirs already. Those count a
    /// little, since each takes a clause. Returns its new entry for the queue.
    fn estimate(&mut self, vertex: usize, joined: u64) -> Option<Reverse<(u64, usize)>> {
        let fill = self.paths(vertex) - joined + joined / 8;
        (self.vertices[vertex].fill.replace(fill) != Some(fill)).then_some(Reverse((fill, vertex)))
    }

    /// Removes `vertex`, and returns the other ends and the literals of the arcs into it and out of it, in order.
    fn remove(&mut self, vertex: usize) -> [Vec<(usize, Lit)>; 2] {
        let Vertex { arcs, predecessors, .. } = std::mem::take(&mut self.vertices[vertex]);
        let take = |from: u32| {
            Some((from as usize, self.vertices[from as usize].arcs.remove(&(vertex as u32))?.lit))
        };
        let into = predecessors.into_iter().filter_map(take).collect();
        arcs.keys().for_each(|&to| self.vertices[to as usize].in_degree -= 1);
        [into, arcs.into_iter().map(|(to, arc)| (to as usize, arc.lit)).collect()].map(|mut arcs: Vec<_>| {
            arcs.sort_unstable();
            arcs
        })
    }

    /// Returns false if the clauses would pass `limit` literals.
    pub fn forbid_cycles(mut self, limit: usize, cnf: &mut Cnf) -> bool {
        // A vertex is entered again whenever its fill changes.
        let mut queue = BinaryHeap::new();
        queue.extend((0..self.vertices.len()).filter_map(|vertex| self.estimate(vertex, 0)));
        while let Some(Reverse((fill, vertex))) = queue.pop() {
            if self.vertices[vertex].fill != Some(fill) {
                continue;
            }
            if cnf.size() as u64 + 3 * self.paths(vertex) > limit as u64 {
                return false;
            }
            let [into, out_of] = self.remove(vertex);
            for &(from, first) in &into {
                out_of.iter().for_each(|&(to, second)| self.add_arc(from, to, [first, second], cnf));
            }
            for &(other, _) in into.iter().chain(&out_of) {
                let has = |arcs: &[(usize, Lit)]| arcs.binary_search_by_key(&other, |arc| arc.0).is_ok();
                let joined =
                    if has(&into) && has(&out_of) { (into.len() - 1) * (out_of.len() - 1) } else { 0 };
                queue.extend(self.estimate(other, joined as u64));
            }
        }
        true
    }
}
