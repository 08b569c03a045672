//! Atoms that only a loop supports, for loop-preserving grounding.
//!
//! Bottom-up evaluation never finds them. So each rule of a recursive group is instantiated without its recursive
//! atoms, and of the heads of those instances the greatest set is kept in which each has an instance whose
//! recursive atoms are derived or in the set. They are then derived, and evaluation goes on from them.
//!
//! That repeats until the set is empty, so each round has to find only the lowest loops. A recursive atom that is on
//! no loop with its head is therefore looked up among the derived ones, like any other.
//!
//! A variable that only recursive atoms bind ranges over all terms, so `seen(Y) :- go(X,Y).` would have n² instances. But
//! once all rules for `go` are instantiated, a `go` atom is of use only if it is derived or in one of their heads.
//! Such *possible* atoms are copied to an auxiliary predicate, which then binds the variables.

use std::collections::VecDeque;

use loopsat_program::{Rows, Signature, Symbol, Symbols};
use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashMap;

use super::levels::is_on_no_loop;
use super::universe::bind_by_universe;
use crate::error::GroundError;
use crate::functions::Caller;
use crate::join::{Join, Plan, Start};
use crate::relation::NOWHERE;
use crate::rule::{AtomTerm, Goal, Head, Rule, Rules, auxiliary_predicate, is_auxiliary, renamed};
use crate::schedule::Group;
use crate::store::{Instance, Store};

/// A rule, split at its recursive atoms.
pub struct Seed<'r> {
    rule: &'r Rule,
    goals: Vec<Goal>,
    /// The recursive atoms that may be on a loop, less the results of aggregates, which are taken to hold.
    needs: Vec<AtomTerm>,
    pub uses_universe: bool,
    /// The seeds of a group are instantiated in this order.
    pub rank: usize,
    /// The predicates whose possible atoms are among the goals, each with the predicate of their copies.
    copies: Vec<(Signature, Signature)>,
}

/// The seeds of a group, by the numbers of their rules. `universe` is the predicate of all terms, for the variables that
/// only recursive atoms bind.
pub fn seeds<'r>(
    rules: &'r Rules,
    group: Group,
    universe: Signature,
    symbols: &mut Symbols,
) -> Vec<(usize, Seed<'r>)> {
    let mut seeds = split_rules(rules, group, universe, symbols);
    bind_by_possible_atoms(&mut seeds, symbols);
    seeds
}

fn split_rules<'r>(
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
        Some((number, Seed { rule, goals, needs: open, uses_universe, rank: 0, copies: Vec::new() }))
    };
    members().filter_map(seed).collect()
}

/// Ranks the seeds, so that one that uses the universe comes after all seeds for a predicate that it needs, where cycles
/// allow. It then gets the possible atoms of such predicates as goals.
fn bind_by_possible_atoms(seeds: &mut [(usize, Seed)], symbols: &mut Symbols) {
    // By predicate: how many heads of unranked seeds have it, and which seeds wait for it.
    let mut unranked: FxHashMap<Signature, usize> = FxHashMap::default();
    let mut waiting: FxHashMap<Signature, Vec<usize>> = FxHashMap::default();
    for (place, (_, seed)) in seeds.iter().enumerate() {
        seed.rule.head.derived().iter().for_each(|atom| *unranked.entry(atom.predicate).or_default() += 1);
        seed.needs.iter().for_each(|atom| waiting.entry(atom.predicate).or_default().push(place));
    }
    let is_ready = |seed: &Seed| {
        !seed.uses_universe || seed.needs.iter().any(|of| !unranked.contains_key(&of.predicate))
    };
    let mut ready: VecDeque<usize> = (0..seeds.len()).filter(|&place| is_ready(&seeds[place].1)).collect();
    let (mut others, mut copies, mut rank) = (0..seeds.len(), FxHashMap::default(), 0);
    while let Some(place) = ready.pop_front().or_else(|| others.next()) {
        let seed = &mut seeds[place].1;
        if seed.rank > 0 {
            continue;
        }
        rank += 1;
        seed.rank = rank;
        let is_finished = |atom: &&AtomTerm| unranked.get(&atom.predicate).is_none_or(|&count| count == 0);
        for atom in seed.needs.iter().filter(|_| seed.uses_universe).filter(is_finished) {
            let new = || auxiliary_predicate(atom.arguments.len(), symbols);
            let predicate = *copies.entry(atom.predicate).or_insert_with(new);
            seed.copies.push((atom.predicate, predicate));
            seed.goals.push(Goal::Atom(Sign::Positive, AtomTerm { predicate, ..atom.clone() }));
        }
        for atom in seed.rule.head.derived() {
            if *unranked.entry(atom.predicate).and_modify(|count| *count -= 1).or_default() == 0 {
                ready.extend(waiting.remove(&atom.predicate).into_iter().flatten());
            }
        }
    }
}

/// Notes that `atom` is possible. `copies` is the predicate for that.
fn note_possible(atom: Symbol, copies: Signature, store: &mut Store) {
    let copy = renamed(atom, copies, &mut store.program.symbols);
    store.derive(store.instance(copies, copy), true);
}

/// Derives the atoms that can support each other, and returns them.
pub fn derive_self_supporting(
    seeds: &[&Seed],
    caller: Caller,
    store: &mut Store,
) -> Result<Vec<Instance>, GroundError> {
    // An operation on a term that was only tried is nothing to warn of.
    let warnings = std::mem::take(&mut store.warnings);
    let candidates = Candidates::new(seeds, caller, store);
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
    fn new(seeds: &[&Seed], caller: Caller, store: &mut Store) -> Result<Self, GroundError> {
        let mut candidates = Self::default();
        let mut numbers: FxHashMap<Symbol, usize> = FxHashMap::default();
        let (mut join, mut head, mut needs) = (Join::new(caller), Vec::new(), Vec::new());
        let copies: FxHashMap<_, _> = seeds.iter().flat_map(|seed| seed.copies.iter().copied()).collect();
        for (&predicate, &copies) in &copies {
            for atom in Vec::from_iter(store.relation(predicate).atoms()) {
                note_possible(atom, copies, store);
            }
        }
        for seed in seeds {
            store.enter(seed.rule.span);
            let plan = Plan::new(&seed.goals, vec![false; seed.rule.slots], Start::Anywhere, store);
            join.start(&plan, &[], store);
            while join.next(&plan, store)? {
                store.meter.matches += 1;
                if !join.instances(seed.rule.head.derived(), store, &mut head)?
                    || !join.instances(&seed.needs, store, &mut needs)?
                {
                    continue;
                }
                for atom in &head {
                    copies
                        .get(&atom.predicate)
                        .into_iter()
                        .for_each(|&of| note_possible(atom.symbol, of, store));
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
