//! Rules as formulas over the user's atoms.
//!
//! The grounder writes an aggregate, a conditional literal or `not not a` as an auxiliary atom with rules of its own. Such an
//! atom is *unfolded*: it is replaced by the disjunction of its bodies, and is no node of the dependency graph.

use std::fmt::Display;

use loopsat_program::{Atom, Body, HeadKind, Literal, Program, Rule};
use rustc_hash::FxHashSet;

use crate::Formula;
use crate::index::{Index, terms};

/// How deep definitions are unfolded, which bounds the recursion over formulas. The grounder nests about half as deep.
const DEEPEST: usize = 16;

/// A view of a program in which auxiliary atoms are replaced by their definitions.
pub struct Unfolding<'a> {
    /// The program.
    pub index: &'a Index<'a>,
    is_unfolded: Vec<bool>,
}

/// A rule that can derive an atom of some set.
#[derive(Clone, Debug)]
pub struct Support {
    /// The number of the rule.
    pub rule: usize,
    /// The condition under which it derives the atom.
    pub condition: Formula,
}

/// The formula for `body`, with the positive occurrences of the sorted `missing` atoms taken as false.
fn body_without(body: Body, missing: &[Atom], atom_without: &dyn Fn(Atom, &[Atom]) -> Formula) -> Formula {
    let literal = |literal: Literal| match literal.is_positive() {
        true => atom_without(literal.atom(), missing),
        false => atom_without(literal.atom(), &[]).negated(),
    };
    match body {
        Body::Conjunction(literals) => Formula::all(literals.iter().copied().map(literal)),
        Body::Weight { bound, .. } => {
            Formula::at_least(bound, terms(body).map(|(of, weight)| (literal(of), weight)))
        }
    }
}

fn plain_atom_without(atom: Atom, missing: &[Atom]) -> Formula {
    if missing.binary_search(&atom).is_ok() { Formula::FALSE } else { Formula::Atom(atom) }
}

impl Support {
    /// The condition is that `body` holds, and that a disjunction has no true atom but `atoms`, which are sorted.
    fn new(number: usize, rule: Rule, atoms: &[Atom], body: Formula) -> Self {
        let rivals = if rule.kind == HeadKind::Disjunction { rule.head } else { &[] };
        let rivals = rivals.iter().filter(|atom| atoms.binary_search(atom).is_err());
        let rivals = rivals.map(|&atom| Formula::Atom(atom).negated());
        Self { rule: number, condition: Formula::all([body].into_iter().chain(rivals)) }
    }

    /// The condition under which one rule is an external support of the sorted `atoms`. Nothing is unfolded.
    pub fn external(program: &Program, number: usize, atoms: &[Atom]) -> Self {
        let rule = program.rule(number);
        Self::new(number, rule, atoms, body_without(rule.body, atoms, &plain_atom_without))
    }

    /// The conditions of `supports`, each once.
    pub fn conditions(supports: &[Self]) -> impl Iterator<Item = &Formula> {
        let mut seen = FxHashSet::default();
        supports.iter().map(|support| &support.condition).filter(move |&condition| seen.insert(condition))
    }

    /// The implication from `atoms` to their external `supports`, with each atom spelt by `name`.
    pub fn loop_formula<D: Display>(
        atoms: &[Atom],
        supports: &[Self],
        name: impl Fn(Atom) -> D + Copy,
    ) -> String {
        let atoms = Formula::any(atoms.iter().copied().map(Formula::Atom));
        format!(
            "{} -> {}",
            atoms.display(name),
            Formula::any(Self::conditions(supports).cloned()).display(name)
        )
    }
}

impl<'a> Unfolding<'a> {
    /// Unfolds nothing. In ground input an atom without a name is the user's own, and may stand for a huge formula.
    pub fn none(index: &'a Index<'a>) -> Self {
        Self { index, is_unfolded: vec![false; index.program.atoms().len()] }
    }

    /// Unfolds the atoms without a name that have only normal rules, and that are not defined by each other in a circle.
    pub fn new(index: &'a Index<'a>) -> Self {
        let program = index.program;
        let rules = |atom: Atom| index.rules_of(atom).map(|rule| program.rule(rule));
        let is_normal = |rule: Rule| rule.kind == HeadKind::Disjunction && rule.head.len() == 1;
        let mut is_waiting: Vec<bool> =
            program.atoms().map(|atom| program.name(atom).is_none() && rules(atom).all(is_normal)).collect();
        let mut waiting: Vec<Atom> = program.atoms().filter(|atom| is_waiting[atom.index()]).collect();
        let mut unfolding = Self::none(index);
        for _ in 0..DEEPEST {
            let is_ready = |atom: &mut Atom| {
                rules(*atom).flat_map(|rule| rule.body.literals()).all(|of| !is_waiting[of.atom().index()])
            };
            for atom in waiting.extract_if(.., is_ready).collect::<Vec<_>>() {
                (is_waiting[atom.index()], unfolding.is_unfolded[atom.index()]) = (false, true);
            }
        }
        unfolding
    }

    /// Whether `atom` stands for a formula.
    pub fn is_unfolded(&self, atom: Atom) -> bool {
        self.is_unfolded[atom.index()]
    }

    /// The atoms that are not unfolded.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> + Clone {
        self.index.program.atoms().filter(|&atom| !self.is_unfolded(atom))
    }

    /// The rules that define no unfolded atom, with their numbers.
    pub fn rules(&self) -> impl Iterator<Item = (usize, Rule<'a>)> + Clone {
        let rules = self.index.program.rules().enumerate();
        rules.filter(|(_, rule)| rule.head.iter().all(|&atom| !self.is_unfolded(atom)))
    }

    /// The formula for `body`.
    pub fn body(&self, body: Body) -> Formula {
        self.body_without(body, &[])
    }

    fn body_without(&self, body: Body, missing: &[Atom]) -> Formula {
        body_without(body, missing, &|atom, missing| self.atom_without(atom, missing))
    }

    fn atom_without(&self, atom: Atom, missing: &[Atom]) -> Formula {
        if self.is_unfolded(atom) {
            let bodies = self.index.rules_of(atom).map(|rule| self.index.program.rule(rule).body);
            Formula::any(bodies.map(|body| self.body_without(body, missing)))
        } else {
            plain_atom_without(atom, missing)
        }
    }

    /// Each rule for one of `atoms`, with its body read without those that are `missing`.
    fn supports_without(&self, atoms: &[Atom], missing: &[Atom]) -> Vec<Support> {
        let support = |number: usize| {
            let rule = self.index.program.rule(number);
            Support::new(number, rule, atoms, self.body_without(rule.body, missing))
        };
        self.index.rules_of_any(atoms).into_iter().map(support).collect()
    }

    /// Each rule for `atom`, with the condition under which it supports it.
    pub fn supports(&self, atom: Atom) -> Vec<Support> {
        self.supports_without(&[atom], &[])
    }

    /// The rules that can derive one of `atoms` without any of them. These are sorted, and none is unfolded.
    pub fn external_supports(&self, atoms: &[Atom]) -> Vec<Support> {
        let mut supports = self.supports_without(atoms, atoms);
        supports.retain(|support| support.condition != Formula::FALSE);
        supports
    }

    /// The atoms on which the rules for `atom` depend positively, in ascending order.
    pub fn dependencies(&self, atom: Atom) -> Vec<Atom> {
        let (mut found, mut due) = (Vec::new(), vec![atom]);
        while let Some(atom) = due.pop() {
            let literals =
                self.index.rules_of(atom).flat_map(|rule| self.index.program.rule(rule).body.literals());
            for atom in literals.filter(|literal| literal.is_positive()).map(|literal| literal.atom()) {
                if self.is_unfolded(atom) { due.push(atom) } else { found.push(atom) }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
