//! Recycling variables, so that the memory of an engine stays flat over any number of solve calls.
//!
//! A caller makes a constraint temporary by adding a guard literal to it, and retracts it by making the guard false.
//! Simplification then removes the clauses, but the guard and any auxiliary variables would stay for ever.
//!
//! Such *dead* variables can be forgotten if their constraints were a conservative extension: every model of the other
//! constraints extends to a model of all. Then whatever the engine has derived over live variables alone follows from
//! the live constraints, so it is enough to drop everything that mentions a dead variable.
//!
//! Variable elimination needs care. If a live variable was eliminated by substituting a dead one that is equivalent to
//! it, then its constraints now mention the dead one. So every variable whose stored clauses mention a dead variable is
//! restored first.

use super::Native;
use super::eliminate::Status;
use super::trail::UNASSIGNED;
use super::watches::Watch;
use crate::Lit;

impl Native {
    /// Drops every constraint that mentions a dead variable, and makes these variables as good as new: unassigned, not
    /// frozen, and without activity, phase or watch of a theory. Everything else that the engine has learnt stays.
    ///
    /// The constraints over dead variables must be a conservative extension of the others, for example because they are
    /// definitions or have a dead guard. Variable 0 is never dead.
    ///
    /// The engine also leaves its [exchange](Self::join_exchange), whose clauses may mention dead variables, and stops
    /// branching on domains. The call takes time linear in the size of the formula.
    ///
    /// # Panics
    /// It panics if a [`Propagator`](crate::Propagator) observes a dead variable.
    pub fn recycle(&mut self, is_dead: impl Fn(usize) -> bool) {
        let dead =
            Vec::from_iter((0..self.trail.variables()).map(|variable| variable > 0 && is_dead(variable)));
        let is_dead = |lit: Lit| dead[lit.variable()];
        self.leave_exchange();
        self.backtrack(0);
        self.assumptions.clear();
        self.domains = Default::default();
        self.restore(self.eliminated.variables_mentioning(is_dead).into_iter());
        if !self.propagate_at_root() {
            self.theories.recycle(&self.trail, is_dead);
            return;
        }
        self.drop_from_at_most_ones(is_dead);
        self.simplify_and_drop(is_dead);
        self.clauses.watches.compact();

        self.theories.recycle(&self.trail, is_dead);
        let removed = self.trail.lits.len();
        self.trail.remove_at_root(is_dead);
        let removed = removed - self.trail.lits.len();
        // All these positions were past the last dead literal, or are 0 because nothing uses them.
        for position in [&mut self.propagated, &mut self.reported, &mut self.simplifications.units] {
            *position = position.saturating_sub(removed);
        }
        self.matching.rescan();

        self.vsids.disable(|variable| dead[variable]);
        let mut has_dead_edge = false;
        for variable in (0..dead.len()).filter(|&variable| dead[variable]) {
            assert!(!self.propagators.observes(variable), "a propagator observes a dead variable");
            self.statuses[variable] = Status::Active;
            self.phases.forget(variable);
            has_dead_edge |= self.matching.has(variable);
        }
        if has_dead_edge {
            self.matching = Default::default();
            self.find_matching();
        }
    }

    /// Undeclares the variables from `count` on, so that theories do not see them. All must have been
    /// [recycled](Self::recycle), and not have been used since.
    pub fn truncate_variables(&mut self, count: usize) {
        if self.is_consistent && count < self.trail.variables() {
            self.set_variables(count);
        }
    }

    /// An at-most-one constraint implies the one over its live literals, and these stay.
    fn drop_from_at_most_ones(&mut self, is_dead: impl Fn(Lit) -> bool) {
        for lit in self.clauses.watches.lits() {
            self.clauses
                .watches
                .retain(lit, |watch| !(Watch::AT_MOST_ONE..Watch::BINARY).contains(&watch.target));
        }
        for lits in std::mem::take(&mut self.at_most_ones) {
            let is_kept = |&lit: &Lit| !is_dead(lit) && self.trail.value(lit) == UNASSIGNED;
            let lits: Box<[Lit]> = lits.into_iter().filter(is_kept).collect();
            if lits.len() > 1 {
                self.add_at_most_one(lits);
            }
        }
    }
}
