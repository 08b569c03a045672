//! The main loop, and when it restarts and tidies up.

use super::Native;
use super::phases::LONG_JUMP;
use super::style::Restarts;
use super::trail::{FALSE, OPEN, Reason, TRUE};
use crate::{Counter, Halt, Lit, Outcome};

/// The work between two looks at the stop flag and the budget: some microseconds.
const POLL_TICKS: u64 = 2_000;

/// Vivification gets one tick for so many of the search.
const VIVIFYING: u64 = 10;

/// The learnt clauses are not reduced while there are fewer new ones than this.
const FEWEST_LEARNT: u64 = 1_000;

/// The counts of conflicts, or of ticks, at which things are due.
#[derive(Default)]
pub struct Schedule {
    conflicts: u64,
    restarts: u64,
    last_restart: u64,
    /// Moving averages of the glue.
    recent_glue: f64,
    usual_glue: f64,
    /// The clauses that were learnt since the last reduction, and the conflicts at the last model.
    pub learnt: u64,
    last_model: u64,
    renewals: u64,
    next_renewal: u64,
    /// The ticks at the last vivification, and whether there was a reduction since.
    vivified_at: u64,
    is_reduced: bool,
    /// The literals at level 0 and the ticks, at the last simplification.
    simplified: (usize, u64),
    next_poll: u64,
    /// The choices that the counters do not have yet, and the conflicts that they do have.
    unreported_choices: u64,
    reported_conflicts: u64,
}

/// The number at a place of Luby's sequence, from 0.
fn luby(place: u64) -> u64 {
    let mut place = place + 1;
    while !(place + 1).is_power_of_two() {
        place -= (1 << place.ilog2()) - 1;
    }
    place.div_ceil(2)
}

impl Schedule {
    pub fn new() -> Self {
        Self { next_renewal: 1_000, ..Self::default() }
    }

    fn count_conflict(&mut self, glue: u16) {
        self.conflicts += 1;
        for (average, span) in [(&mut self.recent_glue, 33), (&mut self.usual_glue, 10_000)] {
            *average += (f64::from(glue) - *average) / self.conflicts.min(span) as f64;
        }
    }

    fn is_restart_due(&self, restarts: Restarts, halvings: u32) -> bool {
        let since = self.conflicts - self.last_restart;
        match restarts {
            Restarts::Luby(unit) => {
                let unit = (unit >> halvings).max(1);
                since >= unit && since >= unit * luby(self.restarts)
            }
            Restarts::Glue => since >= 2 && self.recent_glue > 1.1 * self.usual_glue,
        }
    }

    /// The longer a model takes, the more clauses are kept. So they do not pile up while models are listed.
    fn is_reduction_due(&self, growth: u64, halvings: u32) -> bool {
        self.learnt >= FEWEST_LEARNT >> halvings
            && self.learnt
                >= ((FEWEST_LEARNT + growth * (self.conflicts - self.last_model).isqrt()) >> halvings).max(2)
    }

    pub fn start_afresh(&mut self) {
        (self.restarts, self.last_restart) = (0, self.conflicts);
    }
}

impl Native {
    pub(super) fn search(&mut self, end: u64) -> Result<Outcome, Halt> {
        self.schedule.next_poll = self.schedule.next_poll.min(end);
        while self.is_consistent {
            if let Err(conflict) = self.propagate() {
                if !self.style.is_plain && self.trail.level() > 0 {
                    self.phases.consider(&self.trail.lits[..self.trail.end_of(self.trail.level() - 1)]);
                }
                match self.learn(conflict) {
                    Some(glue) => self.schedule.count_conflict(glue),
                    None => {
                        self.counters.add(Counter::Conflicts, 1);
                        self.is_consistent = false;
                    }
                }
                continue;
            }
            if self.ticks >= self.schedule.next_poll {
                self.schedule.next_poll = end.min(self.ticks + POLL_TICKS);
                if self.clauses.watches.is_scattered() {
                    self.clauses.watches.compact();
                }
                self.check_room()?;
                if self.ticks >= end || (self.is_stopped)() {
                    return Err(Halt::GaveUp);
                }
            }
            if let Some(&lit) = self.assumptions.get(self.trail.level()) {
                self.ticks += 1;
                match self.trail.value(lit) {
                    FALSE => break,
                    TRUE => self.open_level(),
                    _ => self.decide(lit),
                }
            } else if self.schedule.is_restart_due(self.style.restarts, self.halvings) {
                self.restart();
            } else if self.schedule.is_reduction_due(self.style.growth, self.halvings) {
                self.counters.add(Counter::Reductions, 1);
                self.reduce();
                (self.schedule.learnt, self.schedule.is_reduced) = (0, true);
            } else if let Some(lit) = self.domains.pick(&self.trail, &mut self.ticks) {
                self.counters.add(Counter::DomainChoices, 1);
                self.schedule.unreported_choices += 1;
                self.decide(lit);
            } else if let Some(variable) = self.first_open() {
                self.ticks += 1;
                self.schedule.unreported_choices += 1;
                self.decide(self.phase(variable));
            } else {
                self.schedule.last_model = self.schedule.conflicts;
                return Ok(Outcome::Satisfiable);
            }
        }
        Ok(Outcome::Unsatisfiable)
    }

    /// The frequent events are added in batches, because all threads share the counters.
    pub(super) fn report_counts(&mut self) {
        let schedule = &mut self.schedule;
        let analyzed =
            schedule.conflicts - std::mem::replace(&mut schedule.reported_conflicts, schedule.conflicts);
        self.counters.add(Counter::Choices, std::mem::take(&mut schedule.unreported_choices));
        self.counters.add(Counter::Conflicts, analyzed);
        self.counters.add(Counter::Analyzed, analyzed);
    }

    fn first_open(&mut self) -> Option<usize> {
        self.order.first(|variable| self.trail.value(Lit::new(variable, true)) == OPEN)
    }

    fn phase(&self, variable: usize) -> Lit {
        if self.style.is_bold && self.order.activity(variable) > 0.0 {
            return Lit::new(variable, true);
        }
        self.phases.of(variable, self.style.is_plain)
    }

    fn restart(&mut self) {
        self.counters.add(Counter::Restarts, 1);
        let schedule = &mut self.schedule;
        (schedule.restarts, schedule.last_restart) = (schedule.restarts + 1, schedule.conflicts);
        let is_renewed = !self.style.is_plain && schedule.conflicts >= schedule.next_renewal;
        if std::mem::take(&mut schedule.is_reduced) {
            self.tidy();
        }
        self.receive();
        let level = if is_renewed { self.assumptions.len() } else { self.reusable_level() };
        self.backtrack(level);
        if is_renewed {
            let schedule = &mut self.schedule;
            schedule.renewals += 1;
            schedule.next_renewal = schedule.conflicts + 1_000 * schedule.renewals;
            self.phases.renew(schedule.renewals % 2 == 1);
        }
    }

    /// The level up to which a restart would only make the same decisions again (van der Tak, Ramos and Heule, 2011).
    fn reusable_level(&mut self) -> usize {
        let mut level = self.assumptions.len();
        if let Some(next) = self.first_open().filter(|_| !self.style.is_plain) {
            let activity = |&start: &u32| self.order.activity(self.trail.lits[start as usize].variable());
            while self
                .trail
                .starts
                .get(level)
                .is_some_and(|start| activity(start) > self.order.activity(next))
            {
                level += 1;
            }
        }
        level
    }

    /// The work at level 0, each part in proportion to that of the search.
    fn tidy(&mut self) {
        self.backtrack(0);
        if !self.style.is_plain {
            self.vivify((self.ticks - self.schedule.vivified_at) / VIVIFYING);
        }
        self.schedule.vivified_at = self.ticks;
        let (units, ticks) = self.schedule.simplified;
        let cost = (self.clauses.words.len() + 4 * self.clauses.watches.spans.len()) as u64;
        if self.is_consistent && self.trail.lits.len() > units && self.ticks - ticks > 10 * cost {
            self.simplify();
            self.schedule.simplified = (self.trail.lits.len(), self.ticks);
        }
    }

    fn open_level(&mut self) {
        self.trail.starts.push(self.trail.lits.len() as u32);
        self.propagator.iter_mut().for_each(|propagator| propagator.push_level());
    }

    pub(super) fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.trail.assign(lit, Reason::None);
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if level >= self.trail.level() {
            return;
        }
        let saves = !self.style.is_plain || self.trail.level() - level > LONG_JUMP;
        self.domains.backtrack(&self.trail, self.trail.end_of(level));
        self.trail.backtrack(level, |lit| {
            let variable = lit.variable();
            self.order.reopen(variable);
            self.phases.saved[variable] =
                if saves { lit.is_positive() } else { self.phases.preferred[variable] };
        });
        self.limits.backtrack(&self.trail);
        self.matching.backtrack(&self.trail);
        self.propagated = self.propagated.min(self.trail.lits.len());
        self.reported = self.reported.min(self.trail.lits.len());
        self.propagator.iter_mut().for_each(|propagator| propagator.backtrack(level));
    }
}
