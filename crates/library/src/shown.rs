//! Changes to what a program shows that are not written in it.

use loopsat_program::{Program, Shown};

#[derive(Clone, Default)]
pub(crate) struct Showing {
    /// Each as `NAME/ARITY`.
    pub predicates: Vec<String>,
    pub hides_auxiliary: bool,
}

impl Showing {
    /// The predicates as directives, for program text.
    pub fn directives(&self) -> Option<String> {
        let directives = self.predicates.iter().map(|predicate| format!("#show {predicate}.\n"));
        (!self.predicates.is_empty()).then(|| directives.collect())
    }

    /// Does what the directives do not. Ground input has only outputs, of which the predicates select some.
    pub fn apply(&self, program: &mut Program, is_text: bool) {
        let Program { symbols, shown, shown_terms, .. } = program;
        if !is_text && !self.predicates.is_empty() {
            shown_terms.retain(|&(term, _)| {
                let predicate =
                    symbols.as_function(term).map(|(of, _)| of).filter(|&of| !symbols.name(of).is_empty());
                predicate
                    .is_none_or(|of| self.predicates.contains(&symbols.display_signature(of).to_string()))
            });
        }
        if self.hides_auxiliary {
            let mut signatures = match shown {
                Shown::All => symbols.signatures().collect(),
                Shown::Only(signatures) => std::mem::take(signatures),
            };
            signatures.retain(|&of| symbols.is_negated(of) || !symbols.name(of).starts_with('_'));
            *shown = Shown::Only(signatures);
            shown_terms.retain(|&(term, _)| !symbols.display(term).to_string().starts_with('_'));
        }
    }
}
