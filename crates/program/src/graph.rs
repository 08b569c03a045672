//! Strongly connected components of dependency graphs.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::Rows;

/// The strongly connected components of a graph whose edges lead from a node to what it depends on.
///
/// Components are numbered so that none depends on a later one.
#[derive(Debug)]
pub struct Components {
    of_node: Vec<u32>,
    members: Rows<u32>,
    cyclic: Vec<bool>,
}

impl Components {
    /// The components of the graph on `0..nodes`.
    pub fn new(nodes: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut components = Self { of_node: vec![0; nodes], members: Rows::default(), cyclic: Vec::new() };
        let rest = components.take_acyclic_base(edges.clone());

        let mut graph = DiGraph::<u32, ()>::default();
        let index: Vec<Option<NodeIndex>> =
            (0..nodes).map(|node| rest[node].then(|| graph.add_node(node as u32))).collect();
        for (from, to) in edges {
            if let (Some(from), Some(to)) = (index[from as usize], index[to as usize]) {
                graph.add_edge(from, to, ());
            }
        }
        // petgraph's Tarjan recurses once per node on a path; its Kosaraju does not.
        for mut members in kosaraju_scc(&graph) {
            members.sort_unstable();
            let cyclic = members.len() > 1 || graph.contains_edge(members[0], members[0]);
            components.push(members.iter().map(|&member| graph[member]), cyclic);
        }
        components
    }

    /// Makes each node that reaches no cycle a component, by topological sorting, and marks the others.
    /// In most programs this leaves few nodes for the general algorithm.
    fn take_acyclic_base(&mut self, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Vec<bool> {
        let nodes = self.of_node.len();
        let dependents = Rows::group(nodes, edges.clone().map(|(from, to)| (to as usize, from)));
        let mut waiting = vec![0u32; nodes];
        edges.for_each(|(from, _)| waiting[from as usize] += 1);
        let mut ready: Vec<u32> =
            (0..nodes as u32).rev().filter(|&node| waiting[node as usize] == 0).collect();
        while let Some(node) = ready.pop() {
            self.push([node].into_iter(), false);
            for &dependent in dependents[node as usize].iter().rev() {
                waiting[dependent as usize] -= 1;
                if waiting[dependent as usize] == 0 {
                    ready.push(dependent);
                }
            }
        }
        waiting.into_iter().map(|count| count > 0).collect()
    }

    fn push(&mut self, members: impl Iterator<Item = u32>, cyclic: bool) {
        let component = self.members.push(members);
        self.members[component].iter().for_each(|&node| self.of_node[node as usize] = component as u32);
        self.cyclic.push(cyclic);
    }

    /// The component of `node`.
    pub fn of(&self, node: usize) -> usize {
        self.of_node[node] as usize
    }

    /// The nodes of each component, in ascending order.
    pub fn members(&self) -> &Rows<u32> {
        &self.members
    }

    /// The nodes of each component that has an edge inside it.
    pub fn cyclic(&self) -> impl Iterator<Item = &[u32]> {
        self.members.iter().zip(&self.cyclic).filter_map(|(members, is_cyclic)| is_cyclic.then_some(members))
    }

    /// Whether `component` has an edge inside it.
    pub fn is_cyclic(&self, component: usize) -> bool {
        self.cyclic[component]
    }
}
