//! Runs the top-down engine, and decides when grounding is worth a try.

use std::sync::Arc;

use loopsat_query::{Answer, Halt, Program, Search};
use loopsat_syntax::{Diagnostic, Sources};

use super::options::Options;
use crate::context::Context;
use crate::{Error, Phase};

/// The result of searching for the next answer.
pub enum Outcome {
    Answer(Answer),
    /// There are no more answers.
    Exhausted,
    /// The search has met many dead ends, and grounding is sure to end. The search can go on.
    Slow,
    /// The search cannot find the remaining answers. With `is_error` that is an error unless grounding finds them, and
    /// otherwise only a warning.
    Stuck {
        why: Diagnostic,
        is_error: bool,
    },
}

pub struct TopDown {
    pub search: Search,
    /// The bindings of the answers so far.
    pub bindings: Vec<Vec<(String, String)>>,
    wants_justification: bool,
}

impl TopDown {
    pub fn new(program: Program, options: &Options, context: &Context) -> Self {
        context.watch.enter(Phase::Searching);
        let engine_options = loopsat_query::Options {
            semantics: options.semantics.of_engine(),
            wants_tree: options.wants_justification,
            room: options.max_size,
            stop: context.cancel.0.clone(),
        };
        let search = Search::new(program, engine_options);
        Self { search, bindings: Vec::new(), wants_justification: options.wants_justification }
    }

    pub fn advance(&mut self, context: &Context, sources: &Arc<Sources>) -> Result<Outcome, Error> {
        loop {
            let next = self.search.next_answer();
            context.warn_about(self.search.warnings.new.drain(..), sources);
            return match next {
                Ok(Some(answer)) => {
                    self.bindings.push(answer.bindings.clone());
                    Ok(Outcome::Answer(answer))
                }
                Ok(None) => Ok(match self.search.gap() {
                    Some(gap) => Outcome::Stuck { why: gap.clone(), is_error: self.bindings.is_empty() },
                    None => Outcome::Exhausted,
                }),
                Err(Halt::Slow) if self.would_grounding_help() => Ok(Outcome::Slow),
                Err(Halt::Slow) => continue,
                Err(Halt::Stuck(why)) => Ok(Outcome::Stuck { why, is_error: true }),
                Err(Halt::Invalid(errors)) => Err(Error::invalid(errors, sources)),
                Err(Halt::Stopped) => Err(Error::Cancelled),
            };
        }
    }

    fn would_grounding_help(&self) -> bool {
        // Grounding gives one answer for each binding, and a query without variables has only one binding.
        let has_every_binding = self.bindings.first().is_some_and(Vec::is_empty);
        !has_every_binding
            && !self.wants_justification
            && self.search.is_finite()
            && self.search.can_be_grounded()
    }
}
