//! One solve call of a [`Control`]: its start, and the search for each model.

use loopsat_program as inner;
use loopsat_solve::{Backend, Semantics, Session};

use super::state::{Call, Control};
use super::statistics::Tally;
use crate::error::Error;
use crate::options::Options;
use crate::trace::tracer;
use crate::watch::Phase;

impl Control {
    /// The program that the session works on.
    pub(super) fn solved_program(&self) -> &inner::Program {
        self.call.as_ref().and_then(|call| call.copy.as_deref()).unwrap_or(self.ground.program())
    }

    /// Whether a step has made the session's translation invalid.
    fn needs_new_session(&self) -> bool {
        let has_redefinition =
            self.has_redefinition || self.ground.grounder().is_some_and(|of| of.has_redefinition());
        has_redefinition && self.solved_rules != self.ground.program().rules().len()
    }

    /// Refuses a call that cannot begin. It changes nothing.
    fn check_call(&self, options: &Options) -> Result<(), Error> {
        options.check()?;
        let engines = &options.search.engines;
        if self.propagators.is_empty() {
            Ok(())
        } else if engines.command.is_some() || !matches!(engines.backend, Backend::Auto | Backend::Native) {
            Err(Error::Unsupported("only the native engine can run propagators"))
        } else if self.propagators.are_connected() && self.needs_new_session() {
            Err(Error::Unsupported("propagators cannot be kept after a redefinition or a loop across steps"))
        } else {
            Ok(())
        }
    }

    pub(super) fn begin_call(&mut self, options: &Options) -> Result<(), Error> {
        self.prepare()?;
        self.check_call(options)?;
        let resolved = options.assumptions.iter().map(|assumption| self.ground.resolve_any(assumption));
        let resolved = resolved.collect::<Result<Vec<_>, _>>()?;
        let mut call = Call::default();
        for (resolved, given) in resolved.into_iter().zip(&options.assumptions) {
            if !resolved.is_true() {
                call.assumptions.push((self.ground.materialise(resolved), given.clone()));
            }
        }
        let mut search = options.search.clone();
        search.assumptions.extend(call.assumptions.iter().map(|&(literal, _)| literal));
        search.engines.counters = self.counters.clone();

        if self.needs_new_session() {
            self.session = None;
        }
        call.copy = self.close_step_for_call(&search.assumptions)?.map(Box::new);
        match &mut call.copy {
            Some(copy) => _ = self.showing.hide_auxiliary_predicates(copy),
            None => call.shown = self.showing.hide_auxiliary_predicates(self.ground.program_mut()),
        }
        (call.optimisation, call.reasoning) = (search.optimisation, search.reasoning);
        (self.is_finished, self.solved_rules) = (self.is_single_step, self.ground.program().rules().len());
        self.calls += 1;
        match &call.copy {
            // A settled copy need not extend the program of the last call.
            Some(copy) => self.tally = Tally::of(copy),
            None => self.tally.update(self.ground.program()),
        }
        self.call = Some(call);
        self.ground.share();
        let started = self.start_session(&search, options);
        started.inspect_err(|_| self.end_call()).map(|()| self.pass_theory_atoms())
    }

    /// Ends the step, and frees the grounder if no step can follow. Returns the program to solve if that is a copy.
    fn close_step_for_call(
        &mut self,
        assumptions: &[inner::Literal],
    ) -> Result<Option<inner::Program>, Error> {
        let is_one_call = self.is_single_step && self.session.is_none();
        let settles =
            self.is_batch && (self.semantics != Semantics::Stable || is_one_call && !self.has_more_steps());
        self.close_step(assumptions)?;
        if settles && self.ground.grounder().is_some() {
            self.session = None;
            return Ok(self.settled_batch());
        }
        if self.is_single_step {
            self.has_dropped_steps = self.has_more_steps();
            if !self.ground.has_reader() {
                self.ground.free_grounder();
            }
            self.ground_input = None;
            if self.is_batch && is_one_call {
                self.ground.program_mut().settle();
            }
        }
        Ok(None)
    }

    fn start_session(&mut self, search: &loopsat_solve::Options, options: &Options) -> Result<(), Error> {
        self.watch.enter(Phase::Translating);
        let program =
            self.call.as_ref().and_then(|call| call.copy.as_deref()).unwrap_or(self.ground.program());
        let new = if self.is_single_step { Session::for_one_call } else { Session::new };
        let session = self.session.get_or_insert_with(|| new(self.semantics));
        // The flag stays raised if the solver or a listener panics.
        self.is_poisoned = true;
        let initialised = self.propagators.init(session, &self.ground, 1 + search.engines.extra_threads);
        let begun = initialised.map(|()| {
            session.begin(program, search, options.trace.as_ref().map(|listener| tracer(program, listener)))
        });
        self.is_poisoned = false;
        match begun {
            Err(fault) => {
                self.end_call();
                return Err(Error::Callback(fault.raise(None)));
            }
            Ok(Err(overflow)) => return Err(Error::of_objective(overflow, &self.sources)),
            Ok(Ok(())) => self.watch.begin_search(session.loop_formulas()),
        }
        Ok(())
    }

    /// Looks for the next model of the running call.
    pub(super) fn find_model(&mut self) -> Result<bool, Error> {
        let (Some(session), Some(call)) = (&mut self.session, &mut self.call) else { return Ok(false) };
        call.is_at_model = false;
        if std::mem::replace(&mut call.has_failed, true) {
            return Ok(false);
        }
        self.is_poisoned = true;
        let found = session.step(call.copy.as_deref().unwrap_or(self.ground.program()));
        self.is_poisoned = false;
        if let Some(fault) = self.propagators.take_fault() {
            return Err(Error::Callback(fault.raise(None)));
        }
        (call.is_at_model, call.has_failed) = (found.map_err(Error::halted)?, false);
        if call.is_at_model {
            call.models += 1;
            call.optimal_models += u64::from(session.is_optimal());
            self.watch.count_model(session.costs());
        }
        Ok(call.is_at_model)
    }
}
