//! The last stage of a call: it appends the instances of directives, and the constraints of classical negation.
//!
//! It runs after all checks and cannot fail, so a rollback never has to undo it.

use loopsat_program::{
    Cost, External, HeadKind, Heuristic, Literal, Modifier, Origin, Signature, Symbol, Symbols,
};
use loopsat_syntax::{Span, Topic};
use rustc_hash::FxHashMap;

use crate::mode::Mode;
use crate::relation::NOWHERE;
use crate::rule::{Directives, origin, renamed};
use crate::store::{Instance, Store};

/// What this stage remembers of earlier calls.
#[derive(Default)]
pub struct Output {
    /// The cost predicate of the first call that had one. Its relation is extended to hold the tuples of all calls, each with
    /// a literal that says whether the tuple is counted. A single call thus needs no second table of its tuples.
    pub cost_tuples: Option<Signature>,
    /// For a predicate `p/n`, the predicate `-p/n` if that has atoms.
    negations: FxHashMap<Signature, Signature>,
    /// Whether some call had a `#show` with a term.
    pub shows_terms: bool,
}

impl Output {
    pub fn append(&mut self, directives: &Directives, store: &mut Store) {
        store.apply_conditions();
        add_externals(&directives.externals, store);
        store.enter(Span::default());
        let contradictions = self.contradictions(store);
        if let Some((predicate, span)) = directives.cost {
            self.add_costs(predicate, span, store);
        }
        self.shows_terms |= directives.show.is_some();
        for_each_atom(directives.show, store, |atom, store| {
            let shown = (arguments::<1>(atom, store)[0], condition(atom, store));
            store.program.shown_terms.push(shown);
        });
        for_each_atom(directives.edge, store, |atom, store| {
            let (ends, condition) = (arguments(atom, store), condition(atom, store));
            store.program.add_edge(ends, condition);
        });
        for_each_atom(directives.project, store, |instance, store| {
            let literal = store.literal(store.atom(arguments::<1>(instance, store)[0]));
            store.program.projection.push(literal.atom());
        });
        directives.heuristics.iter().for_each(|&(predicate, span)| add_heuristics(predicate, span, store));
        for body in contradictions {
            store.program.add_rule(HeadKind::Disjunction, &[], &body, Origin::default());
        }
    }

    /// The pairs of derivable atoms `p` and `-p` of which at least one is new.
    fn contradictions(&mut self, store: &mut Store) -> Vec<[Literal; 2]> {
        let mut pairs = Vec::new();
        for predicate in store.grown_predicates() {
            let is_negated = store.program.symbols.is_negated(predicate);
            let complement = if is_negated {
                let positive = store.program.symbols.complement(predicate);
                self.negations.insert(positive, predicate);
                store.register_signatures();
                positive
            } else {
                let Some(&negated) = self.negations.get(&predicate) else { continue };
                negated
            };
            // A pair of two new atoms is found from its negated atom only.
            let end = if is_negated { NOWHERE } else { store.relation(complement).committed_len() as u32 };
            for position in store.relation(predicate).new_positions() {
                let (atom, symbols) = (store.instance_at(predicate, position), &store.program.symbols);
                let Some(other) = symbols.find(complement, symbols.arguments(atom.symbol)) else { continue };
                let other = store.instance(complement, other);
                if store.position(other) < end {
                    pairs.push([store.literal(other), store.literal(atom)]);
                }
            }
        }
        pairs
    }

    fn add_costs(&mut self, predicate: Signature, span: Span, store: &mut Store) {
        let all_tuples = *self.cost_tuples.get_or_insert(predicate);
        for_each_atom(Some(predicate), store, |atom, store| {
            let [Some(weight), Some(priority)] =
                arguments(atom, store).map(|of| store.program.symbols.as_integer(of))
            else {
                let message = "tuple ignored: a weight or a priority of the objective is no integer";
                let help = "an element starts with its weight, so gringo 3's `#minimize { p(X) : q(X) }` is written \
                            `#minimize { 1,X : p(X), q(X) }`";
                return store
                    .warnings
                    .add_with(Topic::OperationUndefined, span, || (message.into(), help.into()));
            };
            let literal = match all_tuples == predicate {
                true => Some(store.literal(atom)),
                false => first_occurrence(atom, all_tuples, store),
            };
            let cost = |literal| Cost { literal, weight, priority, origin: origin(span) };
            store.program.costs.extend(literal.map(cost));
        });
    }
}

/// A literal that holds if the cost tuple `atom` holds and no earlier call counts it, or `None` if one always does.
/// Records the tuple in the relation of `all_tuples`.
fn first_occurrence(atom: Instance, all_tuples: Signature, store: &mut Store) -> Option<Literal> {
    let entry = renamed(atom.symbol, all_tuples, &mut store.program.symbols);
    let entry = store.instance(all_tuples, entry);
    if store.is_fact(entry) {
        return None;
    }
    let now = store.literal(atom);
    let (counted, first) = match store.mentioned(entry) {
        None => (now, now),
        Some(before) => (store.any_of([&[before][..], &[now]].into_iter()), store.all_of(&[now, !before])),
    };
    store.alias(entry, Some(counted));
    store.insert(entry, store.is_fact(atom));
    Some(first)
}

/// Visits the atoms of an auxiliary predicate, if there is one.
fn for_each_atom(
    predicate: Option<Signature>,
    store: &mut Store,
    mut visit: impl FnMut(Instance, &mut Store),
) {
    let Some(predicate) = predicate else { return };
    for position in 0..store.relation(predicate).derived.len() {
        visit(store.instance_at(predicate, position), store);
    }
}

fn arguments<const N: usize>(atom: Instance, store: &Store) -> [Symbol; N] {
    std::array::from_fn(|index| store.program.symbols.argument(atom.symbol, index))
}

fn condition(atom: Instance, store: &mut Store) -> Option<Literal> {
    (!store.is_fact(atom) || store.keeps_known(atom.predicate)).then(|| store.literal(atom))
}

/// The name of a term that has no arguments and no sign.
fn identifier(term: Symbol, symbols: &Symbols) -> Option<&str> {
    let (signature, arguments) = symbols.as_function(term)?;
    (arguments.is_empty() && !symbols.is_negated(signature)).then(|| symbols.name(signature))
}

/// Warns that the value which the external atom `name` got at `span` has no effect.
pub fn warn_of_defined_external(name: Symbol, span: Span, store: &mut Store) {
    let name = store.program.symbols.display(name);
    let message = format_args!("rules define the external atom `{name}`, so its value is ignored");
    store.warnings.add(Topic::Other, span, message);
}

/// Declares the instances of `#external` statements. An atom gets the last of its values, unless it is released.
fn add_externals(statements: &[(Signature, Span)], store: &mut Store) {
    let mut values = FxHashMap::default();
    for &(predicate, span) in statements {
        for_each_atom(Some(predicate), store, |instance, store| {
            let [name, value] = arguments(instance, store);
            let value = match identifier(value, &store.program.symbols) {
                Some("true") => External::True,
                Some("false") => External::False,
                Some("free") => External::Free,
                Some("release") => External::Released,
                _ => {
                    let message = "external ignored: its value is none of true, false, free and release";
                    return store.warnings.add(Topic::OperationUndefined, span, message);
                }
            };
            if store.is_fact(store.atom(name)) {
                return;
            }
            let atom = store.literal(store.atom(name)).atom();
            if values.insert(atom, value).is_some_and(|old| old != value) {
                store.warnings.add(Topic::Other, span, "an external atom gets a second value here");
            }
            let externals = &mut store.program.externals;
            externals.set(atom, value, origin(span));
            let is_defined = externals.value(atom).is_none();
            if is_defined
                && matches!(value, External::True | External::Free)
                && store.mode == Mode::Simplifying
            {
                warn_of_defined_external(name, span, store);
            }
        });
    }
}

fn add_heuristics(predicate: Signature, span: Span, store: &mut Store) {
    for_each_atom(Some(predicate), store, |instance, store| {
        let ([name, bias, modifier, priority], symbols) =
            (arguments(instance, store), &store.program.symbols);
        let modifier = match identifier(modifier, symbols) {
            Some("level") => Some(Modifier::Level),
            Some("sign") => Some(Modifier::Sign),
            Some("factor") => Some(Modifier::Factor),
            Some("init") => Some(Modifier::Init),
            Some("true") => Some(Modifier::True),
            Some("false") => Some(Modifier::False),
            _ => None,
        };
        let (Some(bias), Some(priority @ 0..), Some(modifier)) =
            (symbols.as_integer(bias), symbols.as_integer(priority), modifier)
        else {
            return store.warnings.add(Topic::OperationUndefined, span, "heuristic directive ignored");
        };
        if !store.is_fact(store.atom(name)) {
            let atom = store.literal(store.atom(name)).atom();
            let condition = Vec::from_iter(condition(instance, store));
            store.program.heuristics.push(Heuristic { atom, modifier, bias, priority, condition });
        }
    });
}
