//! The new rules of one step as a program of their own, which is a *module* in the sense of Oikarinen and Janhunen (2006).
//!
//! The atoms of earlier steps that the rules mention are the module's inputs. If no atom is defined in two modules and
//! no positive loop runs through two, then the stable models of the whole program are the joins of those of the modules.
//! So each module can be translated by itself, with every simplification, in time that depends on its size alone.

use loopsat_program::{Atom, Body, Components, Edge, Literal, Program};
use rustc_hash::FxHashMap;

/// How many atoms, rules and edges of a program have been translated.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Translated {
    pub atoms: usize,
    pub rules: usize,
    pub edges: usize,
}

impl Translated {
    /// All of `program`.
    pub fn all(program: &Program) -> Self {
        Self { atoms: program.atoms().len(), rules: program.rules().len(), edges: program.edges.len() }
    }
}

/// A module. Its first atoms are the new atoms of the whole program in their order, and the old ones follow.
pub struct Module {
    pub program: Program,
    /// The atoms of earlier steps that it has.
    pub old_atoms: Vec<Atom>,
    first_new: usize,
    new_atoms: usize,
    local_atoms: FxHashMap<Atom, Atom>,
}

impl Module {
    /// The part of `whole` that comes after `before`. The rules keep their order.
    pub fn new(whole: &Program, before: Translated) -> Self {
        let mut module = Self {
            program: Program::default(),
            old_atoms: Vec::new(),
            first_new: before.atoms,
            new_atoms: whole.atoms().len() - before.atoms,
            local_atoms: FxHashMap::default(),
        };
        (0..module.new_atoms).for_each(|_| _ = module.program.add_atom(None));
        let (mut head, mut body) = (Vec::new(), Vec::new());
        for rule in (before.rules..whole.rules().len()).map(|number| whole.rule(number)) {
            head.clear();
            head.extend(rule.head.iter().map(|&atom| module.local(atom)));
            body.clear();
            body.extend(rule.body.literals().iter().map(|&literal| module.local_literal(literal)));
            match rule.body {
                Body::Conjunction(_) => module.program.add_rule(rule.kind, &head, &body, rule.origin),
                Body::Weight { bound, weights, .. } => {
                    let terms = Vec::from_iter(body.iter().copied().zip(weights.iter().copied()));
                    let added = module.program.add_weight_rule(rule.kind, &head, bound, &terms, rule.origin);
                    added.expect("the whole program has accepted these weights");
                }
            }
        }
        module.add_edges(&whole.edges, before.edges);
        module
    }

    /// A new edge can close a cycle with old ones. So the module gets each strongly connected component of the whole
    /// graph that has a new edge.
    fn add_edges(&mut self, edges: &[Edge], first_new: usize) {
        if first_new == edges.len() {
            return;
        }
        let nodes = edges.iter().map(|edge| edge.from.max(edge.to) as usize + 1).max().unwrap_or(0);
        let components = Components::new(nodes, edges.iter().map(|edge| (edge.from, edge.to)));
        let component_of = |edge: &Edge| {
            Some(components.of(edge.from as usize)).filter(|&of| of == components.of(edge.to as usize))
        };
        let mut is_changed = vec![false; components.members().len()];
        edges[first_new..].iter().filter_map(component_of).for_each(|of| is_changed[of] = true);
        let mut local_nodes = FxHashMap::default();
        for edge in edges.iter().filter(|edge| component_of(edge).is_some_and(|of| is_changed[of])) {
            let [from, to] = [edge.from, edge.to].map(|node| {
                let next = local_nodes.len() as u32;
                *local_nodes.entry(node).or_insert(next)
            });
            let condition = edge.condition.map(|literal| self.local_literal(literal));
            self.program.edges.push(Edge { from, to, condition });
        }
    }

    /// The module's atom for an atom of the whole program. An old atom is added if the module lacks it.
    pub fn local(&mut self, atom: Atom) -> Atom {
        if let Some(number) = atom.index().checked_sub(self.first_new) {
            return Atom::new(number);
        }
        *self.local_atoms.entry(atom).or_insert_with(|| {
            self.old_atoms.push(atom);
            self.program.add_atom(None)
        })
    }

    fn local_literal(&mut self, literal: Literal) -> Literal {
        let atom = self.local(literal.atom());
        if literal.is_positive() { atom.positive() } else { atom.negative() }
    }

    /// The atom of the whole program for an atom of the module.
    pub fn global(&self, atom: Atom) -> Atom {
        match atom.index().checked_sub(self.new_atoms) {
            None => Atom::new(self.first_new + atom.index()),
            Some(number) => self.old_atoms[number],
        }
    }

    /// Each old atom, as the whole program and as the module number it.
    pub fn old(&self) -> impl Iterator<Item = (Atom, Atom)> {
        self.old_atoms.iter().copied().zip((self.new_atoms..).map(Atom::new))
    }

    /// The new atoms, as the module numbers them.
    pub fn new_atoms(&self) -> impl Iterator<Item = Atom> + use<> {
        (0..self.new_atoms).map(Atom::new)
    }
}
