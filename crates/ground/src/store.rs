//! The state of grounding: what can be derived so far, and the ground program that grows beside it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat_program::{Atom, Cardinality, HeadKind, Literal, Origin, Program, Signature, Symbol, Symbols};
use loopsat_syntax::ast::Sign;
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::given::Given;
use crate::probe::Log;
use crate::relation::{NOWHERE, Relation};
use crate::rule::{is_auxiliary, origin, span};
use crate::tally::Tally;
use crate::warnings::Warnings;
use crate::{GroundError, Mode};

#[derive(Default)]
pub struct Store {
    pub program: Program,
    pub mode: Mode,
    /// The sets to check, if grounding is for that.
    pub given: Option<Given>,
    /// The aggregates that are kept, if grounding is for a tableau.
    pub cardinalities: Option<Vec<Cardinality>>,
    pub warnings: Warnings,
    /// Of the rules that are being added.
    pub origin: Origin,
    pub tally: Tally,
    /// In [`Mode::Explaining`], where the ground rules came from.
    pub log: Log,
    /// In that mode: the predicate of `#edge`, whose rules are kept like those of the user's.
    pub edge: Option<Signature>,
    /// By signature, for all that were known when the step began; every predicate was.
    relations: Vec<Relation>,
    /// For `a`, an auxiliary atom that holds exactly when `a` does not.
    complements: FxHashMap<Atom, Atom>,
    pub stop: Arc<AtomicBool>,
    /// Grounding stops when the tally has counted more steps than this.
    pub step_limit: Option<u64>,
}

/// A ground atom, with what finds its entries in the store.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub symbol: Symbol,
    pub predicate: Signature,
    pub ordinal: usize,
}

impl Store {
    pub fn new(symbols: Symbols, mode: Mode, stop: Arc<AtomicBool>, tally: Tally) -> Self {
        let mut store = Self { mode, stop, tally, ..Self::default() };
        store.program.symbols = symbols;
        store
    }

    /// Makes room for new predicates, and lets the old ones grow again.
    pub fn begin_step(&mut self) {
        let symbols = &self.program.symbols;
        self.relations.resize_with(symbols.signatures().len(), Relation::default);
        for (relation, predicate) in self.relations.iter_mut().zip(symbols.signatures()) {
            (relation.is_complete, relation.is_auxiliary) = (false, is_auxiliary(predicate, symbols));
        }
    }

    /// Runs `work` on a simplifying store with the atoms of this one. Only the new symbols are kept.
    pub fn on_trial<T>(&mut self, work: impl FnOnce(&mut Store) -> T) -> T {
        let symbols = std::mem::take(&mut self.program.symbols);
        let mut trial =
            Self::new(symbols, Mode::Simplifying, self.stop.clone(), std::mem::take(&mut self.tally));
        trial.begin_step();
        for relation in &self.relations {
            for atom in relation.derived.iter().map(|&atom| trial.atom(atom)).collect::<Vec<_>>() {
                trial.derive(atom, relation.is_fact(atom.ordinal));
            }
        }
        let result = work(&mut trial);
        (self.program.symbols, self.tally) = (trial.program.symbols, trial.tally);
        result
    }

    pub fn swap_symbols(&mut self, other: &mut Store) {
        std::mem::swap(&mut self.program.symbols, &mut other.program.symbols);
    }

    /// Gives up the program, and frees all else but the warnings.
    pub fn take_program(&mut self) -> Program {
        (self.relations, self.complements) = Default::default();
        std::mem::take(&mut self.program)
    }

    /// Every loop whose length the input decides calls this in each round.
    #[inline]
    pub fn tick(&mut self) -> Result<(), GroundError> {
        if self.tally.step() { self.check_limits() } else { Ok(()) }
    }

    /// Begins work on the statement, or the part of one, at `span`.
    #[inline]
    pub fn enter(&mut self, span: Span) {
        self.origin = origin(span);
        self.tally.enter(span);
    }

    pub fn is_past_step_limit(&self) -> bool {
        self.step_limit.is_some_and(|limit| self.tally.clock() > limit)
    }

    #[cold]
    fn check_limits(&mut self) -> Result<(), GroundError> {
        self.tally.publish();
        if self.stop.load(Ordering::Relaxed) || self.is_past_step_limit() {
            return Err(GroundError::Stopped);
        }
        if self.program.is_nearly_full() {
            let error = Diagnostic::error("the ground program is larger than the limit on its size");
            let error = error.label(span(self.origin), "while grounding this");
            return Err(error.help("the limits are 2^28 atoms, as many rules, and 7 GiB of terms").into());
        }
        Ok(())
    }

    pub fn predicates(&self) -> impl ExactSizeIterator<Item = Signature> + use<> {
        self.program.symbols.signatures().take(self.relations.len())
    }

    #[inline]
    pub fn relation(&self, predicate: Signature) -> &Relation {
        &self.relations[predicate.index()]
    }

    #[inline]
    pub fn split(&mut self, predicate: Signature) -> (&mut Relation, &mut Symbols) {
        (&mut self.relations[predicate.index()], &mut self.program.symbols)
    }

    #[inline]
    pub fn instance(&self, predicate: Signature, symbol: Symbol) -> Instance {
        Instance { symbol, predicate, ordinal: self.program.symbols.ordinal(symbol) }
    }

    /// The same for an atom whose predicate is not at hand.
    pub fn atom(&self, symbol: Symbol) -> Instance {
        let Some((predicate, _)) = self.program.symbols.as_function(symbol) else {
            unreachable!("an atom is a function term")
        };
        self.instance(predicate, symbol)
    }

    /// The derived atom at a position of its relation.
    pub fn instance_at(&self, predicate: Signature, position: usize) -> Instance {
        self.instance(predicate, self.relation(predicate).derived[position])
    }

    #[inline]
    pub fn position(&self, atom: Instance) -> u32 {
        self.relation(atom.predicate).position(atom.ordinal)
    }

    #[inline]
    pub fn is_fact(&self, atom: Instance) -> bool {
        self.relation(atom.predicate).is_fact(atom.ordinal)
    }

    #[inline]
    pub fn is_false(&self, atom: Instance) -> bool {
        self.relation(atom.predicate).is_complete && self.position(atom) == NOWHERE
    }

    /// Whether the literal with this sign is known to hold.
    #[inline]
    pub fn is_certain(&self, sign: Sign, atom: Instance) -> bool {
        if sign == Sign::Negative { self.is_false(atom) } else { self.is_fact(atom) }
    }

    /// Adds a disjunction or a constraint that explanations pass over.
    pub fn add_device(&mut self, head: &[Atom], body: &[Literal]) {
        self.log.devices.extend((self.mode == Mode::Explaining).then(|| self.program.rules().len()));
        self.program.add_rule(HeadKind::Disjunction, head, body, self.origin);
    }

    /// Whether ground rules mention atoms of this predicate even when their truth is known.
    #[inline]
    pub fn keeps_known(&self, predicate: Signature) -> bool {
        self.mode != Mode::Simplifying
            && (!self.relation(predicate).is_auxiliary || self.edge == Some(predicate))
    }

    /// Whether atoms of this predicate may be true or false whatever rules there are.
    #[inline]
    fn is_free(&self, predicate: Signature) -> bool {
        self.mode == Mode::Classical && !self.relation(predicate).is_auxiliary
    }

    /// Notes that this step derives no more atoms of the predicate.
    pub fn complete(&mut self, predicate: Signature) {
        self.relations[predicate.index()].is_complete = !self.is_free(predicate);
    }

    /// Whether the program must have all supported models. A check needs only those that it is given.
    pub fn seeks_loops(&self) -> bool {
        self.mode == Mode::LoopPreserving && self.given.is_none()
    }

    /// Whether choices and aggregates are kept as [`Cardinality`] constraints, and not encoded.
    #[inline]
    pub fn is_for_tableau(&self) -> bool {
        self.cardinalities.is_some()
    }

    /// Notes that the atom can be derived, or that it is a fact.
    #[inline]
    pub fn derive(&mut self, atom: Instance, is_fact: bool) {
        let mut is_fact = is_fact && !self.is_free(atom.predicate);
        if let Some(given) = &mut self.given
            && !self.relations[atom.predicate.index()].is_auxiliary
            && !given.admits(atom, &mut is_fact)
        {
            return;
        }
        if is_fact
            && let Some(literal) = self.mentioned(atom)
            && !self.is_fact(atom)
            && !self.keeps_known(atom.predicate)
        {
            self.add_rule(literal.atom(), &[]);
        }
        self.relations[atom.predicate.index()].derive(atom.symbol, atom.ordinal, is_fact);
    }

    /// What stands for the atom in ground rules, if any mentions it.
    #[inline]
    pub fn mentioned(&self, atom: Instance) -> Option<Literal> {
        self.relation(atom.predicate).literal(atom.ordinal)
    }

    /// What stands for the atom in ground rules: a positive literal, unless it was given an [alias](Self::alias).
    #[inline]
    pub fn literal(&mut self, atom: Instance) -> Literal {
        self.mentioned(atom).unwrap_or_else(|| {
            let name = Some(atom.symbol).filter(|_| !self.relation(atom.predicate).is_auxiliary);
            let ground = self.program.add_atom(name);
            self.alias(atom, Some(ground.positive()));
            if self.is_free(atom.predicate) {
                self.derive(atom, false);
            } else if self.is_fact(atom) && !self.keeps_known(atom.predicate) {
                self.add_rule(ground, &[]);
            }
            ground.positive()
        })
    }

    /// Lets `literal` stand for an atom from now on. With `None` the next mention makes a new one.
    pub fn alias(&mut self, atom: Instance, literal: Option<Literal>) {
        self.relations[atom.predicate.index()].set_literal(atom.ordinal, literal);
    }

    /// `not literal`, which gives no support: for `not a` that is not `a`, but `not not a`.
    pub fn negation(&mut self, literal: Literal) -> Literal {
        if literal.is_positive() {
            return !literal;
        }
        let complement = self.complements.get(&literal.atom()).copied().unwrap_or_else(|| {
            let complement = self.program.add_atom(None);
            self.add_rule(complement, &[literal]);
            self.complements.insert(literal.atom(), complement);
            complement
        });
        complement.negative()
    }

    /// `not not literal`
    pub fn double_negation(&mut self, literal: Literal) -> Literal {
        if literal.is_positive() { self.negation(!literal) } else { literal }
    }

    pub fn add_rule(&mut self, head: Atom, body: &[Literal]) {
        self.program.add_rule(HeadKind::Disjunction, &[head], body, self.origin);
    }

    /// A literal that holds, and gives support, exactly when one of the conjunctions does.
    pub fn any_of<'b>(&mut self, bodies: impl Iterator<Item = &'b [Literal]> + Clone) -> Literal {
        let mut first_two = bodies.clone();
        if let (Some(&[only]), None) = (first_two.next(), first_two.next()) {
            return only;
        }
        let atom = self.program.add_atom(None);
        bodies.for_each(|body| self.add_rule(atom, body));
        atom.positive()
    }

    pub fn all_of(&mut self, literals: &[Literal]) -> Literal {
        self.any_of([literals].into_iter())
    }
}
