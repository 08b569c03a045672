//! Lets a directive have the only literal of its condition, as in gringo, in place of an auxiliary atom with one rule.
//!
//! The translation merges the two anyway. So this is done only together with [`Store::numbers_facts`], for observers.

use loopsat_program::{Literal, Signature, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::state::{Instance, Store};
use crate::rule::Directives;

#[derive(Default)]
pub(super) struct Conditions {
    /// The predicates of the current call that collect directives with a condition. No rule has them in its body.
    predicates: FxHashSet<Signature>,
    /// The instances that have had only one rule so far, with the only literal of its body. That rule has not been added.
    literals: FxHashMap<Symbol, Literal>,
}

impl Store {
    /// Begins a call that has these directives.
    pub fn collect_conditions(&mut self, directives: &Directives) {
        if self.numbers_facts {
            let with_spans = directives.heuristics.iter().chain(&directives.cost).map(|&(of, _)| of);
            self.conditions.predicates = with_spans.chain(directives.show).chain(directives.edge).collect();
        }
    }

    #[inline]
    pub fn is_directive(&self, atom: Instance) -> bool {
        self.numbers_facts && self.conditions.predicates.contains(&atom.predicate)
    }

    /// Adds a rule for an instance of a directive.
    pub fn add_condition(&mut self, instance: Instance, body: &[Literal]) {
        match (self.conditions.literals.remove(&instance.symbol), body) {
            (None, &[only]) if self.mentioned(instance).is_none() => {
                self.conditions.literals.insert(instance.symbol, only);
            }
            (first, _) => {
                let head = self.literal(instance).atom();
                first.into_iter().for_each(|first| self.add_rule(head, &[first]));
                self.add_rule(head, body);
            }
        }
    }

    /// After the last rule of the call: makes each single literal stand for its instance.
    pub fn apply_conditions(&mut self) {
        for (symbol, literal) in std::mem::take(&mut self.conditions).literals {
            let instance = self.atom(symbol);
            if !self.is_fact(instance) {
                self.alias(instance, Some(literal));
            }
        }
    }
}
