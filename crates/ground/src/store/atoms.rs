//! What the store knows about single atoms, and the ground atoms that stand for them.

use loopsat_program::{Atom, Literal, Signature, Symbol};
use loopsat_syntax::ast::Sign;

use super::state::{Instance, Store};
use crate::job::Job;
use crate::mode::Mode;
use crate::relation::{Change, NOWHERE};

impl Store {
    #[inline]
    pub fn instance(&self, predicate: Signature, symbol: Symbol) -> Instance {
        Instance { symbol, predicate, ordinal: self.program.symbols.ordinal(symbol) }
    }

    /// The instance for a symbol that is known to be an atom of a registered predicate.
    pub fn atom(&self, symbol: Symbol) -> Instance {
        let Some((predicate, _)) = self.program.symbols.as_function(symbol) else {
            unreachable!("an atom is a function term")
        };
        self.instance(predicate, symbol)
    }

    /// The instance for any symbol, if it is an atom of a registered predicate.
    pub fn try_atom(&self, symbol: Symbol) -> Option<Instance> {
        let (predicate, _) = self.program.symbols.as_function(symbol)?;
        (predicate.index() < self.relations.len()).then(|| self.instance(predicate, symbol))
    }

    /// The instance for which a named ground atom stands.
    pub fn instance_of(&self, atom: Atom) -> Option<Instance> {
        let instance = self.try_atom(self.program.name(atom)?)?;
        (self.mentioned(instance) == Some(atom.positive())).then_some(instance)
    }

    /// The atom at a position of its relation.
    pub fn instance_at(&self, predicate: Signature, position: usize) -> Instance {
        self.instance(predicate, self.relation(predicate).derived[position])
    }

    #[inline]
    pub fn position(&self, atom: Instance) -> u32 {
        self.relation(atom.predicate).position(atom.ordinal)
    }

    #[inline]
    pub fn is_derived(&self, atom: Instance) -> bool {
        self.position(atom) != NOWHERE
    }

    #[inline]
    pub fn is_fact(&self, atom: Instance) -> bool {
        self.relation(atom.predicate).is_fact(atom.ordinal)
    }

    /// Whether the atom was a fact before this transaction.
    #[inline]
    pub fn is_old_fact(&self, atom: Instance) -> bool {
        self.relation(atom.predicate).is_old_fact(atom.ordinal)
    }

    #[inline]
    pub fn is_false(&self, atom: Instance) -> bool {
        self.relation(atom.predicate).is_complete && !self.is_derived(atom)
    }

    /// Whether the literal with this sign is known to hold.
    #[inline]
    pub fn is_certain(&self, sign: Sign, atom: Instance) -> bool {
        if sign == Sign::Negative { self.is_false(atom) } else { self.is_fact(atom) }
    }

    /// Whether ground rules mention the atoms of this predicate even when their truth is known.
    #[inline]
    pub fn keeps_known(&self, predicate: Signature) -> bool {
        self.mode != Mode::Simplifying && !self.relation(predicate).is_always_simplified
    }

    /// Whether atoms of this predicate may be true without a rule that derives them.
    #[inline]
    pub(super) fn is_free(&self, predicate: Signature) -> bool {
        self.mode == Mode::Classical && !self.relation(predicate).is_auxiliary
    }

    /// Whether the ground program must have all supported models. A check needs only those among its candidates.
    pub fn needs_all_loops(&self) -> bool {
        self.mode == Mode::LoopPreserving && self.job.candidates().is_none()
    }

    /// Records that the atom can be derived, or that it is a fact.
    #[inline]
    pub fn derive(&mut self, atom: Instance, is_fact: bool) {
        let mut is_fact = is_fact && !self.is_free(atom.predicate);
        if let Job::Check(candidates) = &mut self.job
            && !self.relations[atom.predicate.index()].is_auxiliary
            && !candidates.admits(atom.predicate, atom.ordinal, &mut is_fact)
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
        self.insert(atom, is_fact);
        if self.numbers_facts && is_fact && !self.relation(atom.predicate).is_auxiliary {
            self.literal(atom);
        }
    }

    /// Gives a ground atom to an atom of the user's that has just been declared.
    pub fn number_declared(&mut self, atom: Instance) {
        if !self.relation(atom.predicate).is_auxiliary && !self.is_fact(atom) {
            self.literal(atom);
        }
    }

    /// Puts the atom into its relation. Unlike [`derive`](Self::derive), it adds no rule for a new fact.
    #[inline]
    pub fn insert(&mut self, atom: Instance, is_fact: bool) {
        match self.relations[atom.predicate.index()].insert(atom.symbol, atom.ordinal, is_fact) {
            Change::Unrecorded => {}
            Change::FirstNewAtom => self.journal.grown.push(atom.predicate),
            Change::OldAtomIsFact => self.journal.promoted.push(atom),
        }
    }

    /// Takes an atom that is false for good out of its relation. This is not allowed during a transaction.
    pub fn remove(&mut self, atom: Instance) {
        self.relations[atom.predicate.index()].remove(atom.ordinal, &self.program.symbols);
    }

    /// The literal that stands for the atom in ground rules, if any rule mentions it.
    #[inline]
    pub fn mentioned(&self, atom: Instance) -> Option<Literal> {
        self.relation(atom.predicate).literal(atom.ordinal)
    }

    /// The literal that stands for the atom in ground rules. It is positive unless the atom has an [alias](Self::alias).
    #[inline]
    pub fn literal(&mut self, atom: Instance) -> Literal {
        self.mentioned(atom).unwrap_or_else(|| self.add_atom(atom).positive())
    }

    fn add_atom(&mut self, atom: Instance) -> Atom {
        // An old fact is in `Program::facts` already, and no name may occur twice in a program.
        let is_listed = self.is_old_fact(atom);
        let has_name = !is_listed && !self.relation(atom.predicate).is_auxiliary;
        let ground = self.program.add_atom(has_name.then_some(atom.symbol));
        self.alias(atom, Some(ground.positive()));
        if is_listed {
            self.journal.linked.push(atom);
            self.add_rule(ground, &[]);
        } else if self.is_free(atom.predicate) {
            self.derive(atom, false);
        } else if self.is_fact(atom) && !self.keeps_known(atom.predicate) {
            self.add_rule(ground, &[]);
        }
        ground
    }

    /// Makes `literal` stand for the atom from now on. With `None`, the next mention creates a new ground atom.
    pub fn alias(&mut self, atom: Instance, literal: Option<Literal>) {
        self.relations[atom.predicate.index()].set_literal(atom.ordinal, literal);
    }

    /// Gives an unnamed ground atom the name of `atom`, which no ground atom stands for yet.
    pub fn link(&mut self, atom: Instance, ground: Atom) {
        self.program.set_name(ground, Some(atom.symbol));
        self.alias(atom, Some(ground.positive()));
        self.journal.linked.push(atom);
    }
}
