//! Clark's completion, for reading: as formulas, and as nogoods with a variable for each body.

use loopsat_program::{Atom, HeadKind};
use rustc_hash::FxHashMap;

use crate::{Formula, Unfolding};

/// The completion of one atom: it is true only if one of its bodies is, and it is true if a forcing body is.
pub struct Definition {
    /// The atom.
    pub atom: Atom,
    /// The number of each of its bodies, and whether that forces it. The body of a choice does not.
    pub bodies: Vec<(usize, bool)>,
}

/// The completion. A disjunction is shifted: its other atoms are negated in the body.
#[derive(Default)]
pub struct Completion {
    /// The distinct bodies.
    pub bodies: Vec<Formula>,
    /// The definition of each atom.
    pub definitions: Vec<Definition>,
    /// The numbers of the bodies that must not hold.
    pub constraints: Vec<usize>,
}

/// A variable of a nogood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject<'a> {
    /// An aggregate or a conditional literal in a body.
    Formula(&'a Formula),
    /// An atom.
    Atom(Atom),
    /// The variable of the body with this number.
    Body(usize),
}

/// A subject and its value. No solution has all entries of a nogood.
pub type Entry<'a> = (bool, Subject<'a>);

fn entry(value: bool, formula: &Formula) -> Entry<'_> {
    match formula {
        Formula::Not(inner) => entry(!value, inner),
        Formula::Atom(atom) => (value, Subject::Atom(*atom)),
        _ => (value, Subject::Formula(formula)),
    }
}

impl Completion {
    /// The completion of a program, with definitions for `atoms` in their order.
    pub fn new(unfolding: &Unfolding, atoms: impl Iterator<Item = Atom>) -> Self {
        let (mut bodies, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |body: Formula| {
            let mut key = body.conjuncts().to_vec();
            key.sort_unstable();
            key.dedup();
            *numbers.entry(key).or_insert_with(|| {
                bodies.push(body);
                bodies.len() - 1
            })
        };
        let mut definitions = Vec::new();
        for atom in atoms {
            let supports = unfolding.supports(atom).into_iter().filter(|of| of.condition != Formula::FALSE);
            let forces = |rule: usize| unfolding.index.program.rule(rule).kind == HeadKind::Disjunction;
            let mut bodies: Vec<_> = supports.map(|of| (number(of.condition), forces(of.rule))).collect();
            bodies.sort_unstable_by_key(|&(body, forces)| (body, !forces));
            bodies.dedup_by_key(|&mut (body, _)| body);
            definitions.push(Definition { atom, bodies });
        }
        let rules = unfolding.rules().map(|(_, rule)| rule);
        let constraints = rules.filter(|rule| rule.is_constraint());
        let constraints =
            constraints.map(|rule| unfolding.body(rule.body)).filter(|body| *body != Formula::FALSE);
        Self { constraints: constraints.map(number).collect(), definitions, bodies }
    }

    /// The nogoods: those of each atom, of each body and of each constraint, as one group each.
    pub fn nogoods(&self) -> impl Iterator<Item = Vec<Vec<Entry<'_>>>> {
        let of_atoms = self.definitions.iter().map(|Definition { atom, bodies }| {
            let atom = Subject::Atom(*atom);
            let unsupported =
                [(true, atom)].into_iter().chain(bodies.iter().map(|of| (false, Subject::Body(of.0))));
            let forcing =
                bodies.iter().filter(|of| of.1).map(|of| vec![(false, atom), (true, Subject::Body(of.0))]);
            [unsupported.collect()].into_iter().chain(forcing).collect()
        });
        let of_bodies = self.bodies.iter().enumerate().map(|(number, body)| {
            let (variable, parts) = (Subject::Body(number), body.conjuncts().iter());
            let overlooked =
                [(false, variable)].into_iter().chain(parts.clone().map(|part| entry(true, part)));
            let broken = parts.map(|part| vec![(true, variable), entry(false, part)]);
            [overlooked.collect()].into_iter().chain(broken).collect()
        });
        let of_constraints = self.constraints.iter().map(|&body| vec![vec![(true, Subject::Body(body))]]);
        of_atoms.chain(of_bodies).chain(of_constraints)
    }
}
