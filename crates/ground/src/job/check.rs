//! The candidate sets of a check, and how they limit grounding.
//!
//! A set can violate an instance, or get support from it, only if it contains the positive body. So no variable has to
//! range over all terms: it is enough to treat the atoms of the sets as derived. For a stable model that adds nothing.
//!
//! A set that contains an underivable atom, or lacks a fact, is not a stable model. Evaluation that starts from such a set
//! might never end, so from then on it is *confined*: it derives only atoms that are in some set. An atom is a fact only if
//! every set contains it, which makes simplification by facts correct for each set.
//!
//! The whole ground program may be far larger than the sets. A tour of n towns has n atoms, but n² atoms can be chosen, and
//! their pairs give n³ constraints. When a budget is used up, grounding therefore starts again and is *restricted*: it is
//! confined from the start, and choice rules range only over the atoms of the sets. The verdicts stay the same, because an
//! instance whose positive body is false in a set is neither violated by it nor part of its reduct. The only loss is that
//! the reasons for a verdict cannot cite such instances.

use loopsat_program::{Signature, Symbol, Symbols};
use rustc_hash::FxHashSet;

/// The number of join steps that an unrestricted grounding may take. It amounts to a fraction of a second.
const BUDGET: u64 = 1 << 20;
/// The further steps that it may take for each candidate atom and each rule.
const BUDGET_PER_ITEM: u64 = 32;

#[derive(Clone, Debug, Default)]
pub struct CandidateSets {
    /// By predicate and ordinal: the atom, and the number of sets that contain it.
    atoms: Vec<Vec<(Symbol, usize)>>,
    sets: usize,
    infers_hidden: bool,
    /// The predicates whose atoms the sets list. `None` stands for all predicates.
    listed: Option<FxHashSet<Signature>>,
    is_confined: bool,
    is_restricted: bool,
}

impl CandidateSets {
    /// No set may contain a term twice. With `infers_hidden` the sets list only the atoms that `#show` shows.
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

    pub fn confine(&mut self) {
        self.is_confined = true;
    }

    pub fn restrict(&mut self) {
        (self.is_restricted, self.is_confined) = (true, true);
    }

    pub fn is_restricted(&self) -> bool {
        self.is_restricted
    }

    /// The join steps that grounding this many rules may take. A restricted grounding has no limit.
    pub fn budget(&self, rules: usize) -> Option<u64> {
        let items = rules + self.atoms.iter().map(Vec::len).sum::<usize>();
        (!self.is_restricted).then_some(BUDGET + BUDGET_PER_ITEM * items as u64)
    }

    pub fn is_listed(&self, predicate: Signature) -> bool {
        self.listed.as_ref().is_none_or(|listed| listed.contains(&predicate))
    }

    /// The atoms of `predicate` that are in some set.
    pub fn members(&self, predicate: Signature) -> impl Iterator<Item = Symbol> {
        self.of(predicate).iter().filter(|&&(_, sets)| sets > 0).map(|&(atom, _)| atom)
    }

    fn of(&self, predicate: Signature) -> &[(Symbol, usize)] {
        self.atoms.get(predicate.index()).map_or(&[], Vec::as_slice)
    }

    /// Whether a rule may derive this atom of a source predicate. Clears `is_fact` if the atom must not become a fact.
    pub fn admits(&mut self, predicate: Signature, ordinal: usize, is_fact: &mut bool) -> bool {
        if !self.is_listed(predicate) {
            return true;
        }
        let sets = self.of(predicate).get(ordinal).map_or(0, |&(_, sets)| sets);
        self.is_confined |= sets < self.sets && std::mem::take(is_fact);
        sets > 0 || !self.is_confined
    }
}
