//! Atoms that only a loop supports, for loop-preserving grounding.
//!
//! Bottom-up evaluation never finds them. So each rule of a recursive group is instantiated without its recursive
//! atoms, and of the heads of those instances the greatest set is kept in which each has an instance whose
//! recursive atoms are derived or in the set. They are then derived, and evaluation goes on from them.

use loopsat_program::{Rows, Signature, Symbol, Symbols};
use rustc_hash::FxHashMap;

use super::universe::bind_by_universe;
use crate::GroundError;
use crate::join::{Join, Plan, Start};
use crate::relation::NOWHERE;
use crate::rule::{AtomTerm, Goal, Head, Rule, is_auxiliary, origin};
use crate::schedule::Group;
use crate::store::{Instance, Store};

/// A rule, split at its recursive atoms.
pub struct Seed<'r> {
    rule: &'r Rule,
    goals: Vec<Goal>,
    /// The recursive atoms, less the results of aggregates, which are taken to hold.
    needs: Vec<AtomTerm>,
    pub uses_universe: bool,
}

impl<'r> Seed<'r> {
    /// `universe` is the predicate of all terms, for the variables that only recursive atoms bind.
    pub fn new(rule: &'r Rule, group: Group, universe: Signature, symbols: &Symbols) -> Option<Self> {
        let recursive = |goal: &'r Goal| goal.positive_atom().filter(|atom| group.has(atom.predicate));
        let atoms: Vec<&AtomTerm> = rule.body.iter().filter_map(recursive).collect();
        if atoms.is_empty() || matches!(rule.head, Head::Declare(_)) {
            return None;
        }
        let mut goals: Vec<Goal> =
            rule.body.iter().filter(|goal| recursive(goal).is_none()).cloned().collect();
        let bound = &mut vec![false; rule.slots];
        let uses_universe = bind_by_universe(atoms.iter().copied(), &mut goals, bound, universe, symbols);
        let needs =
            atoms.into_iter().filter(|atom| !is_auxiliary(atom.predicate, symbols)).cloned().collect();
        Some(Self { rule, goals, needs, uses_universe })
    }
}

/// Derives the atoms that can support each other, and returns them.
pub fn derive_self_supporting(seeds: &[&Seed], store: &mut Store) -> Result<Vec<Instance>, GroundError> {
    // An operation on a term that was only tried is nothing to warn of.
    let warnings = std::mem::take(&mut store.warnings);
    let candidates = Candidates::new(seeds, store);
    store.warnings = warnings;
    let supported = candidates?.greatest_supported_set();
    supported.iter().for_each(|&atom| store.derive(atom, false));
    Ok(supported)
}

/// Instances of seeds, over the atoms that are not derived.
#[derive(Default)]
struct Candidates {
    atoms: Vec<Instance>,
    heads: Rows<usize>,
    needs: Rows<usize>,
}

impl Candidates {
    fn new(seeds: &[&Seed], store: &mut Store) -> Result<Self, GroundError> {
        let mut candidates = Self::default();
        let mut numbers: FxHashMap<Symbol, usize> = FxHashMap::default();
        let (mut join, mut head, mut needs) = (Join::default(), Vec::new(), Vec::new());
        for seed in seeds {
            store.origin = origin(seed.rule.span);
            let plan = Plan::new(&seed.goals, vec![false; seed.rule.slots], Start::Anywhere, store);
            join.start(&plan, &[], store);
            while join.next(&plan, store)? {
                if !join.instances(seed.rule.head.derived(), store, &mut head)?
                    || !join.instances(&seed.needs, store, &mut needs)?
                {
                    continue;
                }
                let is_open = |atom: &&Instance| store.position(**atom) == NOWHERE;
                let mut number = |atom: &Instance| {
                    *numbers.entry(atom.symbol).or_insert_with(|| {
                        candidates.atoms.push(*atom);
                        candidates.atoms.len() - 1
                    })
                };
                if head.iter().any(|atom| is_open(&atom)) {
                    candidates.heads.push(head.iter().filter(is_open).map(&mut number));
                    candidates.needs.push(needs.iter().filter(is_open).map(&mut number));
                }
            }
        }
        Ok(candidates)
    }

    fn greatest_supported_set(&self) -> Vec<Instance> {
        let pairs = self
            .needs
            .iter()
            .enumerate()
            .flat_map(|(rule, needs)| needs.iter().map(move |&atom| (atom, rule)));
        let needed_by = Rows::group(self.atoms.len(), pairs);
        let mut supports = vec![0usize; self.atoms.len()];
        self.heads.iter().flatten().for_each(|&atom| supports[atom] += 1);
        let mut is_dead = vec![false; self.heads.len()];
        let mut dropped: Vec<usize> = (0..self.atoms.len()).filter(|&atom| supports[atom] == 0).collect();
        while let Some(atom) = dropped.pop() {
            for &rule in needed_by[atom].iter().filter(|&&rule| !std::mem::replace(&mut is_dead[rule], true))
            {
                for &head in &self.heads[rule] {
                    supports[head] -= 1;
                    if supports[head] == 0 {
                        dropped.push(head);
                    }
                }
            }
        }
        self.atoms.iter().zip(supports).filter(|&(_, supports)| supports > 0).map(|(&atom, _)| atom).collect()
    }
}
