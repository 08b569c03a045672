//! Grounding for a check of given sets of atoms.
//!
//! A set can only violate an instance whose positive body it has, or get support from one. So no variable needs to range over
//! all terms: it is enough that the atoms of the sets count as derived. For a stable model that adds nothing.
//!
//! A set that has an underivable atom, or lacks a fact, is no stable model. Evaluation from there might never end, so it
//! becomes *confined*: it derives no atom that is in none of the sets. An atom is a fact only if all of them have it, so that
//! whatever is simplified by a fact is right for each.

use loopsat_program::{Cardinality, Signature, Symbol, Symbols};
use loopsat_syntax::Span;
use rustc_hash::FxHashSet;

use crate::relation::NOWHERE;
use crate::schedule::Group;
use crate::store::{Instance, Store};

/// What the text says, though the ground program for a check or a tableau may have no instance of it.
#[derive(Debug, Default)]
pub struct Outline {
    /// The head predicates of the rules with variables, and where those stand.
    pub heads: Vec<(Signature, Span)>,
    /// Whether there is a `#show` with a term.
    pub shows_terms: bool,
    /// For a tableau: the choices and the aggregates.
    pub cardinalities: Vec<Cardinality>,
}

/// The atoms of the sets.
#[derive(Clone, Debug, Default)]
pub struct Given {
    /// By predicate and ordinal: the atom, and how many sets have it.
    atoms: Vec<Vec<(Symbol, usize)>>,
    sets: usize,
    infers_hidden: bool,
    /// The predicates about which the sets say all, unless that is each.
    listed: Option<FxHashSet<Signature>>,
    is_confined: bool,
}

impl Given {
    /// No set has a term twice. With `infers_hidden`, the sets are silent on the atoms that `#show` hides.
    pub fn new(symbols: &Symbols, sets: &[Vec<Symbol>], infers_hidden: bool) -> Self {
        let mut atoms = vec![Vec::new(); symbols.signatures().len()];
        for &atom in sets.iter().flatten() {
            let Some((predicate, _)) = symbols.as_function(atom) else { continue };
            let (of_predicate, ordinal) = (&mut atoms[predicate.index()], symbols.ordinal(atom));
            of_predicate.resize(of_predicate.len().max(ordinal + 1), (atom, 0));
            of_predicate[ordinal] = (atom, of_predicate[ordinal].1 + 1);
        }
        Self { atoms, sets: sets.len(), infers_hidden, ..Self::default() }
    }

    pub fn show_only(&mut self, predicates: &[Signature]) {
        self.listed = self.infers_hidden.then(|| predicates.iter().copied().collect());
    }

    fn of(&self, predicate: Signature) -> &[(Symbol, usize)] {
        self.atoms.get(predicate.index()).map_or(&[], Vec::as_slice)
    }

    /// Whether a rule may derive an atom of the user's. `is_fact` is turned off unless it may be one.
    pub fn admits(&mut self, atom: Instance, is_fact: &mut bool) -> bool {
        if self.listed.as_ref().is_some_and(|listed| !listed.contains(&atom.predicate)) {
            return true;
        }
        let sets = self.of(atom.predicate).get(atom.ordinal).map_or(0, |&(_, sets)| sets);
        self.is_confined |= sets < self.sets && std::mem::take(is_fact);
        sets > 0 || !self.is_confined
    }
}

/// Derives the given atoms of `group` that its rules have not, and returns them.
pub fn derive_given(group: Group, store: &mut Store) -> Vec<Instance> {
    let Some(given) = &store.given else { return Vec::new() };
    let mut missing = Vec::new();
    for predicate in group.predicates() {
        let atoms = given.of(predicate).iter().filter(|&&(_, sets)| sets > 0);
        let atoms = atoms.map(|&(atom, _)| store.instance(predicate, atom));
        missing.extend(atoms.filter(|&atom| store.position(atom) == NOWHERE));
    }
    store.given.iter_mut().for_each(|given| given.is_confined |= !missing.is_empty());
    missing.iter().for_each(|&atom| store.derive(atom, false));
    missing
}
