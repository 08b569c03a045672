//! Looks up the terms of a candidate set among the atoms and the shown terms of the ground program.

use loopsat_program::{Atom, Literal, Program, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inspect::grounding::is_atom;

/// What one candidate set lists.
#[derive(Default)]
pub struct Listed {
    pub atoms: Vec<Atom>,
    /// The terms that are not atoms. Only `#show` can have printed them.
    terms: Vec<Symbol>,
    /// A listed symbol that is both an atom and a term of `#show`, so that it is unclear which of the two is meant.
    pub ambiguous: Option<Symbol>,
    /// Whether the set lists an atom that `#show` hides.
    pub has_hidden: bool,
}

impl Listed {
    /// Returns a listed term that `#show` does not print for `set`. If the list `is_answer` of a solver, a printed term
    /// that it lacks is wrong too.
    pub fn wrong_term(&self, set: &[bool], is_answer: bool, program: &Program) -> Option<Symbol> {
        let holds = |condition: Literal| set[condition.atom().index()] == condition.is_positive();
        let printed = program.shown_terms.iter().filter(|term| term.1.is_none_or(holds));
        let mut printed: FxHashSet<Symbol> = printed.map(|term| term.0).collect();
        let extra = self.terms.iter().copied().find(|term| !printed.remove(term));
        self.atoms.iter().filter_map(|&atom| program.name(atom)).for_each(|name| _ = printed.remove(&name));
        extra.or(printed.into_iter().filter(|_| is_answer).min_by(|&a, &b| program.symbols.compare(a, b)))
    }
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
            let atom = atoms.get(&symbol);
            match atom {
                None => listed.terms.push(symbol),
                Some(_) if terms.contains(&symbol) => listed.ambiguous = listed.ambiguous.or(Some(symbol)),
                Some(_) => listed.has_hidden |= !shows(symbol),
            }
            listed.atoms.extend(atom);
        }
        listed
    };
    sets.iter().map(list).collect()
}
