//! Finds the atoms that only a loop supports, for loop-preserving grounding.
//!
//! Bottom-up evaluation never derives them. So each rule of a recursive group is instantiated without its recursive
//! atoms. Among the heads of those instances, the greatest self-supporting set is computed: each of its atoms has an
//! instance whose recursive atoms are derived or in the set. The atoms of that set are then derived, and evaluation
//! continues from them.
//!
//! This repeats until the set is empty, so each round only has to find the lowest loops. A recursive atom that is on no
//! loop with its head can therefore be looked up among the derived atoms, like any other.
//!
//! A variable that only recursive atoms bind ranges over all terms, so `seen(Y) :- go(X,Y).` would have n² instances.
//! But once all rules for `go` are instantiated, a `go` atom matters only if it is derived or is one of their heads.
//! These *possible* atoms are copied to a domain predicate, which then binds the variables.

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

/// A recursive rule, split into its recursive atoms and its other goals.
pub struct LoopRule<'r> {
    rule: &'r Rule,
    goals: Vec<Goal>,
    /// The recursive atoms that may be on a loop. The results of aggregates are left out, and are assumed to hold.
    needs: Vec<AtomTerm>,
    pub uses_universe: bool,
    /// The rules of a group are instantiated in the order of their ranks.
    pub rank: usize,
    /// The predicates whose possible atoms are among the goals, each with its domain predicate.
    copies: Vec<(Signature, Signature)>,
}

/// The loop rules of a group, with their numbers. `universe` is the predicate of all terms, which binds the variables
/// that only recursive atoms have.
pub fn loop_rules<'r>(
    rules: &'r Rules,
    group: Group,
    universe: Signature,
    symbols: &mut Symbols,
) -> Vec<(usize, LoopRule<'r>)> {
    let mut loop_rules = split_rules(rules, group, universe, symbols);
    bind_by_possible_atoms(&mut loop_rules, symbols);
    loop_rules
}

fn split_rules<'r>(
    rules: &'r Rules,
    group: Group,
    universe: Signature,
    symbols: &Symbols,
) -> Vec<(usize, LoopRule<'r>)> {
    let recursive = |goal: &'r Goal| goal.positive_atom().filter(|atom| group.has(atom.predicate));
    let is_result = |atom: &AtomTerm| is_auxiliary(atom.predicate, symbols);
    let needs = |rule: &'r Rule| rule.body.iter().filter_map(recursive).filter(|atom| !is_result(atom));
    let members = || {
        let members = group.rules().map(|number| (number, &rules.rules[number]));
        members.filter(|(_, rule)| !matches!(rule.head, Head::Declare(_)))
    };
    let all_needs = Vec::from_iter(members().flat_map(|(_, rule)| needs(rule).map(move |atom| (rule, atom))));
    let mut is_on_no_loop = is_on_no_loop(&all_needs, symbols).into_iter();

    let loop_rule = |(number, rule): (usize, &'r Rule)| {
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
        Some((number, LoopRule { rule, goals, needs: open, uses_universe, rank: 0, copies: Vec::new() }))
    };
    members().filter_map(loop_rule).collect()
}

/// Ranks the rules so that, where cycles allow it, a rule that uses the universe comes after all rules for a predicate
/// that it needs. It then gets the possible atoms of such predicates as goals.
fn bind_by_possible_atoms(loop_rules: &mut [(usize, LoopRule)], symbols: &mut Symbols) {
    // For each predicate: the number of unranked rules that have it in the head, and the rules that wait for it.
    let mut unranked: FxHashMap<Signature, usize> = FxHashMap::default();
    let mut waiting: FxHashMap<Signature, Vec<usize>> = FxHashMap::default();
    for (place, (_, loop_rule)) in loop_rules.iter().enumerate() {
        loop_rule
            .rule
            .head
            .derived()
            .iter()
            .for_each(|atom| *unranked.entry(atom.predicate).or_default() += 1);
        loop_rule.needs.iter().for_each(|atom| waiting.entry(atom.predicate).or_default().push(place));
    }
    let is_ready = |loop_rule: &LoopRule| {
        !loop_rule.uses_universe || loop_rule.needs.iter().any(|of| !unranked.contains_key(&of.predicate))
    };
    let mut ready: VecDeque<usize> =
        (0..loop_rules.len()).filter(|&place| is_ready(&loop_rules[place].1)).collect();
    let (mut others, mut copies, mut rank) = (0..loop_rules.len(), FxHashMap::default(), 0);
    while let Some(place) = ready.pop_front().or_else(|| others.next()) {
        let loop_rule = &mut loop_rules[place].1;
        if loop_rule.rank > 0 {
            continue;
        }
        rank += 1;
        loop_rule.rank = rank;
        let is_finished = |atom: &&AtomTerm| unranked.get(&atom.predicate).is_none_or(|&count| count == 0);
        for atom in loop_rule.needs.iter().filter(|_| loop_rule.uses_universe).filter(is_finished) {
            let new = || auxiliary_predicate(atom.arguments.len(), symbols);
            let predicate = *copies.entry(atom.predicate).or_insert_with(new);
            loop_rule.copies.push((atom.predicate, predicate));
            loop_rule.goals.push(Goal::Atom(Sign::Positive, AtomTerm { predicate, ..atom.clone() }));
        }
        for atom in loop_rule.rule.head.derived() {
            if *unranked.entry(atom.predicate).and_modify(|count| *count -= 1).or_default() == 0 {
                ready.extend(waiting.remove(&atom.predicate).into_iter().flatten());
            }
        }
    }
}

/// Records that `atom` is possible, as a fact of the domain predicate `copies`.
fn mark_possible(atom: Symbol, copies: Signature, store: &mut Store) {
    let copy = renamed(atom, copies, &mut store.program.symbols);
    store.derive(store.instance(copies, copy), true);
}

/// Derives the atoms that can support each other, and returns them.
pub fn derive_self_supporting(
    loop_rules: &[&LoopRule],
    caller: Caller,
    store: &mut Store,
) -> Result<Vec<Instance>, GroundError> {
    // These instances are only tried, so an undefined operation in one deserves no warning.
    let warnings = std::mem::take(&mut store.warnings);
    let instances = LoopInstances::new(loop_rules, caller, store);
    store.warnings = warnings;
    let supported = instances?.greatest_supported_set();
    supported.iter().for_each(|&atom| store.derive(atom, false));
    Ok(supported)
}

/// The instances of loop rules, reduced to their underived atoms.
#[derive(Default)]
struct LoopInstances {
    atoms: Vec<Instance>,
    heads: Rows<usize>,
    needs: Rows<usize>,
}

impl LoopInstances {
    fn new(loop_rules: &[&LoopRule], caller: Caller, store: &mut Store) -> Result<Self, GroundError> {
        let mut instances = Self::default();
        let mut numbers: FxHashMap<Symbol, usize> = FxHashMap::default();
        let (mut join, mut head, mut needs) = (Join::new(caller), Vec::new(), Vec::new());
        let copies: FxHashMap<_, _> =
            loop_rules.iter().flat_map(|loop_rule| loop_rule.copies.iter().copied()).collect();
        for (&predicate, &copies) in &copies {
            for atom in Vec::from_iter(store.relation(predicate).atoms()) {
                mark_possible(atom, copies, store);
            }
        }
        for loop_rule in loop_rules {
            store.enter(loop_rule.rule.span);
            let plan = Plan::new(&loop_rule.goals, vec![false; loop_rule.rule.slots], Start::Anywhere, store);
            join.start(&plan, &[], store);
            while join.next(&plan, store)? {
                store.meter.matches += 1;
                if !join.instances(loop_rule.rule.head.derived(), store, &mut head)?
                    || !join.instances(&loop_rule.needs, store, &mut needs)?
                {
                    continue;
                }
                for atom in &head {
                    copies
                        .get(&atom.predicate)
                        .into_iter()
                        .for_each(|&of| mark_possible(atom.symbol, of, store));
                }
                let is_open = |atom: &&Instance| store.position(**atom) == NOWHERE;
                let mut number = |atom: &Instance| {
                    *numbers.entry(atom.symbol).or_insert_with(|| {
                        instances.atoms.push(*atom);
                        instances.atoms.len() - 1
                    })
                };
                if head.iter().any(|atom| is_open(&atom)) {
                    instances.heads.push(head.iter().filter(is_open).map(&mut number));
                    instances.needs.push(needs.iter().filter(is_open).map(&mut number));
                }
            }
        }
        Ok(instances)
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
        let mut is_blocked = vec![false; self.heads.len()];
        let mut dropped: Vec<usize> = (0..self.atoms.len()).filter(|&atom| supports[atom] == 0).collect();
        while let Some(atom) = dropped.pop() {
            for &rule in
                needed_by[atom].iter().filter(|&&rule| !std::mem::replace(&mut is_blocked[rule], true))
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
