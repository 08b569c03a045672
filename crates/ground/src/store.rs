//! The state of grounding: what can be derived so far, and the ground program that grows beside it.

use std::sync::atomic::{AtomicBool, Ordering};

use loopsat_program::{Atom, HeadKind, Literal, Origin, Program, Signature, Symbol, Symbols};
use loopsat_syntax::Diagnostic;
use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashMap;

use crate::relation::{NOWHERE, Relation};
use crate::rule::is_auxiliary;
use crate::{GroundError, Mode, Warnings};

pub struct Store<'a> {
    pub program: Program,
    pub mode: Mode,
    pub warnings: &'a mut Warnings,
    /// Of the rules that are being added.
    pub origin: Origin,
    /// By signature, for all that were known when grounding began; every predicate was.
    relations: Vec<Relation>,
    /// For `a`, an auxiliary atom that holds exactly when `a` does not.
    complements: FxHashMap<Atom, Atom>,
    stop: &'a AtomicBool,
    ticks: u32,
}

/// A ground atom, with what finds its entries in the store.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub symbol: Symbol,
    pub predicate: Signature,
    ordinal: usize,
}

impl<'a> Store<'a> {
    pub fn new(symbols: Symbols, mode: Mode, stop: &'a AtomicBool, warnings: &'a mut Warnings) -> Self {
        let relation = |signature| {
            let mut relation = Relation::default();
            relation.is_auxiliary = is_auxiliary(signature, &symbols);
            relation
        };
        let relations = symbols.signatures().map(relation).collect();
        let mut program = Program::default();
        program.symbols = symbols;
        let (origin, complements) = Default::default();
        Self { program, mode, warnings, origin, relations, complements, stop, ticks: 0 }
    }

    /// Every loop whose length the input decides calls this in each round.
    #[inline]
    pub fn tick(&mut self) -> Result<(), GroundError> {
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks.is_multiple_of(1024) { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    fn check_limits(&self) -> Result<(), GroundError> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(GroundError::Stopped);
        }
        if self.program.is_nearly_full() {
            let span = loopsat_syntax::Span { start: self.origin.start, end: self.origin.end };
            let error = Diagnostic::error("the ground program is larger than the limit on its size");
            return Err(error.label(span, "while grounding this").into());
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

    /// Whether ground rules mention atoms of this predicate even when their truth is known.
    #[inline]
    pub fn keeps_known(&self, predicate: Signature) -> bool {
        self.mode == Mode::LoopPreserving && !self.relation(predicate).is_auxiliary
    }

    /// Notes that the atom can be derived, or that it is a fact.
    #[inline]
    pub fn derive(&mut self, atom: Instance, is_fact: bool) {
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
            self.alias(atom, ground.positive());
            if self.is_fact(atom) && !self.keeps_known(atom.predicate) {
                self.add_rule(ground, &[]);
            }
            ground.positive()
        })
    }

    /// Lets `literal` stand for an atom that nothing has mentioned yet.
    pub fn alias(&mut self, atom: Instance, literal: Literal) {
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
