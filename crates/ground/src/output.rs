//! The last steps: consistency of classical negation, the objective, shown terms and facts.

use loopsat_program::{Cost, HeadKind, Origin, Program, Shown, Signature};
use loopsat_syntax::{Diagnostic, Span};

use crate::relation::NOWHERE;
use crate::rule::{Rules, origin};
use crate::store::Store;

pub fn finish(mut store: Store, rules: &Rules) -> Program {
    store.origin = Origin::default();
    forbid_contradictions(&mut store);
    if let Some((predicate, span)) = rules.cost {
        add_costs(predicate, span, &mut store);
    }
    if let Some(show) = rules.show {
        for position in 0..store.relation(show).derived.len() {
            let atom = store.instance_at(show, position);
            let condition = (!store.is_fact(atom)).then(|| store.literal(atom));
            store.program.shown_terms.push((store.program.symbols.argument(atom.symbol, 0), condition));
        }
    }
    let mut facts = Vec::new();
    for predicate in store.predicates().filter(|&predicate| !store.relation(predicate).is_auxiliary) {
        let atoms = store.relation(predicate).derived.iter().map(|&atom| store.instance(predicate, atom));
        facts.extend(
            atoms
                .filter(|&atom| store.is_fact(atom) && store.mentioned(atom).is_none())
                .map(|atom| atom.symbol),
        );
    }
    store.program.facts = facts;
    store.program.shown = rules.shown.clone().map_or(Shown::All, Shown::Only);
    store.program
}

/// `:- p, -p.`
fn forbid_contradictions(store: &mut Store) {
    for negated in store.predicates() {
        if !store.program.symbols.is_negated(negated) {
            continue;
        }
        let predicate = store.program.symbols.complement(negated);
        if predicate.index() >= store.predicates().len() {
            continue;
        }
        for position in 0..store.relation(negated).derived.len() {
            let negative = store.instance_at(negated, position);
            let symbols = &store.program.symbols;
            let positive = symbols
                .find(predicate, symbols.arguments(negative.symbol))
                .map(|of| store.instance(predicate, of));
            if let Some(positive) = positive.filter(|&atom| store.position(atom) != NOWHERE) {
                let body = [store.literal(positive), store.literal(negative)];
                store.program.add_rule(HeadKind::Disjunction, &[], &body, store.origin);
            }
        }
    }
}

fn add_costs(predicate: Signature, span: Span, store: &mut Store) {
    for position in 0..store.relation(predicate).derived.len() {
        let atom = store.instance_at(predicate, position);
        let symbols = &store.program.symbols;
        let [weight, priority] = [0, 1].map(|index| symbols.as_integer(symbols.argument(atom.symbol, index)));
        if let (Some(weight), Some(priority)) = (weight, priority) {
            let literal = store.literal(atom);
            store.program.costs.push(Cost { literal, weight, priority, origin: origin(span) });
        } else {
            let warning = "tuple ignored: a weight or a priority of the objective is no integer";
            store.warnings.add(span, || Diagnostic::warning(warning));
        }
    }
}
