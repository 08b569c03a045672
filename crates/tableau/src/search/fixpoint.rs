//! Finds unfounded sets by removing supported atoms from a set until a fixpoint is reached.
//!
//! In a normal program that leaves the greatest unfounded subset. Otherwise there may be no greatest one, since a removed atom
//! can satisfy a head from outside the set. The result is then still unfounded, but other unfounded sets may be missed. On a
//! total branch that happens only with a head cycle.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::branch::Branch;
use super::support::{Inside, supports};
use crate::theory::{Kind, Theory, Var};

/// A set of atoms, with counts of its atoms in each variable. It is empty between calls, as the counts depend on the branch.
pub struct Fixpoint {
    has: Vec<bool>,
    inside: Vec<Inside>,
    /// By head: its atoms that were in the set at first.
    members: Vec<Vec<Var>>,
    pending: VecDeque<u32>,
    is_pending: Vec<bool>,
}

impl Fixpoint {
    pub fn new(theory: &Theory) -> Self {
        let (size, is_pending) = (theory.len(), vec![false; theory.clauses().len()]);
        let (has, inside, members) =
            (vec![false; size], vec![Inside::default(); size], vec![Vec::new(); size]);
        Self { has, inside, members, pending: VecDeque::new(), is_pending }
    }

    fn put(&mut self, branch: &mut Branch, atom: Var, is_in: bool) {
        let (holds, fails) = (branch.holds(atom.is(true)), branch.is_false(atom));
        let owners = branch.theory.owners(atom.is(true));
        branch.work += 1 + owners.len() as u64;
        self.has[atom.index()] = is_in;
        for owner in owners {
            let Inside { all, holding, not_failing } = &mut self.inside[owner.index()];
            for (count, counts) in [(all, true), (holding, holds), (not_failing, !fails)] {
                *count = if is_in { *count + u32::from(counts) } else { *count - u32::from(counts) };
            }
        }
    }

    fn supports(&self, branch: &Branch, rule: u32) -> bool {
        let head = branch.theory.clause(rule).head.var();
        supports(branch, rule, self.inside[head.index()], |var| self.inside[var.index()])
    }

    /// The rules that support `atoms`.
    pub fn supporting(&mut self, branch: &mut Branch, atoms: &[Var]) -> Vec<u32> {
        atoms.iter().for_each(|&atom| self.put(branch, atom, true));
        let mut rules = branch.theory.deriving_any(atoms);
        rules.retain(|&rule| self.supports(branch, rule));
        atoms.iter().for_each(|&atom| self.put(branch, atom, false));
        rules
    }

    fn revisit(&mut self, branch: &mut Branch, rules: &[u32]) {
        branch.work += rules.len() as u64;
        for &rule in rules {
            let head = branch.theory.clause(rule).head;
            let is_for_set = self.has[head.var().index()] || !self.members[head.var().index()].is_empty();
            if head.is_true() && is_for_set && !std::mem::replace(&mut self.is_pending[rule as usize], true) {
                self.pending.push_back(rule);
            }
        }
    }

    fn remove(&mut self, branch: &mut Branch, atom: Var) {
        let theory = branch.theory;
        self.put(branch, atom, false);
        for &owner in theory.owners(atom.is(true)) {
            if theory.kind(owner) != Kind::Body {
                theory
                    .owners(owner.is(true))
                    .iter()
                    .for_each(|&body| self.revisit(branch, theory.with_body(body)));
            } else if self.inside[owner.index()].all == 0 {
                self.revisit(branch, theory.with_body(owner));
            }
        }
    }

    /// An unfounded subset of `atoms`, if the rules that are `excepted` were not there.
    pub fn unfounded_subset(
        &mut self,
        branch: &mut Branch,
        mut atoms: Vec<Var>,
        is_excepted: &dyn Fn(u32) -> bool,
    ) -> Vec<Var> {
        let theory = branch.theory;
        let heads =
            |atom: Var| theory.owners(atom.is(true)).iter().filter(|&&of| !theory.with_head(of).is_empty());
        for &atom in &atoms {
            self.put(branch, atom, true);
            heads(atom).for_each(|head| self.members[head.index()].push(atom));
            self.revisit(branch, theory.deriving(atom));
        }
        while let Some(rule) = self.pending.pop_front() {
            self.is_pending[rule as usize] = false;
            if self.supports(branch, rule) && !is_excepted(rule) {
                let head = theory.clause(rule).head.var();
                for atom in std::mem::take(&mut self.members[head.index()]).into_iter().chain([head]) {
                    if self.has[atom.index()] {
                        self.remove(branch, atom);
                    }
                }
            }
        }
        atoms.iter().flat_map(|&atom| heads(atom)).for_each(|head| self.members[head.index()].clear());
        atoms.retain(|atom| self.has[atom.index()]);
        atoms.iter().for_each(|&atom| self.put(branch, atom, false));
        atoms
    }

    /// Takes sets from `suspects` until one has an unfounded subset with a `wanted` atom. Returns that subset, sorted,
    /// and that atom. If a loop is asked for, the other components are returned to `suspects`.
    pub fn find(
        &mut self,
        branch: &mut Branch,
        suspects: &mut Vec<Vec<Var>>,
        is_loop: bool,
        is_wanted: fn(&Branch, Var) -> bool,
        is_excepted: &dyn Fn(u32) -> bool,
    ) -> Option<(Vec<Var>, Var)> {
        loop {
            let mut atoms = self.unfounded_subset(branch, suspects.pop()?, is_excepted);
            let Some(&atom) = atoms.iter().find(|&&atom| is_wanted(branch, atom)) else { continue };
            if !is_loop {
                return Some((needed_by(branch.theory, atom, &atoms), atom));
            }
            let components = branch.theory.components(&atoms);
            if components.len() == 1 && components[0].is_loop {
                atoms.sort_unstable();
                return Some((atoms, atom));
            }
            suspects.extend(components.into_iter().rev().filter(|of| of.is_loop).map(|of| of.atoms));
        }
    }
}

/// Those of `atoms` that `atom` depends on, with itself, sorted. If they all are unfounded then so are these.
fn needed_by(theory: &Theory, atom: Var, atoms: &[Var]) -> Vec<Var> {
    let mut others = FxHashSet::from_iter(atoms.iter().copied().filter(|&other| other != atom));
    let (mut reached, mut bodies, mut done) = (vec![atom], FxHashSet::default(), 0);
    while let Some(&atom) = reached.get(done) {
        let new = theory
            .deriving(atom)
            .iter()
            .map(|&rule| theory.clause(rule).body)
            .filter(|&of| bodies.insert(of));
        reached.extend(new.flat_map(|body| theory.needed(body)).filter(|atom| others.remove(atom)));
        done += 1;
    }
    reached.sort_unstable();
    reached
}
