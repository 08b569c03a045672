//! The state of lowering during one ground call.

use std::sync::Arc;

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Span, ast};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Scope;
use super::term::TermLowering;
use crate::constants::{Constants, Substitution};
use crate::functions::Caller;
use crate::job::Job;
use crate::meter::Meter;
use crate::mode::Mode;
use crate::rule::{AtomTerm, Goal, Head, Rule, Rules, SourceRule};
use crate::store::Store;
use crate::term::Term;
use crate::theory::Theories;
use crate::warnings::Warnings;

pub type Lowered = Result<(), Diagnostic>;

/// What the warnings about undefined predicates need to know across calls.
#[derive(Default)]
pub struct Predicates {
    /// The predicates that occur in a head or in `#defined`.
    pub defined: FxHashSet<Signature>,
    /// The predicates that were not defined when a body had them.
    pub undefined: FxHashSet<Signature>,
    /// The predicates of the `#show p/n` directives since the last successful call, with their places.
    pub shown: Vec<(Signature, Span)>,
}

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub caller: Caller<'a>,
    /// If this is false, `#heuristic` is only checked for safety.
    pub grounds_heuristics: bool,
    pub theories: &'a Theories,
    /// If this is false, a theory atom is an error.
    pub grounds_theory_atoms: bool,
    /// Whether earlier calls may have derived atoms.
    pub follows_other_calls: bool,
}

pub struct Lowering<'a> {
    pub settings: Settings<'a>,
    pub mode: Mode,
    pub is_for_tableau: bool,
    pub symbols: &'a mut Symbols,
    pub predicates: &'a mut Predicates,
    pub warnings: &'a mut Warnings,
    pub meter: &'a mut Meter,
    pub rules: Rules,
    /// For explanations, the number of rules that earlier calls have lowered.
    earlier_rules: Option<usize>,
    /// The predicates in bodies, and those that `#project` names, each with its first place.
    pub used: FxHashMap<Signature, Span>,
    pub projected: FxHashMap<Signature, Span>,
    /// For an atom and some of its variables, the auxiliary predicate that projects the atom onto them.
    pub projections: FxHashMap<(AtomTerm, Box<[Term]>), Signature>,
    /// The constants of the current block, and its parameters with their values.
    pub constants: Arc<Constants>,
    pub parameters: Vec<(Symbol, Symbol)>,
    /// The place of the current statement.
    pub span: Span,
    pub keep_as_written: bool,
}

impl<'a> Lowering<'a> {
    pub fn new(settings: Settings<'a>, predicates: &'a mut Predicates, store: &'a mut Store) -> Self {
        Self {
            settings,
            mode: store.mode,
            is_for_tableau: store.job.is_tableau(),
            earlier_rules: if let Job::Explain(provenance) = &store.job {
                Some(provenance.rules.len())
            } else {
                None
            },
            symbols: &mut store.program.symbols,
            predicates,
            warnings: &mut store.warnings,
            meter: &mut store.meter,
            rules: Rules::default(),
            used: FxHashMap::default(),
            projected: FxHashMap::default(),
            projections: FxHashMap::default(),
            constants: Arc::default(),
            parameters: Vec::new(),
            span: Span::default(),
            keep_as_written: false,
        }
    }

    /// Lowers a term without pools. This may add variables and goals to `scope`.
    pub fn term(&mut self, term: &ast::Term, scope: &mut Scope) -> Term {
        let substitution = Substitution { constants: &self.constants, parameters: &self.parameters };
        TermLowering { substitution, symbols: self.symbols, scope }.term(term)
    }

    /// Adds a rule of the current statement.
    pub fn add_rule(&mut self, head: Head, scope: Scope) {
        let (slots, span, is_kept_as_written) = (scope.len(), self.span, self.keep_as_written);
        let source = self.earlier_rules.map(|earlier| {
            Box::new(SourceRule { number: earlier + self.rules.rules.len(), names: scope.names() })
        });
        let mut body = scope.goals;
        body.shrink_to_fit();
        self.rules.rules.push(Rule { head, body, slots, span, is_kept_as_written, source });
    }

    /// Adds a rule that has no counterpart in the source, and that explanations do not cite.
    pub fn add_auxiliary_rule(&mut self, head: Head, body: Vec<Goal>, slots: usize, span: Span) {
        self.rules.rules.push(Rule { head, body, slots, span, is_kept_as_written: false, source: None });
    }
}
