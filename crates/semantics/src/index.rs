//! Where each atom occurs, and the derivation of atoms in time linear in their occurrences.
//!
//! A conjunction counts as a weight body whose weights are 1. The *slack* of a body is the weight of the literals that may
//! hold, less the bound: the body can hold exactly while that is not negative.

use loopsat_program::{Atom, Body, Literal, Program, Rows, Rule};

/// The lower bound of a body, raised to 0 if it is negative.
pub(crate) fn bound(body: Body) -> i64 {
    if let Body::Weight { bound, .. } = body { bound.max(0) } else { body.literals().len() as i64 }
}

pub(crate) fn terms(body: Body<'_>) -> impl Iterator<Item = (Literal, i64)> + Clone {
    let weights = if let Body::Weight { weights, .. } = body { weights } else { &[] };
    body.literals().iter().enumerate().map(|(i, &literal)| (literal, weights.get(i).copied().unwrap_or(1)))
}

pub(crate) fn slack(body: Body, may_hold: impl Fn(Literal) -> bool) -> i64 {
    terms(body).filter(|term| may_hold(term.0)).map(|term| term.1).sum::<i64>() - bound(body)
}

/// Whether several different atoms of the head pass `test`.
pub(crate) fn has_several(rule: Rule, test: impl Fn(Atom) -> bool) -> bool {
    let mut atoms = rule.head.iter().copied().filter(|&atom| test(atom));
    atoms.next().is_some_and(|first| atoms.any(|other| other != first))
}

/// The rules of a program, by their atoms.
pub struct Index<'p> {
    /// The program.
    pub program: &'p Program,
    /// By atom: the rules that have it in the head, once for each time.
    heads: Rows<u32>,
    /// By literal: the rules with a head that have it in the body, and its weight there.
    uses: Rows<(u32, i64)>,
}

impl<'p> Index<'p> {
    /// The index of `program`.
    pub fn new(program: &'p Program) -> Self {
        let rules = program.rules().zip(0u32..).filter(|(rule, _)| !rule.head.is_empty());
        let heads =
            rules.clone().flat_map(|(rule, number)| rule.head.iter().map(move |atom| (atom.index(), number)));
        let uses = rules.flat_map(|(rule, number)| {
            terms(rule.body).map(move |(literal, weight)| (literal.index(), (number, weight)))
        });
        let atoms = program.atoms().len();
        Self { program, heads: Rows::group(atoms, heads), uses: Rows::group(2 * atoms, uses) }
    }

    /// The numbers of the rules that have `atom` in the head, in ascending order. A head that repeats it counts twice.
    pub fn rules_of(&self, atom: Atom) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.heads[atom.index()].iter().map(|&rule| rule as usize)
    }

    /// The numbers of the rules that have any of `atoms` in the head, each once, in ascending order.
    pub(crate) fn rules_of_any(&self, atoms: &[Atom]) -> Vec<usize> {
        let mut rules: Vec<usize> = atoms.iter().flat_map(|&atom| self.rules_of(atom)).collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    pub(crate) fn uses(&self, literal: Literal) -> impl Iterator<Item = (usize, i64)> {
        self.uses[literal.index()].iter().map(|&(rule, weight)| (rule as usize, weight))
    }
}

/// Scratch flags for [`Self::unfounded`]. All are false between calls, so a call touches only the atoms that it is given.
pub(crate) struct UnfoundedSets {
    is_open: Vec<bool>,
    is_awaited: Vec<bool>,
}

impl UnfoundedSets {
    pub fn new(program: &Program) -> Self {
        Self { is_open: vec![false; program.atoms().len()], is_awaited: vec![false; program.rules().len()] }
    }

    /// The greatest unfounded subset of `atoms`, in their order, if each rule can derive all of its head.
    ///
    /// `slacks` are those of the rules while all of `atoms` may hold. They are the same afterwards.
    pub fn unfounded(&mut self, index: &Index, atoms: &[Atom], slacks: &mut [i64]) -> Vec<Atom> {
        for &atom in atoms {
            index.uses(atom.positive()).for_each(|(rule, weight)| slacks[rule] -= weight);
        }
        let mut derived = Vec::new();
        for &atom in atoms {
            if index.rules_of(atom).any(|rule| slacks[rule] >= 0) {
                derived.push(atom);
            } else {
                self.is_open[atom.index()] = true;
                index.rules_of(atom).for_each(|rule| self.is_awaited[rule] = true);
            }
        }
        while let Some(atom) = derived.pop() {
            for (rule, weight) in index.uses(atom.positive()) {
                slacks[rule] += weight;
                if slacks[rule] >= 0 && std::mem::take(&mut self.is_awaited[rule]) {
                    let head = index.program.rule(rule).head.iter();
                    derived.extend(head.filter(|atom| std::mem::take(&mut self.is_open[atom.index()])));
                }
            }
        }
        let mut unfounded = Vec::new();
        for &atom in atoms {
            index.rules_of(atom).for_each(|rule| self.is_awaited[rule] = false);
            if std::mem::take(&mut self.is_open[atom.index()]) {
                index.uses(atom.positive()).for_each(|(rule, weight)| slacks[rule] += weight);
                unfounded.push(atom);
            }
        }
        unfounded
    }
}
