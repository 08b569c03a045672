//! Forgetting the atoms that a finished step has left false, as clingo's `cleanup` does.
//!
//! An atom is false for good if its step ended without a rule for it, and it is not external or has been released. It is
//! taken out of its relation, so later rules get no instances with it. It also loses its name: if a later step derives or
//! declares the same symbol, that is a new ground atom, and the rules of earlier steps do not see it.
//!
//! This happens at the start of the next transaction, so a program that has only one step does not pay for it.

use loopsat_program::{Atom, Body, External, HeadKind, Mark, Origin, Rule};

use crate::mode::Mode;
use crate::store::Store;

#[derive(Default)]
pub struct Cleanup {
    /// The atoms and rules before this mark have been examined.
    done: Mark,
    /// For each examined atom, its value unless it is an open external. It is false if no examined rule has it in its head.
    values: Vec<Option<bool>>,
    /// The externals that finished steps have released and that have not been examined.
    released: Vec<Atom>,
    /// The named atoms whose value is not known, among the first `listed` atoms.
    undecided: Vec<Atom>,
    listed: usize,
}

impl Cleanup {
    /// Notes the externals that the current step has released. It is called just before the step ends.
    pub fn note_released(&mut self, store: &Store) {
        let changed = store.program.externals.changed_since(store.program.step_start().externals);
        self.released.extend(changed.filter(|of| of.1 == Some(External::Released)).map(|(atom, _)| atom));
    }

    pub fn value(&self, atom: Atom) -> Option<bool> {
        self.values.get(atom.index()).copied().flatten()
    }

    /// Turns the true atoms of the finished steps into facts, and forgets the false ones.
    pub fn apply_values(&mut self, mut value: impl FnMut(Atom) -> Option<bool>, store: &mut Store) {
        let end = store.program.step_start().atoms;
        self.undecided.extend((std::mem::replace(&mut self.listed, end)..end).map(Atom::new));
        self.undecided.retain(|&atom| {
            let Some(instance) = store.instance_of(atom).filter(|&of| !store.is_fact(of)) else {
                return false;
            };
            // An external that is true must still get the rules of a later step, or it would have no support.
            let value = value(atom).filter(|_| !store.program.externals.is_definable(atom));
            match value.inspect(|&value| self.values[atom.index()] = Some(value)) {
                None => return true,
                Some(true) if store.is_derived(instance) => store.insert(instance, true),
                Some(true) => {}
                Some(false) => forget(atom, store),
            }
            false
        });
    }

    /// Forgets the false atoms of the finished steps.
    ///
    /// Externals that were released at `incmode` keep their names. They are the atoms `query(t)`, which explanations and
    /// the printed ground program mention.
    pub fn run(&mut self, incmode: Option<Origin>, store: &mut Store) {
        let (end, released) = (store.program.step_start(), std::mem::take(&mut self.released));
        let start = std::mem::replace(&mut self.done, end);
        // In a classical model, an atom can be true without a rule.
        if store.mode == Mode::Classical {
            return;
        }
        self.values.resize(end.atoms, Some(false));
        for number in start.rules..end.rules {
            let Rule { kind, head, body, .. } = store.program.rule(number);
            let is_fact = kind == HeadKind::Disjunction && head.len() == 1 && body == Body::Conjunction(&[]);
            for atom in head {
                let value = &mut self.values[atom.index()];
                *value = (is_fact || *value == Some(true)).then_some(true);
            }
        }
        for atom in (start.atoms..end.atoms).map(Atom::new) {
            if self.value(atom) != Some(false) {
                // A loop-preserving grounding keeps rules whose heads it does not derive.
                if store.mode == Mode::LoopPreserving
                    && store.instance_of(atom).is_some_and(|of| !store.is_derived(of))
                {
                    forget(atom, store);
                }
            } else if !store.program.externals.has(atom) {
                forget(atom, store);
            }
        }
        for atom in released.into_iter().filter(|&atom| self.value(atom) == Some(false)) {
            match store.instance_of(atom) {
                Some(query) if store.program.externals.origin(atom) == incmode => store.remove(query),
                _ => forget(atom, store),
            }
        }
    }
}

/// Takes an atom that is false for good out of its relation, and removes its name.
fn forget(atom: Atom, store: &mut Store) {
    if let Some(instance) = store.instance_of(atom).filter(|&instance| !store.is_fact(instance)) {
        store.remove(instance);
        store.alias(instance, None);
        store.program.set_name(atom, None);
    }
}
