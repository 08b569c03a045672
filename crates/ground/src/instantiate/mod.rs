//! Instantiation: evaluates the groups of a [`Schedule`] in order, and emits the ground rules.

mod check;
mod disjunction;
mod emit;
mod fixpoint;
mod levels;
mod self_support;
mod universe;

use loopsat_program::Signature;
use rustc_hash::FxHashMap;

use crate::aggregate::Evaluator;
use crate::error::GroundError;
use crate::functions::Caller;
use crate::join::{Plan, Start};
use crate::mode::Mode;
use crate::rule::{Rule, Rules, auxiliary_predicate};
use crate::schedule::{Group, Schedule};
use crate::store::Store;
use crate::theory;
use check::{derive_candidates, restrict_choices};
use emit::Emitter;
use fixpoint::{Fixpoint, revisit_rules};
use self_support::{LoopRule, derive_self_supporting};
use universe::{ground_terms, make_classical};

/// The key is the number of the rule.
type LoopRules<'r> = FxHashMap<usize, LoopRule<'r>>;

/// Adds the instances of the rules of one call to `store`.
pub fn instantiate(rules: &mut Rules, caller: Caller, store: &mut Store) -> Result<(), GroundError> {
    let universe = auxiliary_predicate(1, &mut store.program.symbols);
    restrict_choices(rules, store);
    store.register_signatures();
    if let Some(edge) = rules.directives.edge.filter(|_| store.mode == Mode::Explaining) {
        // An explanation cites the conditions of edges, like the bodies of source rules.
        store.split(edge).0.is_always_simplified = false;
    }
    if store.mode == Mode::Classical {
        fill_universe(universe, rules, caller, store)?;
        make_classical(rules, universe, &store.program.symbols);
    }
    let schedule = schedule(rules, store);
    let (rules, needs_all_loops, symbols) = (&*rules, store.needs_all_loops(), &mut store.program.symbols);
    let mut loop_rules = LoopRules::default();
    for group in schedule.groups().filter(|group| needs_all_loops && group.is_recursive()) {
        if let Some(recursive) = rules.disjunctions.iter().find(|of| group.has(of.magic)) {
            return Err(disjunction::unsupported_with_loops(recursive));
        }
        loop_rules.extend(self_support::loop_rules(rules, group, universe, symbols));
    }
    if loop_rules.values().any(|loop_rule| loop_rule.uses_universe) {
        // Splitting the rules has added auxiliary predicates, for which the store needs relations.
        store.register_signatures();
        fill_universe(universe, rules, caller, store)?;
    }

    let first_rule = store.program.rules().len();
    let mut evaluators = evaluate(rules, &schedule, &loop_rules, caller, store)?;
    rules.disjunctions.iter().try_for_each(|of| disjunction::emit(of, store))?;
    theory::emit(&rules.theory_atoms, caller, store)?;
    // The other modes still have rules to emit, and a check has atoms that no rule derives.
    let has_all_rules = store.mode == Mode::Simplifying && store.job.candidates().is_none();
    let heads = (has_all_rules && evaluators.iter().any(Evaluator::may_be_recursive)).then(|| {
        let mut heads =
            Vec::from_iter(store.program.rules_since(first_rule).flat_map(|rule| rule.head).copied());
        heads.sort_unstable();
        heads
    });
    evaluators.iter_mut().try_for_each(|evaluator| evaluator.finish(heads.as_deref(), store))?;
    if store.mode == Mode::LoopPreserving {
        emit_as_written(rules, evaluators, caller, store)?;
    }
    Ok(())
}

fn schedule(rules: &Rules, store: &Store) -> Schedule {
    // A check derives the candidate atoms of every predicate, even if no rule mentions it.
    let old_signatures = if store.job.candidates().is_some() { 0 } else { store.committed_signatures() };
    Schedule::new(&rules.rules, &rules.aggregates, old_signatures, &store.program.symbols)
}

/// Derives an atom of `universe` for each term that occurs in a simplifying grounding of the rules.
fn fill_universe(
    universe: Signature,
    rules: &Rules,
    caller: Caller,
    store: &mut Store,
) -> Result<(), GroundError> {
    let schedule = schedule(rules, store);
    let terms = store.on_copy(|copy| {
        evaluate(rules, &schedule, &LoopRules::default(), caller, copy).map(|_| ground_terms(rules, copy))
    })?;
    for term in terms {
        let atom = store.program.symbols.function(universe, &[term]);
        store.derive(store.instance(universe, atom), true);
    }
    Ok(())
}

fn evaluate<'r>(
    rules: &'r Rules,
    schedule: &'r Schedule,
    loop_rules: &LoopRules,
    caller: Caller<'r>,
    store: &mut Store,
) -> Result<Vec<Evaluator<'r>>, GroundError> {
    schedule.predicates().for_each(|predicate| store.set_complete(predicate, false));
    rules.facts.iter().for_each(|&fact| store.derive(store.atom(fact), true));
    let (mut emitter, mut evaluators) = (Emitter::new(caller), Vec::new());
    for group in schedule.groups() {
        let first = evaluators.len();
        evaluators.extend(
            group.aggregates().map(|number| Evaluator::new(&rules.aggregates[number], group, caller, store)),
        );
        if group.is_recursive() {
            run_to_fixpoint(rules, group, loop_rules, &mut evaluators[first..], &mut emitter, caller, store)?;
        } else {
            derive_candidates(group, store);
            group.rules().try_for_each(|rule| emitter.run_once(&rules.rules[rule], store))?;
            for evaluator in &mut evaluators[first..] {
                let magic = evaluator.aggregate.magic;
                for position in 0..store.relation(magic).derived.len() {
                    evaluator.evaluate(store.relation(magic).derived[position], store)?;
                }
            }
        }
        group.predicates().for_each(|predicate| store.set_complete(predicate, true));
    }
    Ok(evaluators)
}

fn run_to_fixpoint(
    rules: &Rules,
    group: Group,
    loop_rules: &LoopRules,
    evaluators: &mut [Evaluator],
    emitter: &mut Emitter,
    caller: Caller,
    store: &mut Store,
) -> Result<(), GroundError> {
    let numbered = evaluators.iter().enumerate();
    let revisits: Vec<_> =
        numbered.flat_map(|(i, of)| revisit_rules(i, of.aggregate, group, store)).collect();
    let mut loop_rules: Vec<_> = group.rules().filter_map(|rule| loop_rules.get(&rule)).collect();
    loop_rules.sort_by_key(|loop_rule| loop_rule.rank);
    let members = group.rules().map(|rule| &rules.rules[rule]).chain(&revisits);
    let mut fixpoint = Fixpoint::new(members, evaluators, group, store);
    loop {
        fixpoint.run(evaluators, emitter, store)?;
        let mut more = derive_candidates(group, store);
        more.extend(derive_self_supporting(&loop_rules, caller, store)?);
        if more.is_empty() {
            return Ok(());
        }
        more.into_iter().for_each(|atom| fixpoint.propagate(atom.predicate, store));
    }
}

/// Emits the rules without variables, in the order of the text.
fn emit_as_written(
    rules: &Rules,
    evaluators: Vec<Evaluator>,
    caller: Caller,
    store: &mut Store,
) -> Result<(), GroundError> {
    let mut evaluators: FxHashMap<Signature, _> =
        evaluators.into_iter().map(|of| (of.aggregate.result, of)).collect();
    let mut written: Vec<&Rule> = rules.rules.iter().filter(|rule| rule.is_kept_as_written).collect();
    written.sort_by_key(|rule| rule.span);
    let mut emitter = Emitter::new(caller);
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
            store.enter(rule.span);
            emitter.emit(rule, &plan, store)?;
        }
    }
    Ok(())
}
