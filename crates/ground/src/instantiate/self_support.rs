//! Atoms that only a loop supports, for loop-preserving grounding.
//!
//! Bottom-up evaluation never finds them. So each rule of a recursive group is instantiated without its recursive
//! atoms, and of the heads of those instances the greatest set is kept in which each has an instance whose
//! recursive atoms are derived or in the set. They are then derived, and evaluation goes on from them.
//!
//! That repeats until the set is empty, so each round has to find only the lowest loops. A recursive atom that is on
//! no loop with its head is therefore looked up among the derived ones, like any other.

use loopsat_program::{Rows, Signature, Symbol, Symbols};
use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashMap;

use super::levels::is_on_no_loop;
use super::universe::bind_by_universe;
use crate::GroundError;
use crate::join::{Join, Plan, Start};
use crate::relation::NOWHERE;
use crate::rule::{AtomTerm, Goal, Head, Rule, Rules, is_auxiliary};
use crate::schedule::Group;
use crate::store::{Instance, Store};

/// A rule, split at its recursive atoms.
pub struct Seed<'r> {
    rule: &'r Rule,
    goals: Vec<Goal>,
    /// The recursive atoms that may be on a loop, less the results of aggregates, which are taken to hold.
    needs: Vec<AtomTerm>,
    pub uses_universe: bool,
}

/// The seeds of a group, by the numbers of their rules. `universe` is the predicate of all terms, for the variables that
/// only recursive atoms bind.
pub fn seeds<'r>(
    rules: &'r Rules,
    group: Group,
    universe: Signature,
    symbols: &Symbols,
) -> Vec<(usize, Seed<'r>)> {
    let recursive = |goal: &'r Goal| goal.positive_atom().filter(|atom| group.has(atom.predicate));
    let is_result = |atom: &AtomTerm| is_auxiliary(atom.predicate, symbols);
    let needs = |rule: &'r Rule| rule.body.iter().filter_map(recursive).filter(|atom| !is_result(atom));
    let members = || {
        let members = group.rules().map(|number| (number, &rules.rules[number]));
        members.filter(|(_, rule)| !matches!(rule.head, Head::Declare(_)))
    };
    let all_needs = Vec::from_iter(members().flat_map(|(_, rule)| needs(rule).map(move |atom| (rule, atom))));
    let mut is_on_no_loop = is_on_no_loop(&all_needs, symbols).into_iter();

    let seed = |(number, rule): (usize, &'r Rule)| {
        let (settled, open): (Vec<_>, Vec<_>) =
            needs(rule).cloned().partition(|_| is_on_no_loop.next() == Some(true));
        let atoms = rule.body.iter().filter_map(recursive);
        if open.is_empty() && !atoms.clone().any(is_result) {
            return None;
        }
        let mut goals: Vec<Goal> =
            rule.body.iter().filter(|goal| recursive(goal).is_none()).cloned().collect();
        let uses_universe =
            bind_by_universe(atoms, &mut goals, &mut vec![false; rule.slots], universe, symbols);
        // These come after the universe, which still bounds their variables, or evaluation might never end.
        goals.extend(settled.into_iter().map(|atom| Goal::Atom(Sign::Positive, atom)));
        Some((number, Seed { rule, goals, needs: open, uses_universe }))
    };
    members().filter_map(seed).collect()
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
            store.enter(seed.rule.span);
            let plan = Plan::new(&seed.goals, vec![false; seed.rule.slots], Start::Anywhere, store);
            join.start(&plan, &[], store);
            while join.next(&plan, store)? {
                store.tally.matches += 1;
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
