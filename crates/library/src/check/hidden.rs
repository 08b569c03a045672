//! Gives a truth value to the atoms that a candidate set does not list: hidden atoms and auxiliary ones.

use loopsat_program::{Atom, Shown, Signature};
use loopsat_semantics::{Operator, Valuation};
use loopsat_syntax::Diagnostic;
use rustc_hash::FxHashSet;

use super::listed::Listed;
use crate::inspect::view::View;
use crate::text::abridged;

/// A message names at most this many predicates.
const MAX_PREDICATES: usize = 10;

pub struct HiddenAtoms<'a> {
    view: &'a View<'a>,
    /// The value of each atom that a set does not list. `None` means that it is derived from the other atoms.
    defaults: Vec<Option<bool>>,
    infer_hidden: bool,
    /// The predicates that `#show` hides, written as `p/1`.
    predicates: Vec<String>,
}

/// A way in which `#show` may have made a set differ from the model that a solver found.
pub struct Caveat {
    pub problem: String,
    pub help: String,
}

impl<'a> HiddenAtoms<'a> {
    pub fn new(view: &'a View<'a>, infer_hidden: bool) -> Self {
        let (program, shows) = (view.ground, view.ground.shows());
        let is_given = |atom| program.name(atom).is_some_and(|name| !infer_hidden || shows(name));
        let defaults = program.atoms().map(|atom| is_given(atom).then_some(false)).collect();

        let of_atoms = program.named().filter_map(|(name, _)| Some(program.symbols.as_function(name)?.0));
        // The heads of the source count too, because a predicate has no atoms if the sets lack the atoms that it needs.
        let all =
            FxHashSet::from_iter(of_atoms.chain(view.program.outline().heads.iter().map(|head| head.0)));
        let is_hidden = |predicate: &Signature| matches!(&program.shown, Shown::Only(shown) if !shown.contains(predicate));
        let print = |predicate| program.symbols.display_signature(predicate).to_string();
        let mut predicates: Vec<_> = all.into_iter().filter(is_hidden).map(print).collect();
        predicates.sort_unstable();
        Self { view, defaults, infer_hidden, predicates }
    }

    fn how_to_show_all(&self) -> String {
        let lines = Vec::from_iter(self.predicates.iter().map(|predicate| format!("#show {predicate}.")));
        match lines.len() {
            1..=MAX_PREDICATES => format!("solve again with `{}` added", lines.join(" ")),
            _ => "ground and solve again without `#show`".into(),
        }
    }

    /// Says whether `#show` may be the reason that `listed` fails the check.
    pub fn caveat(&self, listed: &Listed) -> Option<Caveat> {
        if let Some(term) = listed.ambiguous.map(|term| self.view.term(term)) {
            let problem = format!("`{term}` may be the atom, or the term that `#show` prints");
            return Some(Caveat { problem, help: "solve again without `#show`".into() });
        }
        // A set that lists one hidden atom is taken to list all, unless that atom could be a shown term.
        let lists_hidden = listed.has_hidden && !self.view.program.outline().shows_terms;
        (!self.infer_hidden && !lists_hidden && !self.predicates.is_empty()).then(|| Caveat {
            problem: format!("`#show` hides {}", abridged(&self.predicates, MAX_PREDICATES).join(", ")),
            help: format!("have `--infer-hidden` derive the hidden atoms, or {}", self.how_to_show_all()),
        })
    }

    /// Extends the listed `atoms` to the only interpretation that can be a stable model.
    ///
    /// It is an error if they leave one of the user's atoms undefined. An auxiliary atom of the grounder that stays
    /// undefined is on a loop of such atoms, so it is false.
    pub fn extend(&self, atoms: &[Atom]) -> Result<Vec<bool>, Diagnostic> {
        let (view, mut values) = (self.view, self.defaults.clone());
        atoms.iter().for_each(|atom| values[atom.index()] = Some(true));
        if let Some(set) = values.iter().copied().collect() {
            return Ok(set);
        }
        let mut valuation = Valuation::given(view.unfolding.index, values);
        valuation.settle(Operator::WellFounded);
        let value = |atom: Atom| match valuation.value(atom.positive()) {
            None if !view.program.is_text() || view.ground.name(atom).is_some() => {
                let message =
                    format!("the shown atoms do not determine the hidden atom `{}`", view.atom(atom));
                Err(Diagnostic::error(message).help(self.how_to_show_all()))
            }
            value => Ok(value == Some(true)),
        };
        view.ground.atoms().map(value).collect()
    }
}
