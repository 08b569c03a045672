//! The public methods of a probe.

use std::sync::Arc;

use loopsat_program::{Atom, Signature, Symbol, Symbols};
use loopsat_syntax::Sources;

use super::answers::{Obstacles, Premise};
use super::print;
use super::state::{ModelProbe, SourceRules};
use crate::error::GroundError;
use crate::functions::SharedFunctions;
use crate::job::{Job, Provenance};
use crate::lower::near_predicate;
use crate::rule::is_auxiliary;
use crate::store::Store;

/// Answers questions about the source rules of a ground program.
pub struct Probe {
    text: SourceRules,
    store: Store,
}

impl Probe {
    pub(crate) fn new(mut store: Store, sources: Arc<Sources>, functions: SharedFunctions) -> Self {
        let provenance = match std::mem::take(&mut store.job) {
            Job::Explain(provenance) => provenance,
            _ => Provenance::default(),
        };
        Self { text: SourceRules::new(provenance, sources, functions, &store.program.symbols), store }
    }

    /// The symbols of the ground program, and those that questions have added.
    pub fn symbols(&mut self) -> &mut Symbols {
        &mut self.store.program.symbols
    }

    /// The atom of the ground program with this name.
    pub fn atom(&self, name: Symbol) -> Option<Atom> {
        Some(self.store.mentioned(self.store.try_atom(name)?)?.atom())
    }

    /// If the predicate of `atom` is in no head: a similar predicate that the user may have meant.
    pub fn near_predicate(&self, atom: Symbol) -> Option<String> {
        let (symbols, predicate) = (&self.store.program.symbols, self.store.atom(atom).predicate);
        let is_defined = |of: &Signature| !self.text.rules_of(*of).is_empty() && !is_auxiliary(*of, symbols);
        let near = near_predicate(predicate, symbols.signatures().filter(is_defined), symbols)?;
        (near != predicate).then(|| symbols.display_signature(near).to_string())
    }

    /// The variables of the ground rule with this number, and their values. An auxiliary rule gives `None`.
    pub fn values(&self, ground: usize) -> Option<Vec<(String, String)>> {
        let (rule, slots) = self.text.provenance.instance(ground)?;
        Some(print::values(rule, slots, &vec![true; slots.len()], &self.store.program.symbols))
    }

    /// Whether the ground rule is only part of the encoding of an aggregate or a conditional disjunction. Such a rule
    /// neither derives nor forbids an atom in the way that a source rule does.
    pub fn is_encoding_rule(&self, ground: usize) -> bool {
        self.text.provenance.is_encoding_rule(ground)
    }

    /// The conjuncts of the body of a ground rule, which is true in `model`. An auxiliary rule gives `None`.
    pub fn premises(&mut self, ground: usize, model: &[bool]) -> Result<Option<Vec<Premise>>, GroundError> {
        let Some((rule, slots)) = self.text.provenance.instance(ground) else { return Ok(None) };
        ModelProbe { text: &self.text, store: &mut self.store, model }
            .premises(rule, slots.to_vec())
            .map(Some)
    }

    /// What keeps each rule from deriving `atom`, which is false in `model`. Each rule gives at most `most` obstacles.
    pub fn obstacles(&mut self, atom: Symbol, model: &[bool], most: usize) -> Result<Obstacles, GroundError> {
        ModelProbe { text: &self.text, store: &mut self.store, model }.obstacles(atom, most)
    }
}
