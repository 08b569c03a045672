//! Every loop of a graph: each set of nodes that the edges inside it connect strongly.
//!
//! The loops through a root node are enumerated by branching on whether they contain one further node. Those that do
//! not lie in the root's component of the graph without that node. Every branch contains a loop, so the delay between
//! two loops is polynomial.

use crate::{Components, Rows};

/// The most loops that are listed.
pub const MOST_LOOPS: usize = 100_000;

/// The limit on visits to nodes and edges. Without it, a graph with many large loops would take long to refuse.
const MOST_STEPS: usize = 200_000_000;

/// There are too many loops to list.
#[derive(Debug, thiserror::Error)]
#[error("there are too many loops: the limit is {MOST_LOOPS} of them, or {MOST_STEPS} steps to list them")]
pub struct TooManyLoops;

/// The loops that lie within `nodes`, which is itself a loop, and that contain its first `required` nodes.
struct Branch {
    nodes: Vec<u32>,
    required: usize,
}

const OUTSIDE: u32 = u32::MAX;

struct Lister {
    /// The successors and the predecessors of each node.
    neighbours: [Rows<u32>; 2],
    /// For each node, its position in the current set.
    places: Vec<u32>,
    steps: usize,
}

impl Lister {
    /// Runs `work` with `nodes` as the current set, and counts its steps.
    fn within<T>(&mut self, nodes: &[u32], work: impl FnOnce(&Self) -> T) -> Result<T, TooManyLoops> {
        for (&node, place) in nodes.iter().zip(0..) {
            self.places[node as usize] = place;
            self.steps += 4 + self.neighbours.iter().map(|of| of[node as usize].len()).sum::<usize>();
        }
        let result = (self.steps <= MOST_STEPS).then(|| work(self));
        nodes.iter().for_each(|&node| self.places[node as usize] = OUTSIDE);
        result.ok_or(TooManyLoops)
    }

    /// The positions of the neighbours of `node` in the current set.
    fn next_to(&self, node: u32, side: usize) -> impl Iterator<Item = u32> + Clone {
        let places = self.neighbours[side][node as usize].iter().map(|&next| self.places[next as usize]);
        places.filter(|&place| place != OUTSIDE)
    }

    fn largest_loops(&self, nodes: &[u32]) -> Vec<Vec<u32>> {
        let edges =
            nodes.iter().zip(0..).flat_map(|(&node, from)| self.next_to(node, 0).map(move |to| (from, to)));
        let components = Components::new(nodes.len(), edges);
        components
            .cyclic()
            .map(|places| places.iter().map(|&place| nodes[place as usize]).collect())
            .collect()
    }

    /// For each position, whether a non-empty path leads to it from the first node (side 0), or from it to that node (side 1).
    fn reached(&self, nodes: &[u32], side: usize) -> Vec<bool> {
        let (mut is_reached, mut due) = (vec![false; nodes.len()], vec![nodes[0]]);
        while let Some(node) = due.pop() {
            for place in self.next_to(node, side) {
                if !std::mem::replace(&mut is_reached[place as usize], true) {
                    due.push(nodes[place as usize]);
                }
            }
        }
        is_reached
    }

    /// The branch of the loops within `nodes` that have the first `required`, if there is one.
    fn branch(&self, nodes: &[u32], required: usize) -> Option<Branch> {
        let [from, to] = [0, 1].map(|side| self.reached(nodes, side));
        let is_kept = |place: &usize| from[*place] && to[*place];
        if !(0..required).all(|place| is_kept(&place)) {
            return None;
        }
        // If a required node has only one neighbour, that is required too. A long cycle thus takes a single branch.
        let mut is_required: Vec<bool> = (0..nodes.len()).map(|place| place < required).collect();
        let (mut order, mut next) = (nodes[..required].to_vec(), 0);
        while let Some(&node) = order.get(next) {
            next += 1;
            for side in [0, 1] {
                let mut places = self.next_to(node, side).map(|place| place as usize).filter(is_kept);
                if let Some(only) = places.next()
                    && places.all(|other| other == only)
                    && !std::mem::replace(&mut is_required[only], true)
                {
                    order.push(nodes[only]);
                }
            }
        }
        let optional = (0..nodes.len()).filter(|place| is_kept(place) && !is_required[*place]);
        order.extend(optional.map(|place| nodes[place]));
        Some(Branch { nodes: order, required: next })
    }
}

/// The loops of the graph on `0..nodes`, each in ascending order. A single node is one if it has an edge to itself.
pub fn loops(
    nodes: usize,
    edges: impl Iterator<Item = (u32, u32)> + Clone,
) -> Result<Rows<u32>, TooManyLoops> {
    let (found, is_whole) = some_loops(nodes, edges, MOST_LOOPS);
    if is_whole { Ok(found) } else { Err(TooManyLoops) }
}

/// At most `most` of those loops, and whether they are all.
pub fn some_loops(
    nodes: usize,
    edges: impl Iterator<Item = (u32, u32)> + Clone,
    most: usize,
) -> (Rows<u32>, bool) {
    let mut found = Rows::default();
    let is_whole = list(nodes, edges, most, &mut found).is_ok();
    (found, is_whole)
}

fn list(
    nodes: usize,
    edges: impl Iterator<Item = (u32, u32)> + Clone,
    most: usize,
    found: &mut Rows<u32>,
) -> Result<(), TooManyLoops> {
    if edges.clone().nth(MOST_STEPS / 4).is_some() {
        return Err(TooManyLoops);
    }
    let successors = Rows::group(nodes, edges.clone().map(|(from, to)| (from as usize, to)));
    let predecessors = Rows::group(nodes, edges.map(|(from, to)| (to as usize, from)));
    let mut lister =
        Lister { neighbours: [successors, predecessors], places: vec![OUTSIDE; nodes], steps: 0 };

    let all: Vec<u32> = (0..nodes as u32).collect();
    let mut largest = lister.within(&all, |lister| lister.largest_loops(&all))?;
    while let Some(set) = largest.pop() {
        let mut branches = Vec::from_iter(lister.within(&set, |lister| lister.branch(&set, 1))?);
        while let Some(Branch { mut nodes, required }) = branches.pop() {
            if required == nodes.len() {
                if found.len() == most {
                    return Err(TooManyLoops);
                }
                nodes.sort_unstable();
                found.push(nodes);
                continue;
            }
            branches.extend(lister.within(&nodes, |lister| lister.branch(&nodes, required + 1))?);
            nodes.remove(required);
            branches.extend(lister.within(&nodes, |lister| lister.branch(&nodes, required))?);
        }
        largest.extend(lister.within(&set[1..], |lister| lister.largest_loops(&set[1..]))?);
    }
    Ok(())
}
