//! The portfolio as one incremental SAT solver.

mod theories;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat_sat::{
    Assignment, Counter, Engine, Exchange, External, Halt, IsStopped, Lit, Native, Outcome, Varisat, tuning,
};

use super::backend::{Backend, Engines};
use super::formula::Formula;
use super::loaded::Loaded;
use super::schedule::Schedule;
use super::stop::Stop;
use super::threads::Threads;
use super::worker::{Configuration, Worker, unless_spent};
use crate::trace::{Event, Events};

/// Which engines may answer a query, and how many ticks are left for it.
#[derive(Clone, Copy)]
pub struct Budget {
    pub ticks: u64,
    /// Only the [leading](Solver::native) native engine may answer, so that the caller can ask it for details.
    pub is_native: bool,
}

impl Budget {
    pub const UNLIMITED: Budget = Budget { ticks: u64::MAX, is_native: false };
    pub const NATIVE: Budget = Budget { ticks: u64::MAX, is_native: true };
}

/// Who gave the last answer.
enum Winner {
    Standalone,
    /// The leading worker, with this engine.
    Worker(Backend),
    /// The thread with this number, and its core.
    Thread(usize, Option<Vec<Lit>>),
}

pub struct Solver {
    /// The threads share it during a race.
    formula: Arc<Formula>,
    /// varisat or an external solver. Neither can go on after it has given up, so neither runs in time slices.
    standalone: Option<Loaded<dyn Engine>>,
    /// Under [`Backend::Auto`]: whether the worker has taken over from varisat, which it does for good.
    has_taken_over: bool,
    worker: Worker,
    threads: Threads,
    /// The number of the worker that runs on the calling thread between races. It is 0 unless an enumeration has to
    /// [stay with the theories](Self::follow_winner) of another.
    leader: usize,
    /// The name of the engine that ran last in this solve call.
    running: Option<&'static str>,
    winner: Winner,
    calls: u64,
    engines: Engines,
    events: Events,
    stop: Stop,
    is_stopped: IsStopped,
}

fn configuration(engines: &Engines, worker: usize, is_stopped: &IsStopped) -> Configuration {
    Configuration {
        schedule: Schedule::new(engines, worker),
        seed: engines.seed.wrapping_add(worker as u32),
        exchange: None,
        is_stopped: is_stopped.clone(),
        counters: engines.counters.clone(),
    }
}

impl Solver {
    /// A solver with the default engines. The engines stop when `stop` is raised.
    pub fn new(formula: Formula, stop: Stop, events: Events) -> Self {
        let (engines, is_race_over) = (Engines::default(), Arc::<AtomicBool>::default());
        let flags = (stop.clone(), is_race_over.clone());
        let is_stopped: IsStopped = Arc::new(move || flags.1.load(Ordering::Relaxed) || flags.0.is_raised());
        Self {
            formula: Arc::new(formula),
            standalone: None,
            has_taken_over: false,
            worker: Worker::new(configuration(&engines, 0, &is_stopped), events.clone()),
            threads: Threads::new(is_race_over),
            leader: 0,
            running: None,
            winner: Winner::Standalone,
            calls: 0,
            engines,
            events,
            stop,
            is_stopped,
        }
    }

    /// Begins a solve call with these engines. The last call must have [ended](Self::end_call).
    pub fn begin_call(&mut self, engines: &Engines) {
        self.engines.stop.clone_from(&engines.stop);
        let mut engines = engines.clone();
        if self.has_theory() {
            (engines.backend, engines.command) = (Backend::Native, None);
            engines.extra_threads =
                engines.extra_threads.min(self.threads.with_theories(self.worker.theories));
        }
        if engines.command.is_some() || engines.backend == Backend::Varisat {
            engines.extra_threads = 0;
        }
        if !self.engines.is_like(&engines) {
            (self.engines, self.standalone) = (engines, None);
            let exchange = self.set_up_threads();
            self.worker
                .reconfigure(Configuration { exchange, ..configuration(&self.engines, 0, &self.is_stopped) });
        }
        if !self.has_theory() && self.formula.has_much_garbage(self.engines.budget_halvings) {
            self.collect_garbage();
        }
        self.formula_mut().begin_call();
        self.worker.restart_schedule();
        (self.running, self.calls) = (None, self.calls + 1);
    }

    /// Disables all that was added for the current call.
    pub fn end_call(&mut self) {
        self.formula_mut().end_call();
        if self.has_theory() {
            self.end_call_of_theories();
        }
    }

    /// Throws away the temporary layer of the formula between two calls.
    fn collect_garbage(&mut self) {
        let is_free = self.formula_mut().collect_garbage();
        if self.has_theory() {
            self.threads.workers().for_each(|worker| worker.collect_garbage(&is_free, None));
        }
        let exchange = self.set_up_threads();
        self.worker.collect_garbage(&is_free, exchange);
        self.standalone = None;
        self.count(Counter::Collections);
    }

    fn new_worker(&self, number: usize) -> Worker {
        Worker::new(configuration(&self.engines, number, &self.is_stopped), self.events.without_tracer())
    }

    /// Configures the workers of the other threads, and returns worker 0's end of their clause exchange. The workers are
    /// new, unless they have theories, whose state depends on their engines.
    fn set_up_threads(&mut self) -> Option<Exchange> {
        let count = self.engines.extra_threads;
        if !self.has_theory() {
            self.threads.clear_workers();
            (1..=count).for_each(|number| self.threads.push_worker(self.new_worker(number)));
        }
        let mut exchanges = Exchange::between(1 + count);
        let own = exchanges.next().filter(|_| count > 0);
        for (number, exchange) in (1..=count).zip(exchanges) {
            let configuration = configuration(&self.engines, number, &self.is_stopped);
            if let Some(worker) = self.threads.worker(number) {
                worker.reconfigure(Configuration { exchange: Some(exchange), ..configuration });
            }
        }
        self.threads.set_count(count, self.engines.on_failure.clone());
        own
    }

    /// The leading worker, and the formula.
    #[inline]
    fn leader(&mut self) -> (&mut Worker, &Formula) {
        let other = if self.leader == 0 { None } else { self.threads.worker(self.leader) };
        (other.unwrap_or(&mut self.worker), &self.formula)
    }

    /// The engines of the current call.
    pub fn engines(&self) -> &Engines {
        &self.engines
    }

    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    pub fn formula_mut(&mut self) -> &mut Formula {
        self.threads.end_race();
        self.worker.note_change();
        self.leader().0.note_change();
        Arc::get_mut(&mut self.formula).expect("threads drop the formula before they answer")
    }

    /// A budget or a threshold, [halved](Engines::budget_halvings) as the options say.
    pub fn scaled(&self, amount: u64) -> u64 {
        (amount >> self.engines.budget_halvings).max(1)
    }

    /// Counts one use of a technique.
    pub fn count(&self, counter: Counter) {
        self.engines.counters.add(counter, 1);
    }

    /// How many threads were started, and the number of the one that gave the last answer.
    pub fn threads(&self) -> (usize, usize) {
        (1 + self.threads.count(), self.winning_thread())
    }

    /// The number of the worker that gave the last answer.
    pub fn winning_thread(&self) -> usize {
        if let Winner::Thread(number, _) = self.winner { number } else { self.leader }
    }

    /// The name of the standalone engine, if that is the next to run.
    fn standalone_name(&self) -> Option<&'static str> {
        match (&self.engines.command, self.engines.backend) {
            (Some(_), _) => Some("external"),
            (_, Backend::Auto) if self.has_taken_over => None,
            (_, Backend::Auto | Backend::Varisat) => Some(Backend::Varisat.name()),
            _ => None,
        }
    }

    pub fn engine_name(&self) -> &'static str {
        self.running.or(self.standalone_name()).unwrap_or(self.worker.backend().name())
    }

    fn run_as(&mut self, name: &'static str) {
        if self.running.replace(name) != Some(name) {
            self.events.tell(|| Event::Engine(name));
        }
    }

    /// Whether the user's choice of backend allows the native engine.
    pub fn has_native(&self) -> bool {
        self.engines.command.is_none() && matches!(self.engines.backend, Backend::Auto | Backend::Native)
    }

    /// The native engine of the leading worker, with all of the formula. It takes over from varisat.
    pub fn native(&mut self) -> Result<&mut Native, Halt> {
        self.run_as(Backend::Native.name());
        (self.standalone, self.has_taken_over) = (None, true);
        let (worker, formula) = self.leader();
        worker.native(formula)
    }

    /// Whether the native engine found the last model, and its assumptions implied fewer than `count` literals.
    /// `assumptions` are those of that query. This takes constant time.
    pub fn has_branched(&mut self, assumptions: &[Lit], count: usize) -> Result<bool, Halt> {
        if !matches!(self.winner, Winner::Worker(Backend::Native)) {
            return Ok(false);
        }
        Ok(self
            .worker
            .native(&self.formula)?
            .implied(assumptions)?
            .is_none_or(|implied| implied.len() < count))
    }

    /// The value that propagation gives `lit` without any assumption.
    pub fn root_value(&mut self, lit: Lit) -> Result<Option<bool>, Halt> {
        Ok(self.worker.native(&self.formula)?.root_value(lit))
    }

    /// After [`Outcome::Unsatisfiable`]: some of the assumptions that are enough for that, if the engine can tell.
    pub fn core(&mut self) -> Option<Vec<Lit>> {
        match &self.winner {
            Winner::Standalone => self.standalone.as_mut()?.engine.failed_assumptions(),
            &Winner::Worker(backend) => self.leader().0.core(backend),
            Winner::Thread(_, core) => core.clone(),
        }
    }

    /// Returns `None` if the budget is spent. It gives up only when the stop flag is raised.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        model: &mut Assignment,
        budget: &mut Budget,
    ) -> Result<Option<Outcome>, Halt> {
        if self.engines.stop.load(Ordering::Relaxed) {
            return Err(Halt::GaveUp);
        }
        let outcome = self.query(assumptions, model, budget);
        if self.has_theory() {
            self.adopt_variables_of_theories();
        }
        outcome
    }

    #[inline]
    fn query(
        &mut self,
        assumptions: &[Lit],
        model: &mut Assignment,
        budget: &mut Budget,
    ) -> Result<Option<Outcome>, Halt> {
        if budget.is_native {
            self.winner = Winner::Worker(Backend::Native);
            let engine = self.native()?;
            let start = engine.ticks();
            engine.set_budget(Some(budget.ticks));
            let outcome = engine.solve(assumptions, model);
            budget.ticks = budget.ticks.saturating_sub(engine.ticks() - start);
            return unless_spent(outcome, &self.is_stopped);
        }
        if let Some(outcome) = self.solve_standalone(assumptions, model)? {
            return Ok(Some(outcome));
        }
        let outcome = self.run_slices(assumptions, model, &mut budget.ticks)?;
        if outcome.is_some() {
            self.worker.restart_schedule();
        }
        Ok(outcome)
    }

    fn new_standalone(&self) -> Loaded<dyn Engine> {
        let stop = self.stop.clone();
        let is_stopped: IsStopped = Arc::new(move || stop.is_raised());
        let mut engine: Box<dyn Engine> = match &self.engines.command {
            Some(command) => Box::new(External::new(command.clone(), is_stopped)),
            None => {
                let budget = tuning::VARISAT_PROOF_BUDGET >> self.engines.budget_halvings;
                Box::new(Varisat::new(self.has_native().then_some(budget), is_stopped))
            }
        };
        engine.set_counters(&self.engines.counters);
        Loaded::new(engine)
    }

    /// Returns `None` if no standalone engine is in use, or if varisat has spent its budget.
    fn solve_standalone(
        &mut self,
        assumptions: &[Lit],
        model: &mut Assignment,
    ) -> Result<Option<Outcome>, Halt> {
        let Some(name) = self.standalone_name() else { return Ok(None) };
        if self.has_native() && self.formula.encoded_size() > tuning::VARISAT_MAX_LITERALS {
            (self.standalone, self.has_taken_over) = (None, true);
            return Ok(None);
        }
        let mut loaded = self.standalone.take().unwrap_or_else(|| self.new_standalone());
        #[cfg(feature = "cadical")]
        let is_first = self.running.is_none() && self.calls == 1;
        self.run_as(name);
        self.formula_mut().encode();
        let outcome = loaded.with_encodings(&self.formula, &self.is_stopped)?.solve(assumptions, model);
        (self.standalone, self.winner) = (outcome.is_ok().then_some(loaded), Winner::Standalone);
        let outcome = unless_spent(outcome, &self.is_stopped)?;
        self.has_taken_over |= outcome.is_none();
        // A small formula that has no loops and is hard from the start is an ordinary SAT problem, which suits CaDiCaL.
        #[cfg(feature = "cadical")]
        if outcome.is_none() && is_first && self.formula.loops.is_empty() {
            self.worker.begin_with_cadical();
        }
        Ok(outcome)
    }

    /// The other threads start after the first time slice, which is enough for most queries. With theories they start at
    /// once, because ticks do not measure the time of callbacks.
    fn run_slices(
        &mut self,
        assumptions: &[Lit],
        model: &mut Assignment,
        ticks: &mut u64,
    ) -> Result<Option<Outcome>, Halt> {
        let is_native =
            |worker| Schedule::new(&self.engines, worker).slice(0, 0).0.backend() == Backend::Native;
        let threads_are_native = (1..=self.engines.extra_threads).all(is_native);
        let mut outcome = Ok(None);
        while outcome == Ok(None) && *ticks > 0 {
            let (backend, races) =
                (self.worker.backend(), self.worker.is_past_first_slice() || self.has_theory());
            let needs_encodings = backend != Backend::Native || races && !threads_are_native;
            if needs_encodings && !self.formula.is_encoded() {
                if let Some(outcome) = self.end_race(model) {
                    return outcome.map(Some);
                }
                self.formula_mut().encode();
            }
            if races {
                self.threads.start_race(&self.formula, assumptions, model, self.calls);
            }
            self.run_as(backend.name());
            self.winner = Winner::Worker(backend);
            outcome = self.worker.run_slice(&self.formula, assumptions, model, ticks);
        }
        self.end_race(model).map_or(outcome, |outcome| outcome.map(Some))
    }

    /// Stops the other threads, and returns the answer of one of them if there is any.
    fn end_race(&mut self, model: &mut Assignment) -> Option<Result<Outcome, Halt>> {
        let answer = match self.threads.end_race()? {
            Ok(answer) => answer,
            Err(halt) => return Some(Err(halt)),
        };
        self.run_as(answer.backend.name());
        self.winner = Winner::Thread(answer.thread, answer.core);
        if answer.outcome == Outcome::Satisfiable {
            *model = answer.model;
        }
        Some(Ok(answer.outcome))
    }
}
