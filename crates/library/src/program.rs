//! A ground program.

use std::collections::HashMap;
use std::sync::Arc;

use loopsat_ground::{Count, GroundError, Outline, span};
use loopsat_program::{Literal, Origin, Symbols};
use loopsat_solve::{Search, Tracer};
use loopsat_syntax::{Diagnostic, Sources};

use crate::{Error, Models, Options, Semantics};

/// A ground program. Threads can share it, and solve it at the same time.
pub struct Program {
    pub(crate) ground: loopsat_program::Program,
    pub(crate) sources: Arc<Sources>,
    pub(crate) semantics: Semantics,
    pub(crate) is_text: bool,
    pub(crate) outline: Outline,
    pub(crate) counts: Vec<Count>,
}

impl Program {
    /// Starts a search. Each is independent of all others.
    pub fn solve(&self, options: &Options) -> Result<Models<'_>, Error> {
        self.solve_traced(options, None)
    }

    /// Whether it has anything to minimise.
    pub fn has_objective(&self) -> bool {
        !self.ground.costs.is_empty()
    }

    #[doc(hidden)]
    pub fn solve_traced(&self, options: &Options, tracer: Option<Tracer>) -> Result<Models<'_>, Error> {
        let clauses =
            self.clauses(&options.assumptions).map_err(|error| Error::invalid([error], &self.sources))?;
        let mut options = loopsat_solve::Options { semantics: self.semantics, ..options.search.clone() };
        options.clauses.extend(clauses);
        let search = Search::new(&self.ground, &options, tracer)
            .map_err(|overflow| self.error_at(overflow.0, Diagnostic::error(overflow.to_string())))?;
        Ok(Models::new(search, &self.ground.symbols))
    }

    #[doc(hidden)]
    pub fn ground_program(&self) -> &loopsat_program::Program {
        &self.ground
    }

    #[doc(hidden)]
    pub fn ground_program_mut(&mut self) -> &mut loopsat_program::Program {
        &mut self.ground
    }

    #[doc(hidden)]
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// False for ground input.
    #[doc(hidden)]
    pub fn is_text(&self) -> bool {
        self.is_text
    }

    #[doc(hidden)]
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// What each statement has taken, after the last step.
    #[doc(hidden)]
    pub fn counts(&self) -> &[Count] {
        &self.counts
    }

    #[doc(hidden)]
    pub fn error_at(&self, origin: Origin, error: Diagnostic) -> Error {
        Error::invalid([error.at(span(origin))], &self.sources)
    }

    #[doc(hidden)]
    pub fn failed(&self, error: GroundError) -> Error {
        Error::of_grounding(error, &self.sources)
    }

    /// The clauses that assumptions stand for.
    fn clauses(&self, assumptions: &[(String, bool)]) -> Result<Vec<Vec<Literal>>, Diagnostic> {
        let (mut conditions, mut scratch) = (HashMap::new(), Symbols::default());
        for (text, _) in assumptions {
            let atom = scratch.parse(text);
            if scratch.as_function(atom).is_none() {
                return Err(Diagnostic::error(format!(
                    "the assumption `{text}` is no atom, written without spaces"
                )));
            }
            conditions.insert(&**text, Vec::new());
        }
        // Ground input has no names but those that it shows, so a shown term counts where no atom has its name.
        let terms = self.ground.shown_terms.iter().map(|&term| (term, false));
        let mut named = std::collections::HashSet::new();
        let all = self.ground.named().map(|atom| (atom, true)).chain(terms);
        for ((symbol, condition), is_atom) in all.take_while(|_| !assumptions.is_empty()) {
            if let Some(known) = conditions.get_mut(&*self.ground.symbols.display(symbol).to_string())
                && !named.contains(&symbol)
            {
                known.push(condition);
                named.extend(is_atom.then_some(symbol));
            }
        }
        let mut clauses = Vec::new();
        for (text, value) in assumptions {
            let conditions = conditions[&**text].iter().copied();
            match value {
                true => clauses.extend(conditions.collect::<Option<Vec<_>>>()),
                false => {
                    clauses.extend(conditions.map(|when| when.into_iter().map(|literal| !literal).collect()))
                }
            }
        }
        Ok(clauses)
    }
}
