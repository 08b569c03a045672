//! Appends the theory statements for the instances of an occurrence.

use loopsat_program::{Symbol, TheoryAtom, TheoryElement};
use rustc_hash::FxHashMap;

use super::{Occurrence, Place};
use crate::error::GroundError;
use crate::functions::Caller;
use crate::join::{Join, Plan, Purpose, Start};
use crate::store::{Instance, Store};

/// Appends the theory atoms that the ground rules of this call mention, and the directives. All predicates must be complete.
pub fn emit(occurrences: &[Occurrence], caller: Caller, store: &mut Store) -> Result<(), GroundError> {
    let mut emitter = Emitter { join: Join::new(caller), terms: FxHashMap::default() };
    for occurrence in occurrences {
        store.enter(occurrence.span);
        let plans = Vec::from_iter(occurrence.elements.iter().map(|element| {
            let bound = (0..element.slots).map(|slot| slot < occurrence.globals).collect();
            Plan::new(&element.condition, bound, Start::Anywhere, store)
        }));
        for position in 0..store.relation(occurrence.predicate).derived.len() {
            let instance = store.instance_at(occurrence.predicate, position);
            if store.is_fact(instance) || store.mentioned(instance).is_some() {
                store.tick()?;
                if store.program.theory.is_empty() {
                    store.program.theory.origin = store.origin;
                }
                let statement = emitter.statement(occurrence, &plans, instance, store)?;
                connect(statement, occurrence.place, instance, store);
            }
        }
    }
    Ok(())
}

struct Emitter<'f> {
    join: Join<'f>,
    /// The theory terms of the symbols so far.
    terms: FxHashMap<Symbol, u32>,
}

impl Emitter<'_> {
    fn terms(&mut self, symbols: &[Symbol], store: &mut Store) -> Vec<u32> {
        let program = &mut store.program;
        symbols
            .iter()
            .map(|&symbol| program.theory.add_symbol(symbol, &program.symbols, &mut self.terms))
            .collect()
    }

    /// The statement for an instance, as yet without its atom.
    fn statement(
        &mut self,
        occurrence: &Occurrence,
        plans: &[Plan],
        instance: Instance,
        store: &mut Store,
    ) -> Result<TheoryAtom, GroundError> {
        let arguments = store.program.symbols.arguments(instance.symbol).to_vec();
        let (globals, name_and_guard) = arguments.split_at(occurrence.globals);
        let name_and_guard = self.terms(name_and_guard, store);
        let guard = occurrence.guard.as_ref().map(|(operator, term)| {
            let theory = &mut store.program.theory;
            [theory.add_name(operator), term.fill(&name_and_guard[1..], theory)[0]]
        });
        let (mut elements, mut leaves) = (Vec::new(), Vec::new());
        for (element, plan) in occurrence.elements.iter().zip(plans) {
            self.join.start(plan, globals, store);
            while self.join.next(plan, store)? {
                store.meter.matches += 1;
                if self.join.tuple(&element.leaves, store, &mut leaves)? {
                    let terms = element.tuple.fill(&self.terms(&leaves, store), &mut store.program.theory);
                    let mut condition = Vec::new();
                    self.join.ground(plan, Purpose::Condition, store, &mut condition);
                    elements.push(
                        store.program.add_theory_element(TheoryElement { terms, condition }, store.origin),
                    );
                }
            }
        }
        elements.sort_unstable();
        elements.dedup();
        Ok(TheoryAtom { atom: None, name: name_and_guard[0], elements, guard })
    }
}

/// Appends `statement` with the ground atom of `instance`.
///
/// If the step has an equal theory atom already, a rule connects the two: a head derives that atom, and a body follows from it.
fn connect(mut statement: TheoryAtom, place: Place, instance: Instance, store: &mut Store) {
    let own = (place != Place::Directive).then(|| store.literal(instance).atom());
    statement.atom = own;
    match (own, store.program.theory.find_atom(&statement).map(|equal| equal.atom)) {
        (_, None) => store.program.theory.push_atom(statement),
        (Some(own), Some(Some(equal))) if place == Place::Head => store.add_rule(equal, &[own.positive()]),
        (Some(own), Some(Some(equal))) => store.add_rule(own, &[equal.positive()]),
        _ => {}
    }
}
