//! Changes to what a program shows that are not written in the program.

use loopsat_program::{Literal, Program, Shown, Symbol, Symbols};

#[derive(Clone, Default)]
pub(crate) struct Showing {
    /// The predicates to show, each as `NAME/ARITY`.
    pub predicates: Vec<String>,
    /// Whether names that start with `_` are hidden.
    pub hides_auxiliary: bool,
}

/// Filters the shown terms from position `first` on.
fn retain_terms(program: &mut Program, first: usize, keeps: impl Fn(Symbol, &Symbols) -> bool) {
    let Program { symbols, shown_terms, .. } = program;
    let is_hidden = |&mut (term, _): &mut (Symbol, Option<Literal>)| !keeps(term, symbols);
    shown_terms.extract_if(first.min(shown_terms.len()).., is_hidden).for_each(drop);
}

impl Showing {
    /// The predicates as `#show` statements, for program text.
    pub fn directives(&self) -> Option<String> {
        let directives = self.predicates.iter().map(|predicate| format!("#show {predicate}.\n"));
        (!self.predicates.is_empty()).then(|| directives.collect())
    }

    /// For ground input, where all outputs are shown terms: from position `first` on, drops the atoms of other predicates.
    pub fn select_outputs(&self, program: &mut Program, first: usize) {
        if self.predicates.is_empty() {
            return;
        }
        retain_terms(program, first, |term, symbols| {
            let predicate =
                symbols.as_function(term).map(|(of, _)| of).filter(|&of| !symbols.name(of).is_empty());
            predicate.is_none_or(|of| self.predicates.contains(&symbols.display_signature(of).to_string()))
        });
    }

    /// From position `first` on, drops the shown terms that are auxiliary.
    pub fn hide_auxiliary_terms(&self, program: &mut Program, first: usize) {
        if self.hides_auxiliary {
            retain_terms(program, first, |term, symbols| !symbols.display(term).to_string().starts_with('_'));
        }
    }

    /// Stops showing the auxiliary predicates, and returns what was shown before.
    pub fn hide_auxiliary_predicates(&self, program: &mut Program) -> Option<Shown> {
        let Program { symbols, shown, .. } = self.hides_auxiliary.then_some(program)?;
        let mut signatures = match shown {
            Shown::All => symbols.signatures().collect(),
            Shown::Only(signatures) => signatures.clone(),
        };
        signatures.retain(|&of| symbols.is_negated(of) || !symbols.name(of).starts_with('_'));
        Some(std::mem::replace(shown, Shown::Only(signatures)))
    }
}
