//! Evaluates the groups of a program in order.

mod emit;
mod fixpoint;
mod self_support;

use std::sync::atomic::AtomicBool;

use loopsat_program::{Signature, Symbols};
use rustc_hash::FxHashMap;

use crate::aggregate::Evaluator;
use crate::join::{Plan, Start};
use crate::rule::{Rule, Rules, auxiliary_predicate, origin};
use crate::schedule::{Group, Node, Schedule};
use crate::store::Store;
use crate::{GroundError, Mode, Warnings};
use emit::Emitter;
use fixpoint::{Fixpoint, revisit_rules};
use self_support::{Seed, derive_self_supporting, ground_terms};

/// By the number of their rule.
type Seeds<'r> = FxHashMap<usize, Seed<'r>>;

pub fn instantiate<'a>(
    rules: &Rules,
    mut symbols: Symbols,
    mode: Mode,
    stop: &'a AtomicBool,
    warnings: &'a mut Warnings,
) -> Result<Store<'a>, GroundError> {
    let universe = auxiliary_predicate(1, &mut symbols);
    let schedule = Schedule::new(rules, &symbols);
    let mut seeds = Seeds::default();
    for group in schedule.groups().filter(|group| mode == Mode::LoopPreserving && group.is_recursive()) {
        let seed = |rule| Some((rule, Seed::new(&rules.rules[rule], group, universe, &symbols)?));
        seeds.extend(group.rules().filter_map(seed));
    }
    let mut terms = Vec::new();
    if seeds.values().any(|seed| seed.uses_universe) {
        let mut store = Store::new(symbols, Mode::Simplifying, stop, warnings);
        evaluate(rules, &schedule, &Seeds::default(), &mut store)?;
        terms = ground_terms(rules, &store);
        symbols = store.program.symbols;
    }

    let mut store = Store::new(symbols, mode, stop, warnings);
    for term in terms {
        let atom = store.program.symbols.function(universe, &[term]);
        store.derive(store.instance(universe, atom), true);
    }
    let mut evaluators = evaluate(rules, &schedule, &seeds, &mut store)?;
    evaluators.iter_mut().try_for_each(|evaluator| evaluator.finish(&mut store))?;
    if mode == Mode::LoopPreserving {
        emit_as_written(rules, evaluators, &mut store)?;
    }
    Ok(store)
}

fn evaluate<'r>(
    rules: &'r Rules,
    schedule: &'r Schedule,
    seeds: &Seeds,
    store: &mut Store,
) -> Result<Vec<Evaluator<'r>>, GroundError> {
    for &fact in &rules.facts {
        let Some((predicate, _)) = store.program.symbols.as_function(fact) else {
            unreachable!("a fact is an atom")
        };
        store.derive(store.instance(predicate, fact), true);
    }
    let (mut emitter, mut evaluators) = (Emitter::default(), Vec::new());
    for group in schedule.groups() {
        let first = evaluators.len();
        evaluators
            .extend(group.aggregates().map(|number| Evaluator::new(&rules.aggregates[number], group, store)));
        if group.is_recursive() {
            run_to_fixpoint(rules, group, seeds, &mut evaluators[first..], &mut emitter, store)?;
        } else {
            group.rules().try_for_each(|rule| run_once(&rules.rules[rule], &mut emitter, store))?;
            for evaluator in &mut evaluators[first..] {
                let demand = evaluator.aggregate.demand;
                for position in 0..store.relation(demand).derived.len() {
                    evaluator.evaluate(store.relation(demand).derived[position], store)?;
                }
            }
        }
        for node in group.nodes() {
            if let Node::Predicate(predicate) = node {
                store.split(predicate).0.is_complete = true;
            }
        }
    }
    Ok(evaluators)
}

/// Emits the instances of a rule over the atoms derived so far.
fn run_once(rule: &Rule, emitter: &mut Emitter, store: &mut Store) -> Result<(), GroundError> {
    let plan = Plan::new(&rule.body, vec![false; rule.slots], Start::Anywhere, store);
    emitter.join.start(&plan, &[], store);
    emitter.emit_all(rule, &plan, store)
}

fn run_to_fixpoint(
    rules: &Rules,
    group: Group,
    seeds: &Seeds,
    evaluators: &mut [Evaluator],
    emitter: &mut Emitter,
    store: &mut Store,
) -> Result<(), GroundError> {
    let numbered = evaluators.iter().enumerate();
    let revisits: Vec<_> =
        numbered.flat_map(|(i, of)| revisit_rules(i, of.aggregate, group, store)).collect();
    let seeds: Vec<_> = group.rules().filter_map(|rule| seeds.get(&rule)).collect();
    let members = group.rules().map(|rule| &rules.rules[rule]).chain(&revisits);
    let mut fixpoint = Fixpoint::new(members, evaluators, group, store);
    loop {
        fixpoint.run(evaluators, emitter, store)?;
        let more = derive_self_supporting(&seeds, store)?;
        if more.is_empty() {
            return Ok(());
        }
        more.into_iter().for_each(|atom| fixpoint.announce(atom.predicate, store));
    }
}

/// Emits the rules without variables, in the order of the text.
fn emit_as_written(rules: &Rules, evaluators: Vec<Evaluator>, store: &mut Store) -> Result<(), GroundError> {
    let mut evaluators: FxHashMap<Signature, _> =
        evaluators.into_iter().map(|of| (of.aggregate.result, of)).collect();
    let mut written: Vec<&Rule> = rules.rules.iter().filter(|rule| rule.is_kept_as_written).collect();
    written.sort_by_key(|rule| rule.span);
    let mut emitter = Emitter::default();
    for rule in written {
        let plan = Plan::new(&rule.body, vec![false; rule.slots], Start::AsWritten, store);
        emitter.join.start(&plan, &[], store);
        while emitter.join.next(&plan, store)? {
            for (_, atom, symbol) in emitter.join.atoms(&plan) {
                let result = store.instance(atom.predicate, symbol);
                if let (Some(evaluator), None) =
                    (evaluators.get_mut(&atom.predicate), store.mentioned(result))
                {
                    evaluator.define_as_written(result, store)?;
                }
            }
            store.origin = origin(rule.span);
            emitter.emit(rule, &plan, store)?;
        }
    }
    Ok(())
}
