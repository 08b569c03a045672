//! External atoms: inputs of a program, which have a given value until a rule defines them.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::{Atom, Body, HeadKind, Origin, Program, Rule};

/// The value of an external atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum External {
    /// It is false.
    False,
    /// It is true.
    True,
    /// It may be either.
    Free,
    /// It is false, and gets no other value.
    Released,
}

/// The external atoms of a program that is still growing.
#[derive(Clone, Debug, Default)]
pub struct Externals(BTreeMap<Atom, (External, Origin)>);

impl Externals {
    /// Declares `atom` external, or changes its value.
    pub fn set(&mut self, atom: Atom, value: External, origin: Origin) {
        if self.0.get(&atom).is_none_or(|&(old, _)| old != External::Released) {
            self.0.insert(atom, (value, origin));
        }
    }

    /// Whether `atom` was ever declared external.
    pub fn has(&self, atom: Atom) -> bool {
        self.0.contains_key(&atom)
    }

    /// Writes the values into `program`, as facts and choices. Returns the true and free ones that rules override.
    pub fn settle(&self, program: &mut Program) -> Vec<(Atom, Origin)> {
        let open = self.0.iter().filter(|(_, (value, _))| matches!(value, External::True | External::Free));
        let mut undefined: FxHashSet<Atom> = open.clone().map(|(&atom, _)| atom).collect();
        if undefined.is_empty() {
            return Vec::new();
        }
        for rule in program.rules() {
            for atom in rule.head {
                if undefined.contains(atom) && can_derive(rule, *atom) {
                    undefined.remove(atom);
                }
            }
        }
        let mut overridden = Vec::new();
        for (&atom, &(value, origin)) in open {
            let kind = if value == External::True { HeadKind::Disjunction } else { HeadKind::Choice };
            match undefined.contains(&atom) {
                true => program.add_rule(kind, &[atom], &[], origin),
                false => overridden.push((atom, origin)),
            }
        }
        overridden
    }
}

/// False for the rules that clasp drops as it reads them, which therefore leave an atom external.
fn can_derive(rule: Rule, atom: Atom) -> bool {
    let Body::Conjunction(literals) = rule.body else { return true };
    let set: FxHashSet<_> = literals.iter().copied().collect();
    let is_idle =
        rule.kind == HeadKind::Disjunction && rule.head.iter().any(|of| set.contains(&of.positive()));
    !is_idle && !literals.iter().any(|&literal| literal.atom() == atom || set.contains(&!literal))
}
