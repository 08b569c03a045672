//! The components of a dependency graph.
//!
//! A rule with several head atoms is a node between them and its body, so that the graph is no larger than the program.

use loopsat_program::{Atom, Components, Literal, Program};

pub(crate) struct Graph<'p> {
    program: &'p Program,
    components: Components,
}

/// The node from which the edges to the body of a rule leave.
fn node_of(program: &Program, rule: usize) -> usize {
    match program.rule(rule).head {
        [only] => only.index(),
        _ => program.atoms().len() + rule,
    }
}

impl<'p> Graph<'p> {
    /// The graph in which the head atoms of each rule that passes `has_rule` depend on the literals of its body that pass
    /// `has_literal`. With `joins_heads`, they depend on each other too.
    pub fn new(
        program: &'p Program,
        has_rule: impl Fn(usize) -> bool,
        has_literal: impl Fn(Literal) -> bool,
        joins_heads: bool,
    ) -> Self {
        let (mut edges, mut nodes) = (Vec::new(), program.atoms().len());
        for (number, rule) in program.rules().enumerate() {
            if rule.head.is_empty() || !has_rule(number) {
                continue;
            }
            let from = node_of(program, number) as u32;
            let body = rule.body.literals().iter().filter(|&&literal| has_literal(literal));
            edges.extend(body.map(|literal| (from, literal.atom().index() as u32)));
            if rule.head.len() > 1 {
                nodes = from as usize + 1;
                let head = rule.head.iter().map(|atom| atom.index() as u32);
                edges.extend(head.clone().map(|atom| (atom, from)));
                edges.extend(head.filter(|_| joins_heads).map(|atom| (from, atom)));
            }
        }
        Self { program, components: Components::new(nodes, edges.iter().copied()) }
    }

    /// The positive dependency graph of the whole program.
    pub fn positive(program: &'p Program) -> Self {
        Self::new(program, |_| true, Literal::is_positive, false)
    }

    /// The component of `atom`. No component depends on one with a greater number.
    pub fn component(&self, atom: Atom) -> usize {
        self.components.of(atom.index())
    }

    /// The component of a rule. It is that of a head atom exactly if the body has an atom of that component, or the head
    /// has no other atom.
    pub fn component_of_rule(&self, rule: usize) -> usize {
        self.components.of(node_of(self.program, rule))
    }

    /// The atoms of each component that has a cycle, in ascending order.
    pub fn cycles(&self) -> impl Iterator<Item = Vec<Atom>> {
        let atoms = self.program.atoms().len();
        self.components.cyclic().map(move |nodes| {
            nodes.iter().map(|&node| node as usize).take_while(|&node| node < atoms).map(Atom::new).collect()
        })
    }
}
