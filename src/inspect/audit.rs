//! From the terms that `check` is given to a value for each atom of the ground program.

use loopsat_program::{Atom, Literal, Program, Shown, Signature, Symbol};
use loopsat_semantics::{Operator, Valuation};
use loopsat_syntax::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Words, abridged, is_atom};

/// One set, by the atoms of the program.
#[derive(Default)]
pub struct Listed {
    pub atoms: Vec<Atom>,
    /// The terms that are no atoms, which only `#show` can have printed.
    terms: Vec<Symbol>,
    /// A term that `#show` prints, and that is an atom too, so that it says nothing certain of either.
    ambiguous: Option<Symbol>,
    /// Whether it has an atom that `#show` hides.
    has_hidden: bool,
}

impl Listed {
    /// A listed term that `#show` does not print in `set`, or with `is_whole` a printed one that is not listed.
    pub fn misprint(&self, set: &[bool], is_whole: bool, program: &Program) -> Option<Symbol> {
        let holds = |when: Literal| set[when.atom().index()] == when.is_positive();
        let printed = program.shown_terms.iter().filter(|term| term.1.is_none_or(holds));
        let mut printed: FxHashSet<Symbol> = printed.map(|term| term.0).collect();
        let extra = self.terms.iter().copied().find(|term| !printed.remove(term));
        self.atoms.iter().filter_map(|&atom| program.name(atom)).for_each(|name| _ = printed.remove(&name));
        extra.or(printed.into_iter().filter(|_| is_whole).min_by(|&a, &b| program.symbols.compare(a, b)))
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

/// Completes sets.
pub struct Completer<'a> {
    words: &'a Words<'a>,
    /// What an atom is unless it is listed. Those that are `None` follow from the others.
    defaults: Vec<Option<bool>>,
    infers_hidden: bool,
    /// The predicates that `#show` hides, as `p/1`.
    hidden: Vec<String>,
}

/// The most predicates that a message names.
const MOST_NAMED: usize = 10;

impl<'a> Completer<'a> {
    pub fn new(words: &'a Words<'a>, infers_hidden: bool) -> Self {
        let (program, shows) = (words.program, words.program.shows());
        let is_given = |atom| program.name(atom).is_some_and(|name| !infers_hidden || shows(name));
        let defaults = program.atoms().map(|atom| is_given(atom).then_some(false)).collect();

        let of_atoms = program.named().filter_map(|(name, _)| Some(program.symbols.as_function(name)?.0));
        // A predicate may have no atom just because the sets lack those that it needs.
        let predicates =
            FxHashSet::from_iter(of_atoms.chain(words.owner.outline().heads.iter().map(|head| head.0)));
        let is_hidden = |of: &Signature| matches!(&program.shown, Shown::Only(shown) if !shown.contains(of));
        let spell = |predicate| program.symbols.display_signature(predicate).to_string();
        let mut hidden: Vec<_> = predicates.into_iter().filter(is_hidden).map(spell).collect();
        hidden.sort_unstable();
        Self { words, defaults, infers_hidden, hidden }
    }

    fn how_to_show_all(&self) -> String {
        let lines = Vec::from_iter(self.hidden.iter().map(|predicate| format!("#show {predicate}.")));
        match lines.len() {
            1..=MOST_NAMED => format!("solve again with `{}` added", lines.join(" ")),
            _ => "ground and solve again without `#show`".into(),
        }
    }

    /// How `#show` may have kept `listed` from being what the solver found, and what to do about that.
    pub fn doubt(&self, listed: &Listed) -> Option<[String; 2]> {
        if let Some(term) = listed.ambiguous.map(|term| self.words.program.symbols.display(term)) {
            let what = format!("`{term}` may be the atom, or the term that `#show` prints");
            return Some([what, "solve again without `#show`".into()]);
        }
        // What looks like a hidden atom may be a shown term.
        let is_whole = listed.has_hidden && !self.words.owner.outline().shows_terms;
        (!self.infers_hidden && !is_whole && !self.hidden.is_empty()).then(|| {
            let help =
                format!("have `--infer-hidden` derive the hidden atoms, or {}", self.how_to_show_all());
            [format!("`#show` hides {}", abridged(&self.hidden, MOST_NAMED).join(", ")), help]
        })
    }

    /// The only set that has `atoms` as its given ones, and can be a stable model. It is an error if they leave an atom
    /// of the user's open. An auxiliary atom of the grounder that stays open is on a loop of such atoms, and is false.
    pub fn complete(&self, atoms: &[Atom]) -> Result<Vec<bool>, Diagnostic> {
        let (words, mut values) = (self.words, self.defaults.clone());
        atoms.iter().for_each(|atom| values[atom.index()] = Some(true));
        if let Some(set) = values.iter().copied().collect() {
            return Ok(set);
        }
        let mut valuation = Valuation::given(words.unfolding.index, values);
        valuation.settle(Operator::WellFounded);
        let value = |atom: Atom| match valuation.value(atom.positive()) {
            None if !words.owner.is_text() || words.program.name(atom).is_some() => {
                let message =
                    format!("the shown atoms do not determine the hidden atom `{}`", words.atom(atom));
                Err(Diagnostic::error(message).help(self.how_to_show_all()))
            }
            value => Ok(value == Some(true)),
        };
        words.program.atoms().map(value).collect()
    }
}
