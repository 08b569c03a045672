//! What a probe knows about the source rules, and its view of one model.

use std::sync::Arc;

use loopsat_program::{Rows, Signature, Symbol, Symbols};
use loopsat_syntax::Sources;
use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashMap;

use crate::functions::SharedFunctions;
use crate::job::Provenance;
use crate::join::Join;
use crate::rule::{AtomTerm, Head, Rule};
use crate::schedule::Schedule;
use crate::store::Store;

/// What an auxiliary predicate stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    /// The result of the aggregate with this number.
    Aggregate(usize),
    /// An atom with `_`, which the rule with this number projects.
    Projection(usize),
}

/// The lowered rules of all calls, with indexes on them. Joins do not change any of this.
pub struct SourceRules {
    pub provenance: Provenance,
    pub meanings: FxHashMap<Signature, Meaning>,
    pub sources: Arc<Sources>,
    functions: SharedFunctions,
    schedule: Schedule,
    /// For each predicate, the numbers of the rules that have it in the head.
    heads: Rows<u32>,
}

impl SourceRules {
    pub fn new(
        provenance: Provenance,
        sources: Arc<Sources>,
        functions: SharedFunctions,
        symbols: &Symbols,
    ) -> Self {
        let Provenance { rules, aggregates, .. } = &provenance;
        let results =
            aggregates.iter().enumerate().map(|(number, of)| (of.result, Meaning::Aggregate(number)));
        let projections = rules.iter().enumerate().filter_map(|(number, rule)| match &rule.head {
            Head::Disjunction(atoms) if rule.source.is_none() => {
                Some((atoms[0].predicate, Meaning::Projection(number)))
            }
            _ => None,
        });
        let meanings = results.chain(projections).collect();
        let heads = rules.iter().zip(0..).flat_map(|(rule, number)| {
            rule.head.derived().iter().map(move |atom| (atom.predicate.index(), number))
        });
        let heads = Rows::group(symbols.signatures().len(), heads);
        let schedule = Schedule::new(rules, aggregates, 0, symbols);
        Self { provenance, meanings, sources, functions, schedule, heads }
    }

    /// A join that can call the external functions.
    pub fn join(&self) -> Join<'_> {
        Join::new(self.functions.caller())
    }

    pub fn rules_of(&self, predicate: Signature) -> &[u32] {
        if predicate.index() < self.heads.len() { &self.heads[predicate.index()] } else { &[] }
    }

    /// Whether a positive atom of the rule's body depends positively on its head.
    pub fn is_recursive(&self, rule: &Rule, atom: &AtomTerm) -> bool {
        rule.head.derived().iter().any(|head| self.schedule.are_together(head.predicate, atom.predicate))
    }
}

/// A probe together with the model that it is asked about.
pub struct ModelProbe<'a> {
    pub text: &'a SourceRules,
    pub store: &'a mut Store,
    pub model: &'a [bool],
}

impl ModelProbe<'_> {
    /// Whether the literal is true in the model.
    ///
    /// A derived aggregate result that no ground rule mentions counts as true, since its rules were dropped for another reason.
    pub fn holds(&self, sign: Sign, atom: Symbol) -> bool {
        let atom = self.store.atom(atom);
        let is_true = match self.store.mentioned(atom) {
            Some(literal) => self.model[literal.atom().index()] == literal.is_positive(),
            None => self.store.relation(atom.predicate).is_auxiliary && self.store.is_derived(atom),
        };
        is_true != (sign == Sign::Negative)
    }
}
