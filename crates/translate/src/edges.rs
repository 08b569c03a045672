//! `#edge` as positive loops, so that whatever excludes unfounded sets also excludes cycles of edges.
//!
//! A node is *founded* if each edge into it is absent or leaves a founded node. All nodes are founded exactly if the
//! edges that are present have no cycle.

use loopsat_program::{Atom, Edge, HeadKind, Origin, Program, Rows};

/// Adds the rules, over new atoms.
pub fn add_rules(edges: &[Edge], program: &mut Program) {
    let nodes = edges.iter().map(|edge| edge.from.max(edge.to) as usize + 1).max().unwrap_or(0);
    let founded: Vec<Atom> = (0..nodes).map(|_| program.add_atom(None)).collect();
    let incoming = Rows::group(nodes, edges.iter().map(|edge| (edge.to as usize, edge)));
    for (&node, edges) in founded.iter().zip(incoming.iter()) {
        let mut body = Vec::new();
        for edge in edges {
            let source = founded[edge.from as usize].positive();
            body.push(edge.condition.map_or(source, |condition| {
                let is_harmless = program.add_atom(None);
                for way in [source, !condition] {
                    program.add_rule(HeadKind::Disjunction, &[is_harmless], &[way], Origin::default());
                }
                is_harmless.positive()
            }));
        }
        program.add_rule(HeadKind::Disjunction, &[node], &body, Origin::default());
        program.add_rule(HeadKind::Disjunction, &[], &[node.negative()], Origin::default());
    }
}
