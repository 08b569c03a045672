//! Symbolic atoms: looking up what has been derived, and adding atoms from outside.

use loopsat_program::{Atom, Signature, Symbol};

use super::state::Grounder;
use crate::mode::Mode;
use crate::rule::{Directives, is_auxiliary, origin};
use crate::store::Instance;

/// An atom that the rules of later ground calls can match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymbolicAtom {
    /// Its name.
    pub symbol: Symbol,
    /// Its atom in the ground program. An atom that no ground rule mentions has none: it is true if it is a fact, and
    /// false otherwise.
    pub atom: Option<Atom>,
    /// Whether grounding has found it to be true.
    pub is_fact: bool,
}

impl Grounder {
    /// The predicates that occur in a head or in `#defined`, or that have a declared atom, in ascending order.
    pub fn signatures(&self) -> Vec<Signature> {
        let mut signatures = Vec::from_iter(self.predicates.defined.iter().copied());
        signatures.sort_unstable();
        signatures
    }

    /// The predicates that were not defined when the body of a grounded rule had them.
    pub fn undefined_signatures(&self) -> impl Iterator<Item = Signature> {
        self.predicates.undefined.iter().copied()
    }

    /// The number of symbolic atoms.
    pub fn atom_count(&self) -> usize {
        let relations =
            self.predicates.defined.iter().filter_map(|of| self.store.relations().get(of.index()));
        relations.filter(|relation| !relation.is_auxiliary).map(|relation| relation.atom_count()).sum()
    }

    /// The symbolic atoms of a predicate, in the order of their derivation.
    pub fn atoms_of(&self, predicate: Signature) -> impl Iterator<Item = SymbolicAtom> {
        let relation =
            self.store.relations().get(predicate.index()).filter(|relation| !relation.is_auxiliary);
        relation.into_iter().flat_map(|relation| relation.atoms()).filter_map(|symbol| self.lookup(symbol))
    }

    /// The symbolic atom with this name.
    pub fn lookup(&self, symbol: Symbol) -> Option<SymbolicAtom> {
        let store = &self.store;
        let instance = store.try_atom(symbol).filter(|&instance| store.is_derived(instance))?;
        let atom = store.mentioned(instance).map(|literal| literal.atom());
        Some(SymbolicAtom { symbol, atom, is_fact: store.is_fact(instance) })
    }

    /// The ground atom with this name, which is created if there is none. Later ground calls can match it.
    ///
    /// For a fact, the result is a true atom. It is `None` if the symbol is not a function term with a name.
    pub fn declare(&mut self, symbol: Symbol) -> Option<Atom> {
        self.forget_before_declaring();
        self.declare_in_transaction(symbol)
    }

    pub(super) fn declare_in_transaction(&mut self, symbol: Symbol) -> Option<Atom> {
        let instance = self.register(symbol)?;
        self.store.derive(instance, false);
        Some(self.store.literal(instance).atom())
    }

    /// Names an unnamed atom of the ground program, or with `None` adds a fact. Later ground calls can match it.
    ///
    /// Returns false and changes nothing if the symbol is not an atom, is a fact already, or names another ground atom, or
    /// if `atom` has another name.
    pub fn adopt(&mut self, symbol: Symbol, atom: Option<Atom>) -> bool {
        self.forget_before_declaring();
        let Some(instance) = self.register(symbol) else { return false };
        let store = &mut self.store;
        match (atom, store.mentioned(instance)) {
            (Some(atom), Some(known)) if known == atom.positive() => store.derive(instance, false),
            (_, Some(_)) => return false,
            _ if store.is_fact(instance) => return false,
            (Some(atom), None) if store.program.name(atom).is_some() => return false,
            (Some(atom), None) => {
                store.link(instance, atom);
                store.derive(instance, false);
            }
            (None, None) if store.mode == Mode::Simplifying => store.derive(instance, true),
            (None, None) => {
                let ground = store.literal(instance).atom();
                store.add_rule(ground, &[]);
                store.derive(instance, true);
            }
        }
        true
    }

    /// Tells the grounder which atoms of finished steps have the same value in every model, now and in all later steps.
    ///
    /// True atoms become facts. Later calls make no instances with a false one, and its name is free for a new atom. It must
    /// not be called in a transaction.
    pub fn simplify(&mut self, value: impl FnMut(Atom) -> Option<bool>) {
        if self.store.mode == Mode::Simplifying {
            self.finish_transaction(&Directives::default());
            self.forget_before_declaring();
            self.cleanup.apply_values(value, &mut self.store);
            self.finish_transaction(&Directives::default());
        }
    }

    /// In a transaction: the value of an atom of a finished step, if that is known and no later step may define the atom.
    pub fn settled_value(&self, atom: Atom) -> Option<bool> {
        self.cleanup.value(atom).filter(|_| !self.store.program.externals.is_definable(atom))
    }

    /// Runs the cleanup that is due after the end of a step. In a transaction it has run already, and does nothing.
    fn forget_before_declaring(&mut self) {
        self.cleanup.run(self.incmode.directive.map(origin), &mut self.store);
    }

    fn register(&mut self, symbol: Symbol) -> Option<Instance> {
        let symbols = &self.store.program.symbols;
        let (predicate, _) = symbols.as_function(symbol)?;
        if symbols.name(predicate).is_empty() || is_auxiliary(predicate, symbols) {
            return None;
        }
        self.predicates.defined.insert(predicate);
        self.store.register_signatures();
        Some(self.store.instance(predicate, symbol))
    }
}
