//! The state that lasts from one call of the grounder to the next: the derivable atoms and the ground program.
//!
//! Changes form transactions, which end with [`Store::commit`] or [`Store::rollback`]. Nearly all changes append, so a
//! rollback cuts the relations and the program back to their committed lengths. The journal only lists which relations have
//! grown, and the few changes to atoms that are older than the transaction.

use loopsat_program::{Atom, Checkpoint, HeadKind, Literal, Origin, Program, Signature, Symbol, Symbols};
use loopsat_syntax::ast::Sign;
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::error::GroundError;
use crate::job::Job;
use crate::meter::Meter;
use crate::mode::Mode;
use crate::relation::{Change, NOWHERE, Relation};
use crate::rule::{is_auxiliary, origin, span};
use crate::warnings::Warnings;

#[derive(Default)]
pub struct Store {
    pub program: Program,
    pub mode: Mode,
    pub job: Job,
    pub warnings: Warnings,
    pub meter: Meter,
    /// The place of the statement whose ground rules are being added.
    pub origin: Origin,
    /// One relation for each [registered](Self::register_signatures) signature.
    relations: Vec<Relation>,
    /// For an atom `a`, an auxiliary atom that holds exactly when `a` does not.
    complements: FxHashMap<Atom, Atom>,
    journal: Journal,
    /// The number of relations at the last commit.
    committed_relations: usize,
}

/// What the current transaction has changed.
#[derive(Default)]
struct Journal {
    /// The predicates that have new atoms.
    grown: Vec<Signature>,
    /// The older atoms that have become facts.
    promoted: Vec<Instance>,
    /// The atoms that got a ground atom which a rollback cannot find among the new named atoms of the program.
    linked: Vec<Instance>,
}

/// A ground atom, with the keys of its entries in the store.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub symbol: Symbol,
    pub predicate: Signature,
    pub ordinal: usize,
}

/// Relations and transactions.
impl Store {
    pub fn new(symbols: Symbols, mode: Mode, meter: Meter) -> Self {
        let mut store = Self { mode, meter, ..Self::default() };
        store.program.symbols = symbols;
        store
    }

    /// Gives each new signature an empty relation.
    pub fn register_signatures(&mut self) {
        let symbols = &self.program.symbols;
        let new = signatures_from(self.relations.len(), symbols);
        self.relations.extend(new.map(|predicate| Relation::new(is_auxiliary(predicate, symbols))));
    }

    /// The number of signatures that are older than this transaction.
    pub fn committed_signatures(&self) -> usize {
        self.committed_relations
    }

    /// The predicates that have got new atoms in this transaction, in ascending order.
    pub fn grown_predicates(&mut self) -> Vec<Signature> {
        self.journal.grown.sort_unstable();
        self.journal.grown.clone()
    }

    /// Ends the transaction, and appends its new facts to the program unless a ground atom stands for them.
    pub fn commit(&mut self) {
        let Journal { mut grown, promoted, .. } = std::mem::take(&mut self.journal);
        let Program { symbols, facts, .. } = &mut self.program;
        grown.sort_unstable();
        for predicate in grown {
            self.relations[predicate.index()].commit(symbols, facts);
        }
        for atom in promoted {
            self.relations[atom.predicate.index()].commit_fact(atom.symbol, atom.ordinal, facts);
        }
        self.committed_relations = self.relations.len();
    }

    /// Undoes the transaction, at whose start `checkpoint` was taken.
    pub fn rollback(&mut self, checkpoint: Checkpoint) {
        let (Journal { grown, promoted, mut linked }, mark) =
            (std::mem::take(&mut self.journal), checkpoint.mark());
        let new_atoms = (mark.atoms..self.program.atoms().len()).map(Atom::new);
        linked.extend(new_atoms.filter_map(|atom| self.instance_of(atom)));
        for atom in linked {
            if let Some(literal) = self.mentioned(atom) {
                self.program.set_name(literal.atom(), None);
            }
            self.alias(atom, None);
        }
        promoted.into_iter().for_each(|atom| self.relations[atom.predicate.index()].demote(atom.ordinal));
        for predicate in grown {
            self.relations[predicate.index()].rollback(&self.program.symbols);
        }
        self.free_auxiliary_relations(None);
        self.complements.retain(|_, complement| complement.index() < mark.atoms);
        self.job.truncate(mark.atoms, mark.rules);
        self.program.truncate(checkpoint);
    }

    /// Frees the relations of this transaction's auxiliary predicates, except for `kept`. No later rule can mention them.
    pub fn free_auxiliary_relations(&mut self, kept: Option<Signature>) {
        for (index, relation) in self.relations.iter_mut().enumerate().skip(self.committed_relations) {
            if relation.is_auxiliary && kept.is_none_or(|kept| kept.index() != index) {
                *relation = Relation::new(true);
            }
        }
    }

    /// Runs `work` on a simplifying store that has the atoms of this one. Only the symbols that it creates are kept.
    pub fn on_copy<T>(&mut self, work: impl FnOnce(&mut Store) -> T) -> T {
        let symbols = std::mem::take(&mut self.program.symbols);
        let mut copy = Self::new(symbols, Mode::Simplifying, std::mem::take(&mut self.meter));
        copy.register_signatures();
        for relation in &self.relations {
            for atom in relation.atoms() {
                let atom = copy.atom(atom);
                copy.derive(atom, relation.is_fact(atom.ordinal));
            }
        }
        let result = work(&mut copy);
        (self.program.symbols, self.meter) = (copy.program.symbols, copy.meter);
        result
    }

    pub fn swap_symbols(&mut self, other: &mut Store) {
        std::mem::swap(&mut self.program.symbols, &mut other.program.symbols);
    }

    /// Moves the program out, and frees the relations.
    pub fn take_program(&mut self) -> Program {
        (self.relations, self.complements, self.committed_relations) = Default::default();
        std::mem::take(&mut self.program)
    }

    /// Counts one unit of work. Every loop whose length depends on the input calls this in each round.
    #[inline]
    pub fn tick(&mut self) -> Result<(), GroundError> {
        if self.meter.step() { self.check_limits() } else { Ok(()) }
    }

    /// Begins work on the statement, or the part of a statement, at `span`.
    #[inline]
    pub fn enter(&mut self, span: Span) {
        self.origin = origin(span);
        self.meter.enter(span);
    }

    #[cold]
    fn check_limits(&mut self) -> Result<(), GroundError> {
        self.meter.publish();
        if self.meter.must_stop() {
            return Err(GroundError::Stopped);
        }
        if self.program.is_nearly_full() {
            let error = Diagnostic::error("the ground program is larger than the limit on its size");
            let error = error.label(span(self.origin), "while grounding this");
            return Err(error.help("the limits are 2^28 atoms, as many rules, and 7 GiB of terms").into());
        }
        Ok(())
    }

    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    #[inline]
    pub fn relation(&self, predicate: Signature) -> &Relation {
        &self.relations[predicate.index()]
    }

    #[inline]
    pub fn split(&mut self, predicate: Signature) -> (&mut Relation, &mut Symbols) {
        (&mut self.relations[predicate.index()], &mut self.program.symbols)
    }

    /// Says whether the current call may still derive atoms of the predicate.
    pub fn set_complete(&mut self, predicate: Signature, is_complete: bool) {
        self.relations[predicate.index()].is_complete = is_complete && !self.is_free(predicate);
    }
}

/// The signatures from number `first` on.
pub fn signatures_from(first: usize, symbols: &Symbols) -> impl Iterator<Item = Signature> + use<> {
    (first..symbols.signatures().len()).map(Signature::new)
}

/// What is known about single atoms.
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
    fn is_free(&self, predicate: Signature) -> bool {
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

/// Auxiliary atoms and their rules.
impl Store {
    pub fn add_rule(&mut self, head: Atom, body: &[Literal]) {
        self.program.add_rule(HeadKind::Disjunction, &[head], body, self.origin);
    }

    /// Adds a disjunction or a constraint that is part of an encoding, and that explanations should skip.
    pub fn add_encoding_rule(&mut self, head: &[Atom], body: &[Literal]) {
        if let Job::Explain(provenance) = &mut self.job {
            provenance.add_encoding_rule(self.program.rules().len());
        }
        self.program.add_rule(HeadKind::Disjunction, head, body, self.origin);
    }

    /// A literal for `not literal`. For `not a` that is `not not a` rather than `a`, because it must give no support.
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

    /// A literal for `not not literal`.
    pub fn double_negation(&mut self, literal: Literal) -> Literal {
        if literal.is_positive() { self.negation(!literal) } else { literal }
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
