//! A portfolio worker: the engines of one thread, which run in time slices. Each engine is set up for its first slice.

use fastrand::Rng;
use loopsat_sat::{
    Assignment, Counters, Engine, Exchange, Halt, IsStopped, Lit, Native, Outcome, Theory, tuning,
};

use super::backend::Backend;
use super::formula::{Formula, Loops};
use super::loaded::Loaded;
use super::schedule::{Method, Schedule};
use crate::trace::Events;
use crate::unfounded::{Renumbered, SourcePointers};

/// What the engines of a worker are made from.
pub struct Configuration {
    pub schedule: Schedule,
    pub seed: u32,
    /// For sharing learnt clauses with the other workers. The native engine takes it.
    pub exchange: Option<Exchange>,
    pub is_stopped: IsStopped,
    pub counters: Counters,
}

/// How far the current query to the engines has come in the schedule.
#[derive(Default)]
struct Clock {
    /// A time slice that comes before those of the schedule.
    extra: Option<(Method, u64)>,
    slices: usize,
    /// The ticks spent in this slice, and in all.
    spent: u64,
    total: u64,
}

pub struct Worker {
    configuration: Configuration,
    events: Events,
    clock: Clock,
    native: Option<Loaded<Native>>,
    /// The theories that the native engine has not been given yet.
    new_theories: Vec<Box<dyn Theory>>,
    /// The number of all its theories.
    pub theories: usize,
    /// Whether the native engine has been set up for the present configuration.
    is_configured: bool,
    /// Whether the native engine has that configuration, the theories and all of the formula.
    is_native_current: bool,
    /// The number of steps that the formula had when the native engine last looked for a matching problem, and when it
    /// last eliminated variables. Each is done at most once for a step.
    matched_at: Option<usize>,
    eliminated_at: Option<usize>,
    #[cfg(feature = "cadical")]
    cadical: Option<Loaded<loopsat_sat::Cadical>>,
}

/// Maps an engine that gave up without being stopped to `None`: it has spent its budget.
pub fn unless_spent(outcome: Result<Outcome, Halt>, is_stopped: &IsStopped) -> Result<Option<Outcome>, Halt> {
    match outcome {
        Err(Halt::GaveUp) if !is_stopped() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The loops that an engine has no propagator for, given that it has `connected` of them. It counts them as connected.
fn new_loops<'a>(formula: &'a Formula, connected: &mut usize) -> &'a [Loops] {
    &formula.loops[std::mem::replace(connected, formula.loops.len())..]
}

impl Worker {
    pub fn new(configuration: Configuration, events: Events) -> Self {
        Self {
            configuration,
            events,
            clock: Clock::default(),
            native: None,
            new_theories: Vec::new(),
            theories: 0,
            is_configured: false,
            is_native_current: false,
            matched_at: None,
            eliminated_at: None,
            #[cfg(feature = "cadical")]
            cadical: None,
        }
    }

    /// Changes the configuration between two solve calls. The native engine keeps what it has learnt.
    pub fn reconfigure(&mut self, configuration: Configuration) {
        (self.configuration, self.is_configured) = (configuration, false);
        self.note_change();
        #[cfg(feature = "cadical")]
        self.cadical.take();
    }

    /// Forgets the temporary layer, which the formula has thrown away between two solve calls. The native engine forgets
    /// just that, and CaDiCaL is set up anew when it is next needed. `exchange` replaces the old one, which may have stale
    /// clauses.
    pub fn collect_garbage(&mut self, is_free: &[bool], exchange: Option<Exchange>) {
        self.configuration.exchange = exchange;
        self.note_change();
        self.native.iter_mut().for_each(|native| native.recycle(is_free));
        #[cfg(feature = "cadical")]
        self.cadical.take();
    }

    /// Lets `theory` take part in every search of the native engine.
    pub fn connect(&mut self, theory: Box<dyn Theory>) {
        self.new_theories.push(theory);
        self.theories += 1;
        self.note_change();
    }

    /// The native engine as it is, if it has been set up. It may lack a part of the formula.
    pub fn engine(&mut self) -> Option<&mut Native> {
        self.native.as_mut().map(|native| &mut *native.engine)
    }

    fn slice(&self, literals: usize) -> (Method, u64) {
        self.clock.extra.unwrap_or_else(|| self.configuration.schedule.slice(self.clock.slices, literals))
    }

    /// Gives CaDiCaL the first time slice of the current query.
    #[cfg(feature = "cadical")]
    pub fn begin_with_cadical(&mut self) {
        self.clock.extra = Some((Method::Cadical, tuning::CADICAL_FIRST_ATTEMPT_TICKS));
    }

    /// The engine of the current time slice.
    pub fn backend(&self) -> Backend {
        self.slice(0).0.backend()
    }

    /// Whether the current query has outlasted its first time slice.
    pub fn is_past_first_slice(&self) -> bool {
        self.clock.slices > 0
    }

    /// Goes back to the start of the schedule, for a new query.
    pub fn restart_schedule(&mut self) {
        self.clock = Clock::default();
    }

    /// Must be called whenever the formula may have changed.
    pub fn note_change(&mut self) {
        self.is_native_current = false;
    }

    /// The native engine, with all of `formula`.
    #[inline]
    pub fn native(&mut self, formula: &Formula) -> Result<&mut Native, Halt> {
        // Enumeration by backtracking comes here several times for each model, with an unchanged formula.
        if !self.is_native_current {
            self.update_native(formula)?;
            self.is_native_current = true;
        }
        Ok(&mut self.native.as_mut().expect("it has been set up").engine)
    }

    fn update_native(&mut self, formula: &Formula) -> Result<(), Halt> {
        let Configuration { schedule, seed, exchange, is_stopped, counters } = &mut self.configuration;
        let loaded =
            self.native.get_or_insert_with(|| Loaded::new(Box::new(Native::new(is_stopped.clone()))));
        if !self.is_configured {
            loaded.engine.set_counters(counters);
            loaded.engine.halve_thresholds(schedule.budget_halvings);
            loaded.engine.leave_exchange();
        }
        for Loops { cycles, variables } in new_loops(formula, &mut loaded.propagators) {
            let propagator = SourcePointers::new(cycles.clone(), self.events.clone());
            match variables {
                None => loaded.engine.connect(Box::new(propagator)),
                Some(variables) => {
                    loaded.engine.connect(Box::new(Renumbered::new(propagator, variables.clone())))
                }
            }
        }
        exchange.take().into_iter().for_each(|exchange| loaded.engine.join_exchange(exchange));
        let is_new = !std::mem::replace(&mut self.is_configured, true);
        let engine = loaded.with_constraints(formula, is_stopped)?;
        self.new_theories.drain(..).for_each(|theory| engine.connect_theory(theory));
        engine.set_theory_call(formula.theory_call);
        if is_new && *seed != 0 {
            let mut random = Rng::with_seed((*seed).into());
            let bumped = (0..formula.variables()).filter(|_| random.f64() < tuning::SEED_BUMPED_FRACTION);
            bumped.for_each(|variable| engine.bump_activity(variable));
        }
        Ok(())
    }

    #[cfg(feature = "cadical")]
    fn cadical(&mut self, formula: &Formula) -> Result<&mut loopsat_sat::Cadical, Halt> {
        let Configuration { schedule, seed, is_stopped, counters, .. } = &self.configuration;
        let loaded = self.cadical.get_or_insert_with(|| {
            let mut engine = Box::new(loopsat_sat::Cadical::new(*seed, is_stopped.clone()));
            engine.set_counters(counters);
            if schedule.worker % 2 == 1 {
                engine.stay_stable();
            }
            Loaded::new(engine)
        });
        for Loops { cycles, variables } in new_loops(formula, &mut loaded.propagators) {
            let propagator = SourcePointers::new(cycles.clone(), self.events.clone());
            match variables {
                None => loaded.engine.connect(propagator),
                Some(variables) => loaded.engine.connect(Renumbered::new(propagator, variables.clone())),
            }
        }
        loaded.with_encodings(formula, is_stopped)
    }

    /// After `backend` has found no model: some of the assumptions that are enough for that, if it can tell.
    pub fn core(&mut self, backend: Backend) -> Option<Vec<Lit>> {
        match backend {
            #[cfg(feature = "cadical")]
            Backend::Cadical => self.cadical.as_mut()?.engine.failed_assumptions(),
            _ => Some(self.native.as_mut()?.engine.core()),
        }
    }

    /// Prepares the native engine for a new time slice. Returns false if the method does not apply to the formula.
    fn prepare(&mut self, method: Method, formula: &Formula) -> Result<bool, Halt> {
        let Method::Native(mode) = method else {
            let seed = self.configuration.seed.into();
            return Ok(self.native(formula)?.branch_on_domains(seed));
        };
        let schedule = self.configuration.schedule;
        let size = formula.cnf().size() as u64 >> schedule.budget_halvings;
        let is_due = |done_at: &mut Option<usize>, delay: u64| {
            self.clock.total > delay * size && done_at.replace(formula.steps) != Some(formula.steps)
        };
        let matches = is_due(&mut self.matched_at, tuning::MATCHING_DELAY_TICKS_PER_LITERAL);
        let eliminates = is_due(&mut self.eliminated_at, schedule.elimination_delay());
        let engine = self.native(formula)?;
        engine.set_mode(mode);
        if matches {
            engine.find_matching();
        }
        if eliminates {
            engine.eliminate();
        }
        Ok(true)
    }

    /// Runs the current time slice, or as much of it as `ticks` allow, and subtracts the work from `ticks`. Returns
    /// `None` if there is no answer yet.
    pub fn run_slice(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        model: &mut Assignment,
        ticks: &mut u64,
    ) -> Result<Option<Outcome>, Halt> {
        let (method, length) = self.slice(formula.cnf().size());
        let budget = length.saturating_sub(self.clock.spent).min(*ticks);
        let (outcome, spent) = match method {
            Method::Native(_) | Method::Domains => {
                if self.clock.spent == 0 && !self.prepare(method, formula)? {
                    self.clock.slices += 1;
                    return Ok(None);
                }
                let engine = self.native(formula)?;
                let start = engine.ticks();
                engine.set_budget(Some(budget));
                (engine.solve(assumptions, model), engine.ticks() - start)
            }
            #[cfg(feature = "cadical")]
            Method::Cadical => {
                let engine = self.cadical(formula)?;
                engine.set_budget(Some(budget));
                // CaDiCaL does not report how much of the budget it has used.
                (engine.solve(assumptions, model), budget)
            }
        };
        *ticks = ticks.saturating_sub(spent);
        let clock = &mut self.clock;
        (clock.spent, clock.total) = (clock.spent + spent, clock.total + spent);
        if clock.spent >= length {
            clock.slices += usize::from(clock.extra.take().is_none());
            clock.spent = 0;
        }
        unless_spent(outcome, &self.configuration.is_stopped)
    }
}
