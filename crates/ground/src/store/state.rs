//! The state that lasts from one call of the grounder to the next: the derivable atoms and the ground program.
//!
//! Changes form transactions, which end with [`Store::commit`] or [`Store::rollback`]. Nearly all changes append, so a
//! rollback cuts the relations and the program back to their committed lengths. The journal only lists which relations have
//! grown, and the few changes to atoms that are older than the transaction.

use loopsat_program::{Atom, Checkpoint, Origin, Program, Signature, Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::conditions::Conditions;
use crate::error::GroundError;
use crate::job::Job;
use crate::meter::Meter;
use crate::mode::Mode;
use crate::relation::Relation;
use crate::rule::{is_auxiliary, origin, span};
use crate::warnings::Warnings;

#[derive(Default)]
pub struct Store {
    pub program: Program,
    pub mode: Mode,
    /// Whether each new fact gets a ground atom and a rule.
    pub numbers_facts: bool,
    /// Whether an atom of `#external` gets a ground atom as soon as it is declared.
    pub numbers_early: bool,
    pub job: Job,
    pub warnings: Warnings,
    pub meter: Meter,
    /// The place of the statement whose ground rules are being added.
    pub origin: Origin,
    /// One relation for each [registered](Self::register_signatures) signature.
    pub(super) relations: Vec<Relation>,
    /// For an atom `a`, an auxiliary atom that holds exactly when `a` does not.
    pub(super) complements: FxHashMap<Atom, Atom>,
    pub(super) conditions: Conditions,
    pub(super) journal: Journal,
    /// The number of relations at the last commit.
    committed_relations: usize,
}

/// What the current transaction has changed.
#[derive(Default)]
pub(super) struct Journal {
    /// The predicates that have new atoms.
    pub(super) grown: Vec<Signature>,
    /// The older atoms that have become facts.
    pub(super) promoted: Vec<Instance>,
    /// The atoms that got a ground atom which a rollback cannot find among the new named atoms of the program.
    pub(super) linked: Vec<Instance>,
}

/// A ground atom, with the keys of its entries in the store.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub symbol: Symbol,
    pub predicate: Signature,
    pub ordinal: usize,
}

impl Store {
    pub fn new(symbols: Symbols, mode: Mode, meter: Meter) -> Self {
        let mut store = Self { mode, meter, ..Self::default() };
        store.program.symbols = symbols;
        store
    }

    /// Gives each new signature an empty relation.
    pub fn register_signatures(&mut self) {
        let symbols = &self.program.symbols;
        let new = (self.relations.len()..symbols.signatures().len()).map(Signature::new);
        self.relations.extend(new.map(|predicate| Relation::new(is_auxiliary(predicate, symbols))));
    }

    /// The number of signatures that are older than this transaction.
    pub fn committed_signatures(&self) -> usize {
        self.committed_relations
    }

    /// The predicates that have got new atoms in this transaction, in ascending order.
    pub fn grown_predicates(&mut self) -> Vec<Signature> {
        self.journal.grown.sort();
        self.journal.grown.clone()
    }

    /// Ends the transaction, and appends its new facts to the program unless a ground atom stands for them.
    pub fn commit(&mut self) {
        let Journal { mut grown, promoted, .. } = std::mem::take(&mut self.journal);
        let Program { symbols, facts, .. } = &mut self.program;
        grown.sort();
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
        self.conditions = Conditions::default();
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

    /// Frees the relation of an auxiliary predicate that no later call uses.
    pub fn free_relation(&mut self, predicate: Signature) {
        self.relations[predicate.index()] = Relation::new(true);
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
