//! The ground rules of disjunctions with conditions, once all their instances are known.

use loopsat_program::{Atom, HeadKind, Literal, Signature, Symbol};
use loopsat_syntax::{Diagnostic, Topic};
use rustc_hash::FxHashMap;

use crate::error::GroundError;
use crate::rule::Disjunction;
use crate::store::{Instance, Store};

pub fn unsupported_with_loops(disjunction: &Disjunction) -> GroundError {
    let message = "in a grounding for supported models, a disjunction with conditions must be on no positive cycle, \
                   with facts for conditions and one atom for each";
    Diagnostic::error(message).at(disjunction.span).into()
}

/// Groups the atoms of `predicate` by the atom of `owner` that has the same first arguments.
fn group_by_owner(
    owner: Signature,
    predicate: Signature,
    groups: &mut FxHashMap<Symbol, Vec<Instance>>,
    store: &Store,
) {
    let symbols = &store.program.symbols;
    for &atom in &store.relation(predicate).derived {
        if let Some(owner) = symbols.find(owner, &symbols.arguments(atom)[..symbols.arity(owner)]) {
            groups.entry(owner).or_default().push(store.instance(predicate, atom));
        }
    }
}

pub fn emit(disjunction: &Disjunction, store: &mut Store) -> Result<(), GroundError> {
    store.enter(disjunction.span);
    let mut groups = FxHashMap::default();
    for disjunct in &disjunction.disjuncts {
        group_by_owner(disjunction.body, disjunct.condition, &mut groups, store);
        group_by_owner(disjunct.condition, disjunct.member, &mut groups, store);
    }
    let owned_by = |owner: Instance| groups.get(&owner.symbol).map_or(&[][..], Vec::as_slice);
    for position in 0..store.relation(disjunction.body).derived.len() {
        let owner = store.instance_at(disjunction.body, position);
        let (mut head, mut body) = (Vec::new(), Vec::new());
        body.extend((!store.is_fact(owner)).then(|| store.literal(owner)));
        for &condition in owned_by(owner) {
            store.tick()?;
            let atom = |member: &Instance| {
                let last = store.program.symbols.arguments(member.symbol).last();
                // A fact of an earlier call is true already, and must not get another rule.
                last.map(|&atom| store.atom(atom))
                    .filter(|&atom| !store.is_old_fact(atom))
                    .map(|atom| store.literal(atom))
            };
            let atoms: Vec<Literal> = owned_by(condition).iter().filter_map(atom).collect();
            match atoms[..] {
                [] => body.push(!store.literal(condition)),
                [only] if store.is_fact(condition) => head.push(only.atom()),
                _ if store.needs_all_loops() => return Err(unsupported_with_loops(disjunction)),
                _ => {
                    if store.job.candidates().is_some() {
                        let message = "an atom of this disjunction counts as supported whenever its condition \
                                       holds; the verdicts on classical and stable models are exact";
                        store.warnings.add(Topic::Other, disjunction.span, message);
                    }
                    head.push(conditional_atom(&atoms, store.literal(condition), store));
                }
            }
        }
        store.program.add_rule(HeadKind::Disjunction, &head, &body, store.origin);
    }
    Ok(())
}

/// An atom for "the condition holds, and if it is derived then so are all the `atoms`".
fn conditional_atom(atoms: &[Literal], condition: Literal, store: &mut Store) -> Atom {
    let whole = store.program.add_atom(None);
    atoms.iter().for_each(|atom| store.add_rule(atom.atom(), &[whole.positive(), condition]));
    store.add_rule(whole, &[atoms, &[condition]].concat());
    store.add_encoding_rule(&[], &[whole.positive(), !condition]);
    whole
}
