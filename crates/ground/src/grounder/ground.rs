//! One ground call: lower the requested parts, instantiate them, check the new rules, and append the output.

use loopsat_program::{Atom, Shown, Symbol};
use loopsat_syntax::Span;

use super::parts::Selected;
use super::state::Grounder;
use super::transaction::Checkpoint;
use crate::error::GroundError;
use crate::functions::{Caller, Functions};
use crate::instantiate::instantiate;
use crate::job::Job;
use crate::lower::{Settings, lower};
use crate::mode::Mode;
use crate::rule::{Directives, Rules, is_auxiliary};

/// How a ground call differs from a plain [`Grounder::ground`].
#[derive(Clone, Copy, Default)]
pub struct CallOptions<'f> {
    pub caller: Caller<'f>,
    /// The number `t` of an incremental step, for which `query(t)` is declared.
    pub query: Option<Symbol>,
    /// Whether the call comes from [`Grounder::step`], which consumes `base` and skips `#heuristic`.
    pub is_one_shot: bool,
}

impl Grounder {
    /// Grounds these parts together, each with the given values for its parameters. Unknown parts are ignored.
    ///
    /// All text of a part is grounded, including text that an earlier call has grounded already. A step may have any number
    /// of calls. After an error, the grounder and its program are as they were before the call.
    pub fn ground(
        &mut self,
        parts: &[(&str, &[Symbol])],
        functions: &mut dyn Functions,
    ) -> Result<(), GroundError> {
        Caller::with(functions, |caller| {
            self.ground_parts(parts, CallOptions { caller, ..Default::default() })
        })
    }

    /// Grounds the next step of the incremental mode, as one call of [`ground`](Self::ground).
    ///
    /// Step 0 is `base` and `check(0)`, and step `t` is `step(t)` and `check(t)`. The external `query(t)` becomes true, and
    /// `query(t-1)` is released. A program without `#include <incmode>.` has only the step `base`.
    pub fn ground_step(&mut self, functions: &mut dyn Functions) -> Result<(), GroundError> {
        Caller::with(functions, |caller| self.ground_next_step(CallOptions { caller, ..Default::default() }))
    }

    /// Whether the program has `#include <incmode>.`
    pub fn is_incremental(&self) -> bool {
        self.incmode.directive.is_some()
    }

    /// The greatest possible number of steps. If only solving can tell, the error is the place of `#include <incmode>.`
    pub fn most_steps(&self) -> Result<i64, Span> {
        self.incmode.most_steps()
    }

    /// Whether neither [`ground_step`](Self::ground_step) nor [`step`](Self::step) has grounded a step.
    pub fn is_before_first_step(&self) -> bool {
        self.incmode.steps == 0
    }

    /// Whether no further step is possible.
    pub fn is_over(&self) -> bool {
        self.incmode.ends_after(self.incmode.steps)
    }

    /// Whether `imin`, `imax` and `istop` call for another step, given whether the last step had a model.
    pub fn has_step(&self, was_satisfiable: bool) -> bool {
        self.incmode.has_step(was_satisfiable)
    }

    pub(super) fn ground_next_step(&mut self, options: CallOptions) -> Result<(), GroundError> {
        let number = [self.store.program.symbols.integer(self.incmode.steps)];
        let parts: &[(&str, &[Symbol])] = match (self.is_incremental(), self.incmode.steps) {
            (false, 0) => &[("base", &[])],
            (false, _) => &[],
            (true, 0) => &[("base", &[]), ("check", &number)],
            (true, _) => &[("step", &number), ("check", &number)],
        };
        self.ground_parts(
            parts,
            CallOptions { query: self.is_incremental().then_some(number[0]), ..options },
        )?;
        self.incmode.steps += 1;
        Ok(())
    }

    fn ground_parts(&mut self, parts: &[(&str, &[Symbol])], options: CallOptions) -> Result<(), GroundError> {
        let (selected, checkpoint) = (self.parts.select(parts), self.checkpoint());
        let (directives, query) = match self.add_instances(&selected, options, checkpoint) {
            Ok(result) => result,
            // Nothing can follow a failed one-shot call, and undoing a huge grounding would delay the end of the run.
            Err(error) if options.is_one_shot => return Err(error),
            Err(error) => {
                self.rollback(checkpoint);
                return Err(error);
            }
        };
        self.parts.finish_call(&selected);
        self.predicates.shown.clear();
        self.finish_transaction(&directives);
        if let Some(query) = query {
            self.incmode.set_query(query, &mut self.store.program);
        }
        Ok(())
    }

    /// The part of a call that can fail. Returns the predicates that hold the instances of directives, and `query(t)`.
    fn add_instances(
        &mut self,
        selected: &[Selected],
        options: CallOptions,
        checkpoint: Checkpoint,
    ) -> Result<(Directives, Option<Atom>), GroundError> {
        if self.store.meter.must_stop() && !options.is_one_shot {
            return Err(GroundError::Stopped);
        }
        let store = &mut self.store;
        self.parts.declare_skipped_base(selected, &mut self.predicates, &mut store.program.symbols);
        let settings = Settings {
            caller: options.caller,
            grounds_heuristics: !options.is_one_shot && store.mode == Mode::Simplifying,
            theories: &self.theories,
            grounds_theory_atoms: store.mode == Mode::Simplifying && self.check.is_none(),
            follows_other_calls: store.committed_signatures() > 0,
        };
        let blocks = self.parts.instances(selected, options.is_one_shot);
        let mut rules = lower(blocks, settings, &mut self.predicates, store)?;
        if rules.directives.has_skipped_show {
            store.program.shown = Shown::All;
        }
        self.prepare_check(&rules);
        let query = options.query.and_then(|number| {
            let symbols = &mut self.store.program.symbols;
            let predicate = symbols.signature("query", 1, false);
            let query = symbols.function(predicate, &[number]);
            self.declare_in_transaction(query)
        });
        self.store.collect_conditions(&rules.directives);
        instantiate(&mut rules, options.caller, &mut self.store)?;
        self.check_step(checkpoint)?;

        if let Job::Explain(provenance) = &mut self.store.job {
            provenance.rules.append(&mut rules.rules);
            provenance.aggregates.append(&mut rules.aggregates);
        }
        Ok((rules.directives, query))
    }

    /// In a grounding for a check, records the heads of `rules`, and brings in the candidate sets if this is the last step.
    fn prepare_check(&mut self, rules: &Rules) {
        let (Some(check), store) = (&mut self.check, &mut self.store) else { return };
        let general = rules.rules.iter().filter(|rule| !rule.is_kept_as_written);
        let heads = general.flat_map(|rule| rule.head.derived().iter().map(|of| (of.predicate, rule.span)));
        check.heads.extend(heads.filter(|&(of, _)| !is_auxiliary(of, &store.program.symbols)));
        if let Some(candidates) = check.waiting.take_if(|_| self.incmode.ends_after(self.incmode.steps + 1)) {
            store.meter.set_budget(candidates.budget(rules.rules.len()));
            store.job = Job::Check(candidates);
        }
    }
}
