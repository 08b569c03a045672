//! External atoms: inputs of a program, which have a given value until a rule defines them.
//!
//! That is clasp's documented rule. clasp itself also overlooks a rule whose body a constraint has made false, if it
//! meets the two in a suitable order. That is not copied: here a constraint never adds a model, and order is irrelevant.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Atom, Body, HeadKind, Literal, Origin, Program, Rule};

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

    /// Whether `atom` was declared external, and is not released.
    pub fn is_open(&self, atom: Atom) -> bool {
        self.0.get(&atom).is_some_and(|&(value, _)| value != External::Released)
    }

    /// Takes out the released atoms, but for those that were released at `kept`. They are then not known as external.
    pub fn take_released(&mut self, kept: Option<Origin>) -> Vec<Atom> {
        let is_taken =
            |_: &Atom, &mut (value, origin): &mut _| value == External::Released && Some(origin) != kept;
        self.0.extract_if(.., is_taken).map(|(atom, _)| atom).collect()
    }

    /// The true and the free atoms, in two lists: those that keep their values, and those that `program` defines.
    pub fn partition(&self, program: &Program) -> (Vec<Assigned>, Vec<Assigned>) {
        let open = self.0.iter().filter(|(_, (value, _))| matches!(value, External::True | External::Free));
        let mut undefined: FxHashSet<Atom> = open.clone().map(|(&atom, _)| atom).collect();
        if !undefined.is_empty() {
            for rule in program.rules() {
                for atom in rule.head {
                    if undefined.contains(atom) && can_derive(rule, *atom) {
                        undefined.remove(atom);
                    }
                }
            }
        }
        let all =
            open.map(|(&atom, &(value, origin))| Assigned { atom, is_free: value == External::Free, origin });
        all.partition(|assigned| undefined.contains(&assigned.atom))
    }
}

/// An external atom that is true or free.
#[derive(Clone, Copy, Debug)]
pub struct Assigned {
    /// The atom.
    pub atom: Atom,
    /// Whether it may be false too.
    pub is_free: bool,
    /// Where it got its value.
    pub origin: Origin,
}

impl Assigned {
    /// Writes the value into `program`, as a fact or a choice.
    pub fn add_to(self, program: &mut Program) {
        let kind = if self.is_free { HeadKind::Choice } else { HeadKind::Disjunction };
        program.add_rule(kind, &[self.atom], &[], self.origin);
    }
}

/// Whether the rule, taken alone, can be what derives `atom`. It cannot if its body is contradictory, needs `atom` or its
/// negation, or needs an atom of its disjunctive head. clasp drops such rules as it reads them.
fn can_derive(rule: Rule, atom: Atom) -> bool {
    let mut weights: FxHashMap<Literal, i64> = FxHashMap::default();
    let bound = match rule.body {
        Body::Conjunction(literals) => {
            weights.extend(literals.iter().map(|&literal| (literal, 1)));
            weights.len() as i64
        }
        Body::Weight { bound, literals, weights: own } => {
            literals
                .iter()
                .zip(own)
                .for_each(|(&literal, weight)| *weights.entry(literal).or_default() += weight);
            bound.max(0)
        }
    };
    let weight = |literal: Literal| weights.get(&literal).copied().unwrap_or(0);
    let slack = weights.values().sum::<i64>() - bound;
    let positive = weights.iter().filter(|(literal, _)| literal.is_positive());
    let lost: i64 = positive.map(|(&literal, &own)| own.min(weight(!literal))).sum();
    let needs = |literal: Literal| weight(literal) > slack;
    let is_idle = rule.kind == HeadKind::Disjunction && rule.head.iter().any(|of| needs(of.positive()));
    lost <= slack && !is_idle && !needs(atom.positive()) && !needs(atom.negative())
}
