//! The main loop of conflict-driven clause learning (Marques-Silva and Sakallah, 1999).
//!
//! Each round propagates. A conflict leads to a learnt clause and a backjump. Otherwise the round does the first of
//! these that applies: it calls the theories, decides the next assumption, restarts, reduces the learnt clauses, or
//! branches. When nothing is left to branch on, the assignment is a model.

use super::Native;
use super::propagate::Conflict;
use super::theory::Progress;
use super::trail::{FALSE, Reason, TRUE, UNASSIGNED};
use crate::{Counter, Halt, Lit, Outcome, tuning};

/// When a search ends with [`Outcome::Satisfiable`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// It ends when the assumptions are decided and propagated.
    Assumptions,
    /// It ends at a model.
    Model,
}

impl Native {
    /// Searches for at most about `budget` ticks.
    pub(super) fn search(&mut self, goal: Goal, budget: u64) -> Result<Outcome, Halt> {
        let (earlier_conflicts, mut choices) = (self.conflicts, 0);
        let outcome = self.run(goal, self.ticks.saturating_add(budget), &mut choices);
        // All threads share the counters, so the frequent events are added once per call.
        self.counters.add(Counter::Choices, choices);
        self.counters.add(Counter::Conflicts, self.conflicts - earlier_conflicts);
        self.counters.add(Counter::Analyzed, self.conflicts - earlier_conflicts);
        let outcome = outcome?;
        self.check_capacity()?;
        Ok(outcome)
    }

    fn run(&mut self, goal: Goal, end: u64, choices: &mut u64) -> Result<Outcome, Halt> {
        self.next_poll = self.next_poll.min(end);
        while self.is_consistent {
            if let Err(conflict) = self.propagate() {
                self.resolve_conflict(conflict);
                continue;
            }
            if self.ticks >= self.next_poll {
                self.poll(end)?;
            }
            if !self.theories.is_empty() && self.propagate_theories()? == Progress::Changed {
                continue;
            }
            if let Some(&lit) = self.assumptions.get(self.trail.level()) {
                self.ticks += 1;
                match self.trail.value(lit) {
                    FALSE => break,
                    TRUE => {
                        self.push_level();
                        self.theories.note_empty_level(self.trail.level());
                    }
                    _ => self.decide(lit),
                }
            } else if goal == Goal::Assumptions {
                return Ok(Outcome::Satisfiable);
            } else if self.is_restart_due() {
                self.restart();
            } else if self.is_reduction_due() {
                self.reduce();
            } else if let Some(lit) = self.pick_branch() {
                let lit = if self.theories.is_empty() { lit } else { self.let_theories_decide(lit)? };
                *choices += 1;
                self.decide(lit);
            } else if let Some(variable) = self.theories.next_unconstrained(&self.trail) {
                let lit = self.let_theories_decide(Lit::new(variable, false))?;
                self.decide(lit);
            } else {
                self.reductions.conflicts_at_last_model = self.conflicts;
                return Ok(Outcome::Satisfiable);
            }
        }
        Ok(Outcome::Unsatisfiable)
    }

    pub(super) fn resolve_conflict(&mut self, conflict: Conflict) {
        if !self.mode.is_lightweight && self.trail.level() > 0 {
            self.phases.update_target(&self.trail.lits[..self.trail.end_of(self.trail.level() - 1)]);
        }
        match self.learn(conflict) {
            Some(glue) => {
                self.conflicts += 1;
                self.restarts.update_averages(glue, self.conflicts);
            }
            None => {
                self.counters.add(Counter::Conflicts, 1);
                self.is_consistent = false;
            }
        }
    }

    /// Fails if the search has to end, because it is stopped, out of memory or past `end` ticks.
    fn poll(&mut self, end: u64) -> Result<(), Halt> {
        self.next_poll = end.min(self.ticks + tuning::POLL_INTERVAL_TICKS);
        if self.clauses.watches.is_fragmented() {
            self.clauses.watches.compact();
        }
        self.check_capacity()?;
        if self.ticks >= end || (self.is_stopped)() { Err(Halt::GaveUp) } else { Ok(()) }
    }

    /// Chooses the next decision, unless all decision variables are assigned.
    #[inline]
    fn pick_branch(&mut self) -> Option<Lit> {
        if let Some(lit) = self.domains.pick(&self.trail, &mut self.ticks) {
            self.counters.add(Counter::DomainChoices, 1);
            return Some(lit);
        }
        let variable = self.most_active_variable()?;
        self.ticks += 1;
        if self.mode.has_positive_phase && self.vsids.activity(variable) > 0.0 {
            return Some(Lit::new(variable, true));
        }
        Some(self.phases.pick(variable, !self.mode.is_lightweight))
    }

    /// The unassigned variable that is first in the decision order.
    pub(super) fn most_active_variable(&mut self) -> Option<usize> {
        self.vsids.first(|variable| self.trail.value(Lit::new(variable, true)) == UNASSIGNED)
    }

    fn push_level(&mut self) {
        self.trail.starts.push(self.trail.lits.len() as u32);
        self.propagators.push_level();
    }

    pub(super) fn decide(&mut self, lit: Lit) {
        self.push_level();
        self.trail.assign(lit, Reason::None);
    }

    /// Undoes the levels above `level`, if there are any.
    #[inline]
    pub(super) fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            let is_long_jump = self.trail.level() - level > tuning::PHASE_SAVING_MIN_JUMP;
            let saves_phases = !self.mode.is_lightweight || is_long_jump;
            if self.theories.is_empty() {
                self.unassign(level, saves_phases);
            } else {
                self.backtrack_with_theories(level, saves_phases);
            }
        }
    }

    /// Backtracks everything but the theories.
    pub(super) fn unassign(&mut self, level: usize, saves_phases: bool) {
        self.domains.backtrack(&self.trail, self.trail.end_of(level));
        self.trail.backtrack(level, |lit| {
            let variable = lit.variable();
            self.vsids.reinsert(variable);
            self.phases.saved[variable] =
                if saves_phases { lit.is_positive() } else { self.phases.initial[variable] };
        });
        self.weight_constraints.backtrack(&self.trail);
        self.matching.backtrack(&self.trail);
        self.propagated = self.propagated.min(self.trail.lits.len());
        self.reported = self.reported.min(self.trail.lits.len());
        self.propagators.backtrack(level);
    }
}
