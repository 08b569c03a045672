//! The part of a program that lies on positive cycles, as the search for unfounded sets needs it.
//!
//! Conjunctions and weight bodies look alike here. A body can derive its heads when its literal is not false and its
//! `inner` atoms that are derived and its `outer` literals that are not false weigh at least its `bound`. Atoms of
//! other components count as outer, since each component is checked by itself. A conjunction lists no outer
//! literals: its own literal says all about them.

use loopsat_program::{Atom, Components, Literal, Program, Rows};
use loopsat_sat::Lit;

use crate::HeadCycle;
use crate::completion::Lits;
use crate::normal::Normal;

/// An atom on a cycle.
#[derive(Clone, Copy, Debug)]
pub struct CyclicAtom {
    /// The atom of the program, unless this one stands for a weight body.
    pub atom: Option<Atom>,
    /// Its literal in the clauses.
    pub lit: Lit,
}

/// A body of an atom on a cycle.
#[derive(Clone, Copy, Debug)]
pub struct CyclicBody {
    /// Its literal in the clauses.
    pub lit: Lit,
    /// The weight that it needs from its inner atoms when no outer literal is false. It may be negative.
    pub inner_bound: i64,
    /// Whether it is a weight body, whose literal can be true while some of its parts are false.
    pub is_weighted: bool,
    /// The number of a rule of the program that has it.
    pub rule: u32,
}

/// Atoms and bodies are numbered by their places in `atoms` and `bodies`.
#[derive(Debug, Default)]
pub struct Cycles {
    /// The atoms.
    pub atoms: Vec<CyclicAtom>,
    /// The bodies.
    pub bodies: Vec<CyclicBody>,
    /// For each atom, the bodies that can derive it.
    pub supports: Rows<u32>,
    /// For each body, the atoms that it can derive.
    pub heads: Rows<u32>,
    /// For each body, its positive atoms in the component of its heads, with their weights.
    pub inner: Rows<(u32, i64)>,
    /// For each weight body, its other literals with their weights.
    pub outer: Rows<(Lit, i64)>,
    /// For each atom, the bodies that have it as an inner atom, with its weight there.
    pub uses: Rows<(u32, i64)>,
}

const NONE: u32 = u32::MAX;

/// The components of the positive dependency graph. Its nodes are the atoms and then the bodies.
fn components(normal: &Normal, lits: &Lits) -> Components {
    let body_node = |body: usize| (normal.atoms + body) as u32;
    let positive = |literal: &Literal| literal.is_positive().then(|| literal.atom().index() as u32);
    let live = normal.supports.iter().filter(|support| lits.bodies[support.body as usize] != Lit::FALSE);
    let to_bodies = live.map(|support| (support.atom.index() as u32, body_node(support.body as usize)));
    let to_atoms = normal.bodies.iter().enumerate().flat_map(|(body, literals)| {
        literals.iter().filter_map(positive).map(move |atom| (body_node(body), atom))
    });
    let to_terms = normal.weights.iter().flat_map(|body| {
        normal.terms[body.terms]
            .iter()
            .filter_map(|(literal, _)| Some((body.atom.index() as u32, positive(literal)?)))
    });
    Components::new(normal.atoms + normal.bodies.len(), to_bodies.chain(to_atoms).chain(to_terms))
}

fn check_head_cycles(program: &Program, normal: &Normal, components: &Components) -> Result<(), HeadCycle> {
    let component = |atom: &Atom| components.of(atom.index());
    for (&rule, head) in normal.shifted.iter().zip(normal.shifted_heads.iter()) {
        let mut head = head.to_vec();
        head.sort_by_key(component);
        if let Some(pair) = head.windows(2).find(|pair| component(&pair[0]) == component(&pair[1])) {
            return Err(HeadCycle { origin: program.rule(rule as usize).origin, atoms: [pair[0], pair[1]] });
        }
    }
    Ok(())
}

impl Cycles {
    pub(crate) fn new(program: &Program, normal: &Normal, lits: &Lits) -> Result<Self, HeadCycle> {
        let components = components(normal, lits);
        check_head_cycles(program, normal, &components)?;
        let mut cycles = Self::default();
        let mut numbers = vec![NONE; normal.atoms];
        for atom in (0..normal.atoms).filter(|&atom| components.is_cyclic(components.of(atom))) {
            numbers[atom] = cycles.atoms.len() as u32;
            let lit = lits.atoms[atom];
            cycles
                .atoms
                .push(CyclicAtom { atom: (atom < program.atoms().len()).then(|| Atom::new(atom)), lit });
        }
        let inner = |literal: Literal, node: usize| {
            let atom = literal.atom().index();
            (literal.is_positive() && components.of(atom) == components.of(node)).then(|| numbers[atom])
        };

        // A body is entered at most twice: for the heads in its own component, and for all others.
        let mut entered = vec![[NONE; 2]; normal.bodies.len()];
        let mut pairs = Vec::new();
        for support in normal.supports.iter().filter(|support| numbers[support.atom.index()] != NONE) {
            let (body, node) = (support.body as usize, normal.atoms + support.body as usize);
            let is_inside = components.of(node) == components.of(support.atom.index());
            let number = &mut entered[body][usize::from(is_inside)];
            if lits.bodies[body] == Lit::FALSE {
                continue;
            }
            if *number == NONE {
                let literals = normal.bodies[body].iter().filter(|_| is_inside);
                *number = cycles.inner.push(literals.filter_map(|&literal| Some((inner(literal, node)?, 1))))
                    as u32;
                cycles.outer.push([]);
                let inner_bound = cycles.inner[*number as usize].len() as i64;
                cycles.bodies.push(CyclicBody {
                    lit: lits.bodies[body],
                    inner_bound,
                    is_weighted: false,
                    rule: support.rule,
                });
            }
            pairs.push((numbers[support.atom.index()], *number));
        }
        for body in normal.weights.iter().filter(|body| numbers[body.atom.index()] != NONE) {
            let (node, terms) = (body.atom.index(), normal.terms[body.terms].iter());
            let number = cycles
                .inner
                .push(terms.clone().filter_map(|&(literal, weight)| Some((inner(literal, node)?, weight))));
            let outer = terms.filter(|&&(literal, _)| inner(literal, node).is_none());
            cycles.outer.push(outer.map(|&(literal, weight)| (lits.of(literal), weight)));
            let inner_bound =
                body.bound - cycles.outer[number].iter().map(|&(_, weight)| weight).sum::<i64>();
            cycles.bodies.push(CyclicBody {
                lit: lits.atoms[node],
                inner_bound,
                is_weighted: true,
                rule: body.rule,
            });
            pairs.push((numbers[node], number as u32));
        }

        pairs.sort_unstable();
        pairs.dedup();
        cycles.supports =
            Rows::group(cycles.atoms.len(), pairs.iter().map(|&(atom, body)| (atom as usize, body)));
        cycles.heads =
            Rows::group(cycles.bodies.len(), pairs.iter().map(|&(atom, body)| (body as usize, atom)));
        let uses = cycles.inner.iter().zip(0..).flat_map(|(inner, body)| {
            inner.iter().map(move |&(atom, weight)| (atom as usize, (body, weight)))
        });
        cycles.uses = Rows::group(cycles.atoms.len(), uses);
        Ok(cycles)
    }

    /// Whether there is no cycle, so that supported and stable models are the same.
    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty()
    }
}
