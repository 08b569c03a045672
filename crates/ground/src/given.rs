//! Grounding for a check of given sets of atoms.
//!
//! A set can only violate an instance whose positive body it has, or get support from one. So no variable needs to range over
//! all terms: it is enough that the atoms of the sets count as derived. For a stable model that adds nothing.
//!
//! A set that has an underivable atom, or lacks a fact, is no stable model. Evaluation from there might never end, so it
//! becomes *confined*: it derives no atom that is in none of the sets. An atom is a fact only if all of them have it, so that
//! whatever is simplified by a fact is right for each.
//!
//! The whole ground program may be far larger than the sets: a tour of n towns has n atoms, but n² can be chosen and their
//! pairs make n³ constraints. Past a budget, grounding therefore starts again and is *narrow*: it is confined from the
//! start, and chooses only atoms of the sets. The verdicts are the same, since an instance whose positive body fails in a
//! set is neither violated there nor in its reduct. Only the reasons are poorer, because they cannot cite such instances.

use loopsat_program::{Cardinality, Signature, Symbol, Symbols};
use loopsat_syntax::Span;
use loopsat_syntax::ast::Sign;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::relation::NOWHERE;
use crate::rule::{AtomTerm, Goal, Head, Rule, Rules, auxiliary_predicate, renamed};
use crate::schedule::Group;
use crate::store::{Instance, Store};

/// The whole ground program may take this many steps of joins, a fraction of a second, and this many more for each
/// given atom and each rule.
const BUDGET: u64 = 1 << 20;
const BUDGET_PER_ITEM: u64 = 32;

/// What the text says, though the ground program for a check or a tableau may have no instance of it.
#[derive(Debug, Default)]
pub struct Outline {
    /// The head predicates of the rules with variables, and where those stand.
    pub heads: Vec<(Signature, Span)>,
    /// Whether the grounding for a check has left out the instances that need an atom outside the sets.
    pub is_narrow: bool,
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
    pub is_narrow: bool,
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

    pub fn narrow(&mut self) {
        (self.is_narrow, self.is_confined) = (true, true);
    }

    /// The steps that grounding so many rules may take before it becomes narrow, unless it is already.
    pub fn budget(&self, rules: usize) -> Option<u64> {
        let items = rules + self.atoms.iter().map(Vec::len).sum::<usize>();
        (!self.is_narrow).then_some(BUDGET + BUDGET_PER_ITEM * items as u64)
    }

    fn is_listed(&self, predicate: Signature) -> bool {
        self.listed.as_ref().is_none_or(|listed| listed.contains(&predicate))
    }

    /// The atoms of `predicate` that some set has.
    fn members(&self, predicate: Signature) -> impl Iterator<Item = Symbol> {
        self.of(predicate).iter().filter(|&&(_, sets)| sets > 0).map(|&(atom, _)| atom)
    }

    fn of(&self, predicate: Signature) -> &[(Symbol, usize)] {
        self.atoms.get(predicate.index()).map_or(&[], Vec::as_slice)
    }

    /// Whether a rule may derive an atom of the user's. `is_fact` is turned off unless it may be one.
    pub fn admits(&mut self, atom: Instance, is_fact: &mut bool) -> bool {
        if !self.is_listed(atom.predicate) {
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
        let atoms = given.members(predicate).map(|atom| store.instance(predicate, atom));
        missing.extend(atoms.filter(|&atom| store.position(atom) == NOWHERE));
    }
    store.given.iter_mut().for_each(|given| given.is_confined |= !missing.is_empty());
    missing.iter().for_each(|&atom| store.derive(atom, false));
    missing
}

/// In a narrow grounding: lets each choice rule with variables range over the given atoms of its head only.
///
/// Its body gets the head's arguments under an auxiliary predicate, whose facts are copies of the given atoms.
pub fn restrict_choices(rules: &mut Rules, store: &mut Store) {
    let Some(given) = store.given.as_ref().filter(|given| given.is_narrow) else { return };
    let (symbols, mut copies) = (&mut store.program.symbols, FxHashMap::default());
    for rule in std::mem::take(&mut rules.rules) {
        let (Head::Choice(atoms), false) = (&rule.head, rule.is_kept_as_written) else {
            rules.rules.push(rule);
            continue;
        };
        for atom in atoms {
            let mut body = rule.body.clone();
            if given.is_listed(atom.predicate) && atom.arguments.iter().all(|term| term.is_matchable(symbols))
            {
                let predicate = *copies.entry(atom.predicate).or_insert_with(|| {
                    let copy = auxiliary_predicate(atom.arguments.len(), symbols);
                    rules
                        .facts
                        .extend(given.members(atom.predicate).map(|member| renamed(member, copy, symbols)));
                    copy
                });
                body.push(Goal::Atom(Sign::Positive, AtomTerm { predicate, ..atom.clone() }));
            }
            rules.rules.push(Rule { head: Head::Choice(vec![atom.clone()]), body, notes: None, ..rule });
        }
    }
}
