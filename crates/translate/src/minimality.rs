//! The clauses that look for an unfounded set in a component with head cycles (Koch, Leone and Pfeifer, 2003).
//!
//! They are written once. A candidate enters through assumptions, so the solver keeps what it learns.
//!
//! The set may have false atoms too, and a false body may be treated as a true one. Neither is needed, but each body
//! that is ruled out anyway is one literal fewer in the loop formula.

use std::collections::BTreeMap;

use loopsat_sat::{Assignment, Cnf, Lit};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Cycles, weight};

/// The check of one component.
pub struct Minimality {
    /// Under the [assumptions](Self::assumptions) of a candidate, its models are the unfounded sets with a true atom.
    pub cnf: Cnf,
    /// Each atom of the component, with the literal that puts it in the set.
    pub members: Vec<(u32, Lit)>,
    /// The variable here that has the value of each variable of the candidate.
    copies: BTreeMap<usize, Lit>,
    /// For each literal of a body, what says that the bodies with it give no support from outside the set.
    switches: BTreeMap<Lit, Lit>,
}

impl Minimality {
    /// `atoms` are those of one component of `cycles`.
    pub fn new(cycles: &Cycles, atoms: &[u32]) -> Self {
        let mut check = Self {
            cnf: Cnf::default(),
            members: Vec::new(),
            copies: BTreeMap::new(),
            switches: BTreeMap::new(),
        };
        // For each atom: it is in the set, and it is true and outside the set.
        let mut lits: FxHashMap<u32, (Lit, Lit)> = FxHashMap::default();
        check.members = atoms.iter().map(|&atom| (atom, check.cnf.fresh())).collect();
        let mut true_members = Vec::new();
        for (atom, is_member) in check.members.clone() {
            let is_true = check.copy(cycles.atoms[atom as usize].lit);
            lits.insert(atom, (is_member, check.cnf.and([is_true, !is_member])));
            true_members.push(check.cnf.and([is_true, is_member]));
        }
        check.cnf.add(true_members);

        let (mut seen, mut sums) = (FxHashSet::default(), Vec::new());
        for body in
            atoms.iter().flat_map(|&atom| &cycles.supports[atom as usize]).filter(|&&of| seen.insert(of))
        {
            let body = *body as usize;
            let (about, inner, heads) = (cycles.bodies[body], &cycles.inner[body], &cycles.heads[body]);
            let mut clause = vec![!check.switch(about.lit)];
            if about.is_weighted {
                let whole = check.cnf.fresh();
                let mut sum =
                    cycles.weight_constraint(body as u32, whole, inner.iter().map(|term| lits[&term.0].1));
                sum.terms[inner.len()..].iter_mut().for_each(|outer| outer.0 = check.copy(outer.0));
                sums.push(sum);
                clause.push(!whole);
            } else {
                clause.extend(inner.iter().map(|(atom, _)| lits[atom].0));
            }
            let disjuncts = &cycles.disjuncts[body];
            if disjuncts.is_empty() {
                // A body that is on no cycle may have heads in other components too.
                for (is_member, _) in heads.iter().filter_map(|head| lits.get(head)) {
                    check.cnf.add(clause.iter().copied().chain([!*is_member]));
                }
            } else {
                // The candidate satisfies the rule, so a true head is in the set unless one is outside it.
                let stays = |disjunct: &crate::Disjunct| {
                    disjunct
                        .atom
                        .and_then(|atom| lits.get(&atom))
                        .map_or_else(|| check.copy(disjunct.lit), |of| of.1)
                };
                clause.extend(disjuncts.iter().map(stays));
                check.cnf.add(clause);
            }
        }
        weight::encode(sums.into_iter(), weight::Auxiliary::Free, &mut check.cnf);
        check
    }

    fn copy(&mut self, lit: Lit) -> Lit {
        if lit.is_constant() {
            return lit;
        }
        self.copies.entry(lit.variable()).or_insert_with(|| self.cnf.fresh()).is(lit.is_positive())
    }

    fn switch(&mut self, body: Lit) -> Lit {
        if body.is_constant() { body } else { *self.switches.entry(body).or_insert_with(|| self.cnf.fresh()) }
    }

    /// The literals that may be assumed.
    pub fn inputs(&self) -> impl Iterator<Item = Lit> {
        self.copies.values().chain(self.switches.values()).copied()
    }

    /// The switches of the bodies that have `value` in `candidate`.
    pub fn switches(&self, candidate: &Assignment, value: bool) -> impl Iterator<Item = Lit> {
        self.switches
            .iter()
            .filter(move |(body, _)| candidate.holds(**body) == value)
            .map(|(_, &switch)| switch)
    }

    /// What stands for `candidate` in the clauses.
    pub fn assumptions(&self, candidate: &Assignment) -> Vec<Lit> {
        let copies = self.copies.iter().map(|(&variable, copy)| copy.is(candidate.0[variable]));
        copies.chain(self.switches(candidate, true)).collect()
    }
}
