//! External atoms: inputs of a program, which have a given value until a rule defines them.
//!
//! That is clasp's documented rule. clasp itself also overlooks a rule whose body a constraint has made false, if it
//! meets the two in a suitable order. That is not copied: here a constraint never adds a model, and order is irrelevant.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::{Atom, Body, HeadKind, Literal, Origin, Rule};

/// The value of an external atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum External {
    /// It is false.
    False,
    /// It is true.
    True,
    /// It may be either.
    Free,
    /// It is false, and can get no other value.
    Released,
}

/// What is known of an atom that was declared external. Times are readings of `Externals::clock`.
#[derive(Clone, Copy, Debug)]
struct State {
    /// `None` once rules define the atom.
    value: Option<External>,
    origin: Origin,
    declared_at: u64,
    changed_at: u64,
}

impl State {
    fn is_open(self) -> bool {
        self.value.is_some_and(|value| value != External::Released)
    }
}

/// The external atoms of a program, with their current values.
///
/// An external is *open* until it is released or a rule defines it. Only an open one can change its value.
#[derive(Clone, Debug, Default)]
pub struct Externals {
    states: FxHashMap<Atom, State>,
    open: BTreeSet<Atom>,
    /// Each atom under the time of its last change. Earlier changes leave no trace, so memory does not grow with them.
    by_time: BTreeMap<u64, Atom>,
    /// The number of changes so far.
    clock: u64,
    /// The times of the start of this step and of its latest checkpoint.
    step_start: u64,
    checkpoint: u64,
    /// The states that were current at a checkpoint of this step and have been replaced since, with the time of that.
    replaced: Vec<(u64, Atom, State)>,
    /// The number of atoms of earlier steps, which can no longer become external.
    old_atoms: usize,
}

impl Externals {
    /// Declares `atom` external, or changes its value.
    ///
    /// It does nothing if the atom is released or defined, or is an ordinary atom of an earlier step.
    pub fn set(&mut self, atom: Atom, value: External, origin: Origin) {
        let old = self.states.get(&atom).copied();
        if !old.map_or(atom.index() >= self.old_atoms, State::is_open) {
            return;
        }
        let now = self.clock;
        self.clock += 1;
        self.replaced.extend(old.filter(|old| old.changed_at < self.checkpoint).map(|old| (now, atom, old)));
        let declared_at = old.map_or(now, |old| old.declared_at);
        self.store(atom, State { value: Some(value), origin, declared_at, changed_at: now });
    }

    fn store(&mut self, atom: Atom, state: State) {
        if let Some(old) = self.states.insert(atom, state) {
            self.by_time.remove(&old.changed_at);
        }
        self.by_time.insert(state.changed_at, atom);
        if state.is_open() {
            self.open.insert(atom);
        } else {
            self.open.remove(&atom);
        }
    }

    fn remove(&mut self, atom: Atom) {
        if let Some(old) = self.states.remove(&atom) {
            self.by_time.remove(&old.changed_at);
            self.open.remove(&atom);
        }
    }

    /// The value of `atom`. It has none if it was never external, or if a finished step defines it.
    pub fn value(&self, atom: Atom) -> Option<External> {
        self.states.get(&atom)?.value
    }

    /// Where `atom` got its last value.
    pub fn origin(&self, atom: Atom) -> Option<Origin> {
        self.states.get(&atom).map(|state| state.origin)
    }

    /// Whether `atom` was ever declared external.
    pub fn has(&self, atom: Atom) -> bool {
        self.states.contains_key(&atom)
    }

    /// Whether `atom` was declared external, and is neither released nor defined by a finished step.
    pub fn is_open(&self, atom: Atom) -> bool {
        self.states.get(&atom).is_some_and(|state| state.is_open())
    }

    /// Whether this step may give rules to the external `atom`: it is open, or was released only in this step.
    /// As in clingo, rules then take precedence over the release, whichever comes first.
    pub fn is_definable(&self, atom: Atom) -> bool {
        let is_recent = |state: &State| state.value.is_some() && state.changed_at >= self.step_start;
        self.states.get(&atom).is_some_and(|state| state.is_open() || is_recent(state))
    }

    /// The open externals in ascending order, with their values.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, External)> + Clone {
        self.open.iter().filter_map(|&atom| Some((atom, self.value(atom)?)))
    }

    /// The externals that were declared, assigned, released or defined since the mark with this
    /// [`externals`](crate::Mark::externals). Each comes once, with its current [`value`](Self::value).
    pub fn changed_since(&self, time: u64) -> impl Iterator<Item = (Atom, Option<External>)> + Clone {
        self.by_time.range(time..).map(|(_, &atom)| (atom, self.value(atom)))
    }

    pub(crate) fn clock(&self) -> u64 {
        self.clock
    }

    /// Makes it possible to [`truncate`](Self::truncate) to the present time until the step ends.
    pub(crate) fn checkpoint(&mut self) {
        self.checkpoint = self.clock;
    }

    pub(crate) fn truncate(&mut self, time: u64) {
        while let Some((_, atom, state)) = self.replaced.pop_if(|(replaced_at, ..)| *replaced_at >= time) {
            self.store(atom, state);
        }
        while let Some((_, &atom)) = self.by_time.range(time..).next() {
            debug_assert!(self.states[&atom].declared_at >= time);
            self.remove(atom);
        }
        (self.clock, self.checkpoint) = (time, time);
    }

    /// Ends a step that has these `rules` and leaves the program with so many `atoms`.
    /// Returns the true and the free externals that the rules define, in ascending order.
    pub(crate) fn end_step<'a>(
        &mut self,
        rules: impl Iterator<Item = Rule<'a>>,
        atoms: usize,
    ) -> Vec<Assigned> {
        let mut overridden = Vec::new();
        if !self.open.is_empty() || self.step_start < self.clock {
            for rule in rules {
                for &atom in rule.head {
                    if let Some(&state) = self.states.get(&atom)
                        && state.value.is_some()
                        && rule.can_derive(atom)
                    {
                        overridden.extend(self.assigned(atom));
                        self.store(atom, State { value: None, changed_at: self.clock, ..state });
                        self.clock += 1;
                    }
                }
            }
        }
        self.replaced.clear();
        (self.step_start, self.checkpoint, self.old_atoms) = (self.clock, 0, atoms);
        overridden.sort_by_key(|external| external.atom);
        overridden
    }

    fn assigned(&self, atom: Atom) -> Option<Assigned> {
        let State { value, origin, .. } = *self.states.get(&atom)?;
        let is_free = value == Some(External::Free);
        (is_free || value == Some(External::True)).then_some(Assigned { atom, is_free, origin })
    }

    /// Forgets all externals, and returns the true and the free ones in ascending order.
    pub(crate) fn take_assigned(&mut self) -> Vec<Assigned> {
        let assigned = self.open.iter().filter_map(|&atom| self.assigned(atom)).collect();
        *self =
            Self { clock: self.clock, step_start: self.clock, old_atoms: self.old_atoms, ..Self::default() };
        assigned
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

impl Rule<'_> {
    /// Whether the rule, taken alone, can be what derives `atom`, one of its head atoms.
    ///
    /// It cannot if its body is contradictory, needs `atom` or its negation, or needs an atom of its disjunctive head.
    /// Such a rule supports `atom` in no stable model, and does not stop it from being external.
    pub fn can_derive(self, atom: Atom) -> bool {
        let mut weights: FxHashMap<Literal, i64> = FxHashMap::default();
        let bound = match self.body {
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
        let is_tautology =
            self.kind == HeadKind::Disjunction && self.head.iter().any(|of| needs(of.positive()));
        lost <= slack && !is_tautology && !needs(atom.positive()) && !needs(atom.negative())
    }
}
