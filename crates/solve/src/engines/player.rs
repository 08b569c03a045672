//! The engines of one thread, which take turns. Each is set up when its first turn comes.

use std::sync::Arc;

use fastrand::Rng;
use loopsat_sat::{Assignment, Counters, Engine, Exchange, Halt, IsStopped, Lit, Native, Outcome, tuning};
use loopsat_translate::Cycles;

use super::loaded::Loaded;
use super::schedule::{Method, Schedule};
use super::{Backend, Formula, unless_spent};
use crate::trace::Observer;
use crate::unfounded::SourcePointers;

/// What the engines of a thread are made from.
pub struct Kit {
    pub schedule: Schedule,
    pub seed: u32,
    pub cycles: Arc<Cycles>,
    pub exchange: Option<Exchange>,
    pub is_stopped: IsStopped,
    pub counters: Counters,
}

/// How far the question in hand has come.
#[derive(Default)]
struct Clock {
    /// A turn that comes before those of the schedule.
    prelude: Option<(Method, u64)>,
    turns: usize,
    /// The ticks of this turn, and of all.
    spent: u64,
    total: u64,
}

pub struct Player {
    kit: Kit,
    observer: Observer,
    clock: Clock,
    native: Option<Loaded<Native>>,
    has_sought_matching: bool,
    has_eliminated: bool,
    #[cfg(feature = "cadical")]
    cadical: Option<Loaded<loopsat_sat::Cadical>>,
}

impl Player {
    pub fn new(kit: Kit, observer: Observer) -> Self {
        Self {
            clock: Clock::default(),
            native: None,
            has_sought_matching: false,
            has_eliminated: false,
            #[cfg(feature = "cadical")]
            cadical: None,
            kit,
            observer,
        }
    }

    fn turn(&self, literals: usize) -> (Method, u64) {
        self.clock.prelude.unwrap_or_else(|| self.kit.schedule.turn(self.clock.turns, literals))
    }

    #[cfg(feature = "cadical")]
    pub fn is_tight(&self) -> bool {
        self.kit.cycles.is_empty()
    }

    /// Gives CaDiCaL the first try at the question in hand.
    #[cfg(feature = "cadical")]
    pub fn begin_with_cadical(&mut self) {
        self.clock.prelude = Some((Method::Cadical, tuning::CADICAL_FIRST_ATTEMPT_TICKS));
    }

    /// Whose turn it is.
    pub fn backend(&self) -> Backend {
        self.turn(0).0.backend()
    }

    /// Whether the question in hand has had its first turn.
    pub fn is_busy(&self) -> bool {
        self.clock.turns > 0
    }

    /// Starts with the first turn again.
    pub fn rewind(&mut self) {
        self.clock = Clock::default();
    }

    fn propagator(kit: &Kit, observer: &Observer) -> Option<SourcePointers> {
        (!kit.cycles.is_empty()).then(|| SourcePointers::new(kit.cycles.clone(), observer.clone()))
    }

    pub fn native(&mut self, formula: &Formula) -> Result<&mut Native, Halt> {
        let Self { kit, observer, .. } = self;
        if self.native.is_none() {
            let mut loaded = Loaded::new(Box::new(Native::new(kit.is_stopped.clone())));
            loaded.engine.set_counters(&kit.counters);
            loaded.engine.halve_thresholds(kit.schedule.haste);
            Self::propagator(kit, observer).into_iter().for_each(|of| loaded.engine.connect(Box::new(of)));
            kit.exchange.take().into_iter().for_each(|exchange| loaded.engine.join_exchange(exchange));
            if kit.seed != 0 {
                let mut random = Rng::with_seed(kit.seed.into());
                let engine = loaded.with_limits(formula, &kit.is_stopped)?;
                (0..formula.cnf.variables())
                    .filter(|_| random.f64() < tuning::SEED_BUMPED_FRACTION)
                    .for_each(|of| engine.bump_activity(of));
            }
            self.native = Some(loaded);
        }
        self.native.as_mut().expect("it has just been made").with_limits(formula, &kit.is_stopped)
    }

    #[cfg(feature = "cadical")]
    fn cadical(&mut self, formula: &Formula) -> Result<&mut loopsat_sat::Cadical, Halt> {
        let start = || {
            let mut engine = Box::new(loopsat_sat::Cadical::new(self.kit.seed, self.kit.is_stopped.clone()));
            engine.set_counters(&self.kit.counters);
            if self.kit.schedule.seat % 2 == 1 {
                engine.stay_stable();
            }
            Self::propagator(&self.kit, &self.observer).into_iter().for_each(|of| engine.connect(of));
            Loaded::new(engine)
        };
        self.cadical.get_or_insert_with(start).with_encodings(formula, &self.kit.is_stopped)
    }

    /// Gets the native engine ready for a new turn. False if the method does not apply.
    fn prepare(&mut self, method: Method, formula: &Formula) -> Result<bool, Halt> {
        let Method::Native(style) = method else {
            let seed = self.kit.seed.into();
            return Ok(self.native(formula)?.branch_on_domains(seed));
        };
        let size = formula.cnf.size() as u64 >> self.kit.schedule.haste;
        let is_due =
            |is_done: &mut bool, due: u64| self.clock.total > due * size && !std::mem::replace(is_done, true);
        let matches = is_due(&mut self.has_sought_matching, tuning::MATCHING_DELAY_TICKS_PER_LITERAL);
        let eliminates = is_due(&mut self.has_eliminated, self.kit.schedule.elimination_due());
        let engine = self.native(formula)?;
        engine.set_mode(style);
        if matches {
            engine.find_matching();
        }
        if eliminates {
            engine.eliminate();
        }
        Ok(true)
    }

    /// Plays one turn, or as much of it as `ticks` pay for, and takes what it spent from them. `None` is no answer yet.
    pub fn play(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        model: &mut Assignment,
        ticks: &mut u64,
    ) -> Result<Option<Outcome>, Halt> {
        let (method, length) = self.turn(formula.cnf.size());
        let budget = length.saturating_sub(self.clock.spent).min(*ticks);
        let (outcome, spent) = match method {
            Method::Native(_) | Method::Domains => {
                if self.clock.spent == 0 && !self.prepare(method, formula)? {
                    self.clock.turns += 1;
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
                // It does not tell how much of the budget it needed.
                (engine.solve(assumptions, model), budget)
            }
        };
        *ticks = ticks.saturating_sub(spent);
        let clock = &mut self.clock;
        (clock.spent, clock.total) = (clock.spent + spent, clock.total + spent);
        if clock.spent >= length {
            clock.turns += usize::from(clock.prelude.take().is_none());
            clock.spent = 0;
        }
        unless_spent(outcome, &self.kit.is_stopped)
    }
}
