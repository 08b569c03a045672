//! From the state of grounding to a whole program: externals, the consistency of classical negation, and what the
//! directives have collected.

use loopsat_program::{
    Assigned, Cost, Edge, External, Externals, HeadKind, Literal, Origin, Program, Signature, Symbol,
};
use loopsat_syntax::{Span, Topic};
use rustc_hash::FxHashMap;

use crate::relation::NOWHERE;
use crate::rule::{Collectors, origin};
use crate::store::{Instance, Store};

/// The derived atoms of a predicate, if there is one, each through `item`.
fn collected<T>(
    predicate: Option<Signature>,
    store: &mut Store,
    mut item: impl FnMut(Instance, &mut Store) -> Option<T>,
) -> Vec<T> {
    let Some(predicate) = predicate else { return Vec::new() };
    let positions = 0..store.relation(predicate).derived.len();
    positions.filter_map(|position| item(store.instance_at(predicate, position), store)).collect()
}

fn arguments<const N: usize>(atom: Instance, store: &Store) -> [Symbol; N] {
    std::array::from_fn(|index| store.program.symbols.argument(atom.symbol, index))
}

fn condition(atom: Instance, store: &mut Store) -> Option<Literal> {
    (!store.is_fact(atom) || store.keeps_known(atom.predicate)).then(|| store.literal(atom))
}

/// Takes in the `#external` statements of one step. The last value of an atom holds, unless it is released.
pub fn add_externals(statements: &[(Signature, Span)], externals: &mut Externals, store: &mut Store) {
    let mut values = FxHashMap::default();
    for &(predicate, span) in statements {
        let declared = collected(Some(predicate), store, |note, store| {
            let [atom, value] = arguments(note, store);
            let symbols = &store.program.symbols;
            let plain =
                symbols.as_function(value).filter(|&(of, rest)| rest.is_empty() && !symbols.is_negated(of));
            let value = match plain.map(|(signature, _)| symbols.name(signature)) {
                Some("true") => External::True,
                Some("false") => External::False,
                Some("free") => External::Free,
                Some("release") => External::Released,
                _ => {
                    let message = "external ignored: its value is none of true, false, free and release";
                    store.warnings.add(Topic::OperationUndefined, span, message);
                    return None;
                }
            };
            let atom = store.atom(atom);
            (!store.is_fact(atom)).then(|| (store.literal(atom).atom(), value))
        });
        for (atom, value) in declared {
            if values.insert(atom, value).is_some_and(|old| old != value) {
                store.warnings.add(Topic::Other, span, "an external atom gets a second value here");
            }
            externals.set(atom, value, origin(span));
        }
    }
}

/// The program so far. With `is_over` it is moved out of the store, which is left empty.
pub fn finish(collectors: &Collectors, externals: &[Assigned], store: &mut Store, is_over: bool) -> Program {
    store.enter(Span::default());
    let contradictions = contradictions(store);
    let costs = collectors.cost.map_or(Vec::new(), |(predicate, span)| costs(predicate, span, store));
    let shown = collected(collectors.show, store, |atom, store| {
        Some((arguments::<1>(atom, store)[0], condition(atom, store)))
    });
    let mut nodes = FxHashMap::default();
    let edges = collected(collectors.edge, store, |atom, store| {
        Some(Edge::between(arguments(atom, store), condition(atom, store), &mut nodes))
    });
    let projection = collected(collectors.project, store, |note, store| {
        let atom = store.atom(arguments::<1>(note, store)[0]);
        Some(store.literal(atom).atom())
    });
    let facts = facts(store);

    let mut program = if is_over { store.take_program() } else { store.program.clone() };
    (program.facts, program.costs, program.shown_terms) = (facts, costs, shown);
    (program.edges, program.projection) = (edges, projection);
    for body in contradictions {
        program.add_rule(HeadKind::Disjunction, &[], &body, Origin::default());
    }
    externals.iter().for_each(|external| external.add_to(&mut program));
    program
}

/// The facts that no rule mentions.
fn facts(store: &Store) -> Vec<Symbol> {
    let predicates = store.predicates().filter(|&predicate| !store.relation(predicate).is_auxiliary);
    let atoms = predicates
        .flat_map(|of| store.relation(of).derived.iter().map(move |&atom| store.instance(of, atom)));
    atoms
        .filter(|&atom| store.is_fact(atom) && store.mentioned(atom).is_none())
        .map(|atom| atom.symbol)
        .collect()
}

/// Each `p` with its `-p`.
fn contradictions(store: &mut Store) -> Vec<[Literal; 2]> {
    let mut pairs = Vec::new();
    for negated in store.predicates() {
        if !store.program.symbols.is_negated(negated) {
            continue;
        }
        let predicate = store.program.symbols.complement(negated);
        if predicate.index() >= store.predicates().len() {
            continue;
        }
        pairs.extend(collected(Some(negated), store, |negative, store| {
            let symbols = &store.program.symbols;
            let positive =
                store.instance(predicate, symbols.find(predicate, symbols.arguments(negative.symbol))?);
            (store.position(positive) != NOWHERE).then(|| [store.literal(positive), store.literal(negative)])
        }));
    }
    pairs
}

fn costs(predicate: Signature, span: Span, store: &mut Store) -> Vec<Cost> {
    collected(Some(predicate), store, |atom, store| {
        let [Some(weight), Some(priority)] =
            arguments(atom, store).map(|of| store.program.symbols.as_integer(of))
        else {
            let message = "tuple ignored: a weight or a priority of the objective is no integer";
            let help = "an element starts with its weight, so gringo 3's `#minimize { p(X) : q(X) }` is written \
                        `#minimize { 1,X : p(X), q(X) }`";
            store.warnings.add_with(Topic::OperationUndefined, span, || (message.into(), help.into()));
            return None;
        };
        Some(Cost { literal: store.literal(atom), weight, priority, origin: origin(span) })
    })
}
