//! The search for an unfounded set among head cycles, which is NP-complete.
//!
//! A variable says that an atom is in the set. Each possible external support becomes a clause that rules it out.
//! A conjunction gives one clause. The clauses of a weight body are added lazily, when a candidate set violates them.

use loopsat_program::{Atom, HeadKind, Literal};
use rustc_hash::FxHashMap;
use varisat::{ExtendFormula, Lit, Solver};

use crate::checker::Candidate;
use crate::index::{bound, terms};

/// The clauses for a rule that derives its head without the atoms that are `chosen`, if it does.
fn clauses(
    candidate: &Candidate,
    rule: usize,
    members: &FxHashMap<Atom, Lit>,
    chosen: impl Fn(Lit) -> bool,
) -> Vec<Vec<Lit>> {
    let rule = candidate.index.program.rule(rule);
    let member = |literal: Literal| members.get(&literal.atom()).copied().filter(|_| literal.is_positive());
    let holding = terms(rule.body).filter(|term| candidate.holds(term.0));
    let outer: i64 = holding.clone().filter(|term| member(term.0).is_none()).map(|term| term.1).sum();
    let (mut lacking, mut needed) = (bound(rule.body) - outer, Vec::new());
    for (lit, weight) in holding.filter_map(|(literal, weight)| Some((member(literal)?, weight))) {
        if lacking > 0 && !chosen(lit) {
            lacking -= weight;
            needed.push(lit);
        }
    }
    let head =
        rule.head.iter().filter(|atom| candidate.set[atom.index()]).map(|atom| members.get(atom).copied());
    let derived: Vec<Vec<Lit>> = match rule.kind {
        _ if lacking > 0 => Vec::new(),
        HeadKind::Choice => head.flatten().map(|lit| vec![lit]).collect(),
        HeadKind::Disjunction => Vec::from_iter(head.collect::<Option<_>>()),
    };
    let clause = |head: Vec<Lit>| head.into_iter().map(|lit| !lit).chain(needed.iter().copied()).collect();
    derived.into_iter().map(clause).collect()
}

/// An unfounded subset of some true `atoms` of a classical model. It is empty only if there is no other.
pub(crate) fn unfounded_subset(candidate: &Candidate, atoms: &[Atom]) -> Vec<Atom> {
    let mut solver = Solver::new();
    let lits: Vec<Lit> = atoms.iter().map(|_| solver.new_lit()).collect();
    solver.add_clause(&lits);
    let members: FxHashMap<Atom, Lit> = atoms.iter().copied().zip(lits).collect();
    let rules = candidate.index.rules_of_any(atoms);

    let mut pending: Vec<_> =
        rules.iter().flat_map(|&rule| clauses(candidate, rule, &members, |_| false)).collect();
    loop {
        pending.iter().for_each(|clause| solver.add_clause(clause));
        solver.solve().expect("only writing a proof can fail");
        let Some(model) = solver.model() else { return Vec::new() };
        let mut is_chosen = vec![false; atoms.len()];
        model.iter().for_each(|lit| is_chosen[lit.index()] = lit.is_positive());
        let holds = |lit: Lit| is_chosen[lit.index()] == lit.is_positive();
        let supports = rules.iter().flat_map(|&rule| clauses(candidate, rule, &members, holds));
        pending = supports.filter(|clause| !clause.iter().any(|&lit| holds(lit))).collect();
        if pending.is_empty() {
            return atoms.iter().copied().filter(|atom| holds(members[atom])).collect();
        }
    }
}
