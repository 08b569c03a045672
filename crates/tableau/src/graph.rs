//! The positive dependency graph, which says what a loop is.
//!
//! An atom depends on the positive atoms in the bodies of its rules, also inside a cardinality constraint without `not`.

use loopsat_program::Components;
use rustc_hash::FxHashMap;

use crate::theory::{Theory, Var};

/// Bodies are nodes too, so that a rule adds no edge for each pair of its atoms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Atom(Var),
    /// A body, or a cardinality constraint in one.
    Part(Var),
}

/// A strongly connected component.
pub(crate) struct Component {
    pub atoms: Vec<Var>,
    pub is_loop: bool,
}

impl Theory {
    /// The atoms on which a body depends, perhaps with repeats.
    pub(crate) fn needed(&self, body: Var) -> impl Iterator<Item = Var> {
        let inner = self.cardinalities(body).flat_map(|(var, _)| self.positive_atoms(var));
        self.positive_atoms(body).chain(inner)
    }

    /// The components of the graph on some distinct `atoms`. None depends on a later one.
    pub(crate) fn components(&self, atoms: &[Var]) -> Vec<Component> {
        let mut nodes = Vec::from_iter(atoms.iter().copied().map(Node::Atom));
        let mut numbers: FxHashMap<Node, u32> = nodes.iter().copied().zip(0..).collect();
        let (mut edges, mut from, mut parts) = (Vec::new(), 0, Vec::new());
        while let Some(&node) = nodes.get(from as usize) {
            match node {
                Node::Atom(atom) => parts.extend(self.deriving(atom).iter().map(|&of| self.clause(of).body)),
                Node::Part(var) => {
                    parts.extend(self.cardinalities(var).map(|(part, _)| part));
                    let inside = self.positive_atoms(var).filter_map(|atom| numbers.get(&Node::Atom(atom)));
                    edges.extend(inside.map(|&to| (from, to)));
                }
            }
            for part in parts.drain(..).map(Node::Part) {
                let to = numbers.entry(part).or_insert_with(|| {
                    nodes.push(part);
                    nodes.len() as u32 - 1
                });
                edges.push((from, *to));
            }
            from += 1;
        }
        let components = Components::new(nodes.len(), edges.iter().copied());
        let component = |(number, members): (usize, &[u32])| {
            let atoms = Vec::from_iter(members.iter().filter_map(|&node| atoms.get(node as usize).copied()));
            (!atoms.is_empty()).then(|| Component { atoms, is_loop: components.is_cyclic(number) })
        };
        components.members().iter().enumerate().filter_map(component).collect()
    }
}
