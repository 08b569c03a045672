//! Grounding for a caller that wants a finished program after each step, and stops at the first error.

use std::sync::Arc;

use loopsat_program::{Assigned, Cardinality, External, Externals, Program, Signature, Symbol};
use loopsat_syntax::{Sources, Span};

use super::ground::CallOptions;
use super::state::Grounder;
use crate::error::GroundError;
use crate::job::Job;
use crate::meter::Count;
use crate::output::warn_of_defined_external;
use crate::probe::Probe;
use crate::rule::span;

/// Facts about the source text that the ground program for a check or a tableau does not show.
#[derive(Debug, Default)]
pub struct Outline {
    /// For a check: the head predicates of the rules with variables, and the places of those rules.
    pub heads: Vec<(Signature, Span)>,
    /// For a check: whether the instances that need an atom outside the candidate sets were left out.
    pub is_restricted: bool,
    /// Whether there is a `#show` with a term.
    pub shows_terms: bool,
    /// For a tableau: the choices and the aggregates.
    pub cardinalities: Vec<Cardinality>,
}

impl Grounder {
    /// Grounds the next step as [`ground_step`](Self::ground_step) does, and ends it.
    ///
    /// It calls the functions of the input, redefinitions are [allowed](Self::allow_redefinition), and `#heuristic` is
    /// only checked for safety. To save memory, the text of `base` is freed while it is grounded. The call is therefore
    /// not atomic: after an error, only the warnings may be taken.
    pub fn step(&mut self) -> Result<(), GroundError> {
        self.allow_redefinition();
        let functions = self.functions.clone();
        let options = CallOptions { caller: functions.caller(), is_one_shot: true, ..CallOptions::default() };
        let result = self.ground_next_step(options);
        if matches!(result, Err(GroundError::Stopped))
            && self.store.meter.is_over_budget()
            && self.restart_restricted()?
        {
            return Ok(());
        }
        result?;
        if let Some(twin) = &mut self.twin {
            self.store.swap_symbols(&mut twin.store);
            twin.allow_redefinition();
            let result = twin.ground_next_step(options);
            let overridden = if result.is_ok() { twin.end_step_quietly() } else { Vec::new() };
            self.store.swap_symbols(&mut twin.store);
            for (name, external) in with_names(overridden.into_iter(), &twin.store.program) {
                warn_of_defined_external(name, span(external.origin), &mut self.store);
            }
            result?;
        }
        self.end_step();
        Ok(())
    }

    /// Grounds all steps again, restricted to the candidate sets. Returns false if this is not an unrestricted check.
    fn restart_restricted(&mut self) -> Result<bool, GroundError> {
        let Some(mut input) = self.check.as_mut().and_then(|check| check.restart.take()) else {
            return Ok(false);
        };
        input.restrict_to_candidates();
        let steps = self.incmode.steps + 1;
        *self = Self::new(input, self.store.mode, self.store.meter.stop.clone())?;
        (0..steps).try_for_each(|_| self.step()).map(|()| true)
    }

    /// Ends the step, and returns the ground program with the values of its externals written as rules.
    ///
    /// After the last possible step the program is moved out, so it can be taken only once. Before that it is copied.
    pub fn program(&mut self) -> Program {
        self.settled_program(self.is_over())
    }

    fn settled_program(&mut self, moves: bool) -> Program {
        self.end_step();
        let of_twin = self.externals_of_twin();
        let mut program = if moves { self.store.take_program() } else { self.store.program.clone() };
        if let Some(externals) = of_twin {
            program.externals = Externals::default();
            externals.into_iter().for_each(|external| program.add_assigned(external));
        }
        program.settle();
        program
    }

    /// The true and the free externals of the twin, as atoms of this grounder's program.
    fn externals_of_twin(&mut self) -> Option<Vec<Assigned>> {
        let (program, store) = (&self.twin.as_ref()?.store.program, &mut self.store);
        let assigned =
            program.externals.iter().filter(|&(_, value)| value != External::False).map(|(atom, value)| {
                let origin = program.externals.origin(atom).unwrap_or_default();
                Assigned { atom, is_free: value == External::Free, origin }
            });
        store.register_signatures();
        let own = |(name, external)| Assigned { atom: store.literal(store.atom(name)).atom(), ..external };
        Some(with_names(assigned, program).map(own).collect())
    }

    /// After a grounding in [`Mode::Explaining`](crate::Mode::Explaining): the settled program, and a probe of its source.
    ///
    /// The probe calls the functions of the input, and none that was passed to [`ground`](Self::ground).
    pub fn into_probe(mut self, sources: Arc<Sources>) -> (Program, Probe) {
        (self.settled_program(false), Probe::new(self.store, sources, self.functions))
    }

    /// The work that each statement other than a plain fact has caused, in the order of the text.
    ///
    /// The list is empty unless the last possible step has been grounded.
    pub fn take_counts(&mut self) -> Vec<Count> {
        if self.is_over() { self.store.meter.take_counts() } else { Vec::new() }
    }

    /// The outline of the program. It is complete only after a grounding for a check or a tableau.
    pub fn take_outline(&mut self) -> Outline {
        Outline {
            heads: self.check.as_mut().map(|check| std::mem::take(&mut check.heads)).unwrap_or_default(),
            is_restricted: self.store.job.candidates().is_some_and(|candidates| candidates.is_restricted()),
            shows_terms: self.output.shows_terms,
            cardinalities: match &mut self.store.job {
                Job::Tableau(cardinalities) => std::mem::take(cardinalities),
                _ => Vec::new(),
            },
        }
    }
}

fn with_names(
    externals: impl Iterator<Item = Assigned>,
    program: &Program,
) -> impl Iterator<Item = (Symbol, Assigned)> {
    externals.filter_map(|external| Some((program.name(external.atom)?, external)))
}
