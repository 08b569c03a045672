//! The search for an unfounded set on a total branch, where the fixpoint may miss one. With head cycles it is NP-complete.
//!
//! A SAT solver proposes sets with a true atom. Each rule that supports a proposal, and each way in which it is no loop,
//! becomes a clause that holds of all unfounded sets and not of the proposal.

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;
use varisat::{ExtendFormula, Lit, Solver};

use super::branch::{Branch, Step};
use super::fixpoint::Fixpoint;
use super::support::capacity;
use crate::theory::{Clause, Var};

/// For each atom, the literal that is true in the proposal, and whether the proposal contains the atom.
type Proposal = FxHashMap<Var, (Lit, bool)>;

/// The negated literals of those `atoms` that are in the proposal (if `is_in`) or outside it (if not).
fn changes(proposal: &Proposal, atoms: impl Iterator<Item = Var>, is_in: bool) -> impl Iterator<Item = Lit> {
    atoms.filter_map(|atom| proposal.get(&atom)).filter(move |of| of.1 == is_in).map(|of| !of.0)
}

/// The clause that excludes the sets which this rule supports. To satisfy it, a set must drop `atom`, add a positive
/// body atom, or drop another true head atom.
fn excluding_clause(
    branch: &Branch,
    Clause { head, body }: Clause,
    atom: Var,
    proposal: &Proposal,
) -> Vec<Lit> {
    let (theory, is_true) = (branch.theory, |atom: Var| branch.holds(atom.is(true)));
    let others = i64::from(branch.literal_counts(head.var()).holding) - i64::from(is_true(atom));
    let can_fill = capacity(theory, head.var()).is_some_and(|capacity| others >= capacity);
    let head_atoms = theory.derived(head).filter(|&other| other == atom || can_fill && is_true(other));
    changes(proposal, head_atoms, true).chain(changes(proposal, theory.needed(body), false)).collect()
}

/// An unfounded set or loop among `atoms`, sorted, and a true atom of it.
pub fn unfounded_set(
    branch: &mut Branch,
    fixpoint: &mut Fixpoint,
    atoms: &[Var],
    is_loop: bool,
    stop: &AtomicBool,
) -> Step<Option<(Vec<Var>, Var)>> {
    let (theory, mut solver) = (branch.theory, Solver::new());
    let lits = Vec::from_iter(atoms.iter().map(|_| solver.new_lit()));
    let trues = atoms.iter().zip(&lits).filter(|(atom, _)| branch.holds(atom.is(true)));
    solver.add_clause(&Vec::from_iter(trues.map(|(_, &lit)| lit)));
    loop {
        branch.check(stop)?;
        solver.solve().expect("only writing a proof can fail");
        let Some(model) = solver.model() else { return Ok(None) };
        let mut values = Vec::from_iter(lits.iter().map(|&lit| !lit));
        model.into_iter().for_each(|lit| values[lit.index()] = lit);
        let proposal: Proposal =
            atoms.iter().zip(values).map(|(&atom, lit)| (atom, (lit, lit.is_positive()))).collect();
        let set = Vec::from_iter(atoms.iter().copied().filter(|atom| proposal[atom].1));

        let rules = fixpoint.supporting(branch, &set);
        for clause in rules.iter().map(|&rule| theory.clause(rule)) {
            let members =
                theory.derived(clause.head).filter(|atom| proposal.get(atom).is_some_and(|of| of.1));
            if let Some(atom) = members.min_by_key(|&atom| branch.is_false(atom)) {
                solver.add_clause(&excluding_clause(branch, clause, atom, &proposal));
            }
        }
        if !rules.is_empty() {
            continue;
        }
        // The first component depends on no other, so it is unfounded too.
        let components = theory.components(&set);
        let first = &components[0];
        let candidates =
            [(&first.atoms, first.is_loop), (&set, false)].into_iter().filter(|of| of.1 || !is_loop);
        for (atoms, _) in candidates {
            if let Some(&atom) = atoms.iter().find(|atom| branch.holds(atom.is(true))) {
                let mut atoms = atoms.clone();
                atoms.sort_unstable();
                return Ok(Some((atoms, atom)));
            }
        }
        // A loop with an atom of that component, and one beyond it if there is any, has an edge that leaves it.
        let bodies = theory.deriving_any(&first.atoms).into_iter().map(|rule| theory.clause(rule).body);
        let ends = changes(&proposal, components.iter().take(2).map(|of| of.atoms[0]), true);
        let exits = changes(&proposal, bodies.flat_map(|body| theory.needed(body)), false);
        solver.add_clause(&Vec::from_iter(ends.chain(exits)));
    }
}
