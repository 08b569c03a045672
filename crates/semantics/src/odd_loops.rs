//! Loops through an odd number of negations. A program without constraints has a stable model unless it has one.

use loopsat_program::{Components, HeadKind, Program};

/// The rules, in ascending order, that make an edge inside a component with an odd loop.
///
/// Each atom and each rule has two nodes, and an edge through `not` crosses over from one side to the other. A component has
/// an odd loop if both nodes of its atoms are in one component. The atoms of a disjunction depend on each other. A choice
/// rule makes no edges, since it may always choose nothing.
pub fn rules_in_odd_loops(program: &Program) -> Vec<usize> {
    let atoms = program.atoms().len();
    let rules = program.rules().enumerate().filter(|(_, rule)| rule.kind == HeadKind::Disjunction);
    let edges = rules.clone().flat_map(|(number, rule)| {
        let node = atoms + number;
        let heads = rule.head.iter().map(move |atom| (atom.index(), node, false));
        let rivals =
            rule.head.iter().filter(move |_| rule.head.len() > 1).map(move |of| (node, of.index(), false));
        let body = rule.body.literals().iter().map(move |of| (node, of.atom().index(), !of.is_positive()));
        heads.chain(rivals).chain(body)
    });
    let doubled = edges.flat_map(|(from, to, crosses)| {
        [0, 1].map(|side| (2 * from as u32 + side, 2 * to as u32 + (side ^ u32::from(crosses))))
    });
    let components = Components::new(2 * (atoms + program.rules().len()), doubled);
    let is_odd = |node: usize| components.of(2 * node) == components.of(2 * node + 1);
    rules.map(|(number, _)| number).filter(|number| is_odd(atoms + number)).collect()
}
