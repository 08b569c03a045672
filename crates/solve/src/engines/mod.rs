//! A formula that grows, and the engines that work on it.

mod backend;
mod formula;
mod helpers;
mod loaded;
mod player;
mod schedule;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use loopsat_sat::{
    Assignment, Counter, Engine, Exchange, External, Halt, IsStopped, Lit, Native, Outcome, Varisat, tuning,
};
use loopsat_translate::Cycles;

pub use backend::{Backend, Engines, FailureListener};
pub use formula::{Formula, LimitId, SumId};
use helpers::Helpers;
use loaded::Loaded;
use player::{Kit, Player};
use schedule::Schedule;

use crate::trace::{Event, Observer};

/// Who may answer a question, and the ticks that are left for it.
#[derive(Clone, Copy)]
pub struct Effort {
    pub ticks: u64,
    /// Only the native engine of this thread, which can then be asked for more.
    pub is_native: bool,
}

impl Effort {
    pub const ANY: Effort = Effort { ticks: u64::MAX, is_native: false };
    pub const NATIVE: Effort = Effort { ticks: u64::MAX, is_native: true };
}

pub struct Solver {
    /// The helpers share it during a race.
    formula: Arc<Formula>,
    /// An engine that cannot take turns, with its name. Under [`Backend::Auto`] the player takes over from it.
    soloist: Option<(Loaded<dyn Engine>, &'static str)>,
    player: Player,
    helpers: Helpers,
    /// The name of the engine that ran last.
    running: Option<&'static str>,
    /// The number of the thread that gave the last answer.
    winner: usize,
    engines: Engines,
    observer: Observer,
    is_stopped: IsStopped,
}

fn soloist(engines: &Engines) -> Option<(Loaded<dyn Engine>, &'static str)> {
    let (flag, varisat) = (engines.stop.clone(), Backend::Varisat.name());
    let stop: IsStopped = Arc::new(move || flag.load(Ordering::Relaxed));
    let (mut engine, name): (Box<dyn Engine>, _) = match (&engines.command, engines.backend) {
        (Some(command), _) => (Box::new(External::new(command.clone(), stop)), "external"),
        (_, Backend::Auto) => {
            (Box::new(Varisat::new(Some(tuning::VARISAT_PROOF_BUDGET >> engines.haste), stop)), varisat)
        }
        (_, Backend::Varisat) => (Box::new(Varisat::new(None, stop)), varisat),
        _ => return None,
    };
    engine.set_counters(&engines.counters);
    Some((Loaded::new(engine), name))
}

/// An engine that gives up without being stopped has spent its budget.
fn unless_spent(outcome: Result<Outcome, Halt>, is_stopped: &IsStopped) -> Result<Option<Outcome>, Halt> {
    match outcome {
        Err(Halt::GaveUp) if !is_stopped() => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl Solver {
    /// The engines that have a propagator exclude the unfounded sets of `cycles`.
    pub fn new(formula: Formula, engines: &Engines, cycles: Arc<Cycles>, observer: Observer) -> Self {
        let (mut helpers, mut engines) = (Helpers::new(engines.on_failure.clone()), engines.clone());
        if engines.command.is_some() || engines.backend == Backend::Varisat {
            engines.helpers = 0;
        }
        let flags = [engines.stop.clone(), helpers.is_over.clone()];
        let is_stopped: IsStopped = Arc::new(move || flags.iter().any(|flag| flag.load(Ordering::Relaxed)));
        let mut exchanges = Exchange::between(1 + engines.helpers);
        let mut kit = |seat: usize| Kit {
            schedule: Schedule::new(&engines, seat),
            seed: engines.seed.wrapping_add(seat as u32),
            cycles: cycles.clone(),
            exchange: exchanges.next().filter(|_| engines.helpers > 0),
            is_stopped: is_stopped.clone(),
            counters: engines.counters.clone(),
        };
        let player = Player::new(kit(0), observer.clone());
        let kits = (1..=engines.helpers).map(|seat| (kit(seat), observer.loop_formulas.clone()));
        helpers.hire(kits.map(|(kit, count)| move || Player::new(kit, Observer::silent(count))).collect());
        Self {
            formula: Arc::new(formula),
            soloist: soloist(&engines),
            player,
            running: None,
            winner: 0,
            helpers,
            engines,
            observer,
            is_stopped,
        }
    }

    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    pub fn formula_mut(&mut self) -> &mut Formula {
        Arc::get_mut(&mut self.formula).expect("helpers let go of the formula before they answer")
    }

    /// What is left of an allowance of work in [haste](Engines::haste).
    pub fn allow(&self, amount: u64) -> u64 {
        (amount >> self.engines.haste).max(1)
    }

    /// Counts one use of a technique.
    pub fn count(&self, counter: Counter) {
        self.engines.counters.add(counter, 1);
    }

    /// How many threads were started, and the number of the one that gave the last answer.
    pub fn threads(&self) -> (usize, usize) {
        (1 + self.helpers.count(), self.winner)
    }

    pub fn engine_name(&self) -> &'static str {
        self.running.or(self.soloist.as_ref().map(|of| of.1)).unwrap_or(self.player.backend().name())
    }

    fn run_as(&mut self, name: &'static str) {
        if self.running.replace(name) != Some(name) {
            self.observer.tell(|| Event::Engine(name));
        }
    }

    /// Whether the user has left the choice of the native engine open.
    pub fn has_native(&self) -> bool {
        self.engines.command.is_none() && matches!(self.engines.backend, Backend::Auto | Backend::Native)
    }

    /// The native engine of this thread, with all of the formula.
    pub fn native(&mut self) -> Result<&mut Native, Halt> {
        self.run_as(Backend::Native.name());
        self.soloist = None;
        self.player.native(&self.formula)
    }

    /// `None` if the effort is spent. It gives up only when the stop flag is raised.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        model: &mut Assignment,
        effort: &mut Effort,
    ) -> Result<Option<Outcome>, Halt> {
        if (self.is_stopped)() {
            return Err(Halt::GaveUp);
        }
        self.winner = 0;
        if effort.is_native {
            let engine = self.native()?;
            let start = engine.ticks();
            engine.set_budget(Some(effort.ticks));
            let outcome = engine.solve(assumptions, model);
            effort.ticks = effort.ticks.saturating_sub(engine.ticks() - start);
            return unless_spent(outcome, &self.is_stopped);
        }
        if let Some(outcome) = self.solve_alone(assumptions, model)? {
            return Ok(Some(outcome));
        }
        let outcome = self.take_turns(assumptions, model, &mut effort.ticks)?;
        if outcome.is_some() {
            self.player.rewind();
        }
        Ok(outcome)
    }

    /// `None` if there is no soloist any more.
    fn solve_alone(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Option<Outcome>, Halt> {
        let is_too_large = || self.has_native() && self.formula.encoded_size() > tuning::VARISAT_MAX_LITERALS;
        if self.soloist.is_some() && is_too_large() {
            self.soloist = None;
        }
        let Some((mut loaded, name)) = self.soloist.take() else { return Ok(None) };
        #[cfg(feature = "cadical")]
        let is_first = self.running.is_none();
        self.run_as(name);
        self.formula_mut().encode();
        let outcome = loaded.with_encodings(&self.formula, &self.is_stopped)?.solve(assumptions, model);
        self.soloist = outcome.is_ok().then_some((loaded, name));
        // A small formula that is hard from the start, and has no loops, is a plain SAT problem.
        #[cfg(feature = "cadical")]
        if self.soloist.is_none() && is_first && self.player.is_tight() {
            self.player.begin_with_cadical();
        }
        unless_spent(outcome, &self.is_stopped)
    }

    /// The helpers join in after the first turn, which is enough for most questions.
    fn take_turns(
        &mut self,
        assumptions: &[Lit],
        model: &mut Assignment,
        ticks: &mut u64,
    ) -> Result<Option<Outcome>, Halt> {
        let is_native = |seat| Schedule::new(&self.engines, seat).turn(0, 0).0.backend() == Backend::Native;
        let helpers_are_native = (1..=self.engines.helpers).all(is_native);
        let mut outcome = Ok(None);
        while outcome == Ok(None) && *ticks > 0 {
            let is_native =
                self.player.backend() == Backend::Native && (helpers_are_native || !self.player.is_busy());
            if !is_native && !self.formula.is_encoded() {
                if let Some(outcome) = self.end_race(model) {
                    return Ok(Some(outcome));
                }
                self.formula_mut().encode();
            }
            if self.player.is_busy() {
                self.helpers.ask(&self.formula, assumptions, model);
            }
            self.run_as(self.player.backend().name());
            outcome = self.player.play(&self.formula, assumptions, model, ticks);
        }
        self.end_race(model).map_or(outcome, |outcome| Ok(Some(outcome)))
    }

    /// The answer of a helper, if one has any.
    fn end_race(&mut self, model: &mut Assignment) -> Option<Outcome> {
        let answer = self.helpers.call_off()?;
        self.run_as(answer.backend.name());
        self.winner = answer.thread;
        if answer.outcome == Outcome::Satisfiable {
            *model = answer.model;
        }
        Some(answer.outcome)
    }
}
