//! From the terms that `check` is given to a value for each atom of the ground program.

use std::collections::BTreeSet;

use loopsat_program::{Atom, Program, Shown, Signature, Symbol};
use loopsat_semantics::{Operator, Valuation};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Words, is_atom};

/// One set, by the atoms of the program.
#[derive(Default)]
pub struct Listed {
    pub atoms: Vec<Atom>,
    /// A term that `#show` prints, and that is no atom.
    pub term: Option<Symbol>,
    /// One that `#show` prints, and that is an atom too, so that it says nothing certain of either.
    pub ambiguous: Option<Symbol>,
    /// Whether it has a hidden atom, and so does not stop at what is shown.
    pub has_hidden: bool,
}

/// Looks up the terms of `sets`. An atom that `program` lacks is added to it, without a rule.
pub fn look_up(sets: &[Vec<Symbol>], program: &mut Program) -> Vec<Listed> {
    let mut atoms = FxHashMap::with_capacity_and_hasher(program.atoms().len(), Default::default());
    atoms.extend(program.atoms().filter_map(|atom| Some((program.name(atom)?, atom))));
    let terms: FxHashSet<Symbol> = program.shown_terms.iter().map(|term| term.0).collect();
    for &symbol in sets.iter().flatten() {
        if !atoms.contains_key(&symbol) && !terms.contains(&symbol) && is_atom(symbol, &program.symbols) {
            atoms.insert(symbol, program.add_atom(Some(symbol)));
        }
    }
    let shows = program.shows();
    let list = |set: &Vec<Symbol>| {
        let mut listed = Listed::default();
        for &symbol in set {
            match atoms.get(&symbol) {
                None => listed.term = listed.term.or(Some(symbol)),
                Some(_) if terms.contains(&symbol) => listed.ambiguous = listed.ambiguous.or(Some(symbol)),
                Some(_) => listed.has_hidden |= !shows(symbol),
            }
            listed.atoms.extend(atoms.get(&symbol));
        }
        listed
    };
    sets.iter().map(list).collect()
}

/// Completes sets.
pub struct Completer<'a> {
    words: &'a Words<'a>,
    /// What an atom is unless it is listed. Those that are `None` follow from the others.
    defaults: Vec<Option<bool>>,
    /// The predicates that `#show` hides, as `p/1`.
    pub hidden: Vec<String>,
}

impl<'a> Completer<'a> {
    pub fn new(words: &'a Words<'a>, infers_hidden: bool) -> Self {
        let (program, shows) = (words.program, words.program.shows());
        let is_given = |atom| program.name(atom).is_some_and(|name| !infers_hidden || shows(name));
        let defaults = program.atoms().map(|atom| is_given(atom).then_some(false)).collect();
        let hidden = program.named().filter(|&(name, _)| !shows(name));
        let predicates = hidden.filter_map(|(name, _)| Some(program.symbols.as_function(name)?.0));
        // A predicate may have no atom just because the sets lack those that it needs.
        let is_hidden = |of: &Signature| matches!(&program.shown, Shown::Only(shown) if !shown.contains(of));
        let predicates = predicates.chain(words.owner.heads().iter().map(|head| head.0).filter(is_hidden));
        let hidden: BTreeSet<_> = FxHashSet::from_iter(predicates)
            .into_iter()
            .map(|of| program.symbols.display_signature(of).to_string())
            .collect();
        Self { words, defaults, hidden: hidden.into_iter().collect() }
    }

    /// The only stable model that can agree with `atoms`, or an atom of the user's that they leave open.
    ///
    /// An auxiliary atom of the grounder that stays undefined is on a loop of such atoms, and is false.
    pub fn complete(&self, atoms: &[Atom]) -> Result<Vec<bool>, Atom> {
        let (words, mut values) = (self.words, self.defaults.clone());
        atoms.iter().for_each(|atom| values[atom.index()] = Some(true));
        if let Some(set) = values.iter().copied().collect() {
            return Ok(set);
        }
        let mut valuation = Valuation::given(words.unfolding.index, values);
        valuation.settle(Operator::WellFounded);
        let is_own = |atom| !words.owner.is_text() || words.program.name(atom).is_some();
        let value =
            |atom: Atom| valuation.value(atom.positive()).or((!is_own(atom)).then_some(false)).ok_or(atom);
        words.program.atoms().map(value).collect()
    }
}
