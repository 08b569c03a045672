//! Presents any number of [`Propagator`]s to an engine as if they were one.
//!
//! A program that is grounded in steps has one unfounded-set propagator for each step, and most of them have nothing to
//! do at any given moment. So a propagator is only called when it is *woken*: when it is connected, when a variable
//! that it observes is assigned, and when the engine undoes a level on which it was called.
//!
//! Decision levels are pushed lazily. A propagator hears of a level just before its first call on that level, so it
//! counts only those levels, and a backtrack costs nothing for the propagators that the undone levels did not involve.

use crate::{Lit, Propagator};

const END: u32 = u32::MAX;

struct Member {
    propagator: Box<dyn Propagator>,
    /// The engine's levels that it has been told of, in ascending order.
    levels: Vec<u32>,
    is_queued: bool,
}

impl Member {
    fn level(&self) -> u32 {
        self.levels.last().copied().unwrap_or(0)
    }
}

/// An entry in the linked list of the members that observe a variable.
#[derive(Clone, Copy)]
struct Observer {
    member: u32,
    next: u32,
}

/// Records that a member was told of a level, and how many reasons there were before.
struct PushedLevel {
    level: u32,
    member: u32,
    reasons: u32,
}

#[derive(Default)]
pub struct Propagators {
    members: Vec<Member>,
    /// For each variable, whether any member observes it. This is denser than `first_observer`.
    is_observed: Vec<bool>,
    first_observer: Vec<u32>,
    observers: Vec<Observer>,
    /// The engine's decision level.
    level: u32,
    pushed: Vec<PushedLevel>,
    /// The members that may have something to propagate. The last is asked first.
    queue: Vec<u32>,
    /// For each reason that the engine may ask for: the member, and that member's own number for it.
    reasons: Vec<(u32, u32)>,
}

impl Propagators {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    #[inline]
    pub fn observes(&self, variable: usize) -> bool {
        self.is_observed.get(variable) == Some(&true)
    }

    /// Adds a propagator. `fixed` are the observed literals of level 0 that the engine will not report again.
    pub fn add(&mut self, mut propagator: Box<dyn Propagator>, observed: &[usize], fixed: &[Lit]) {
        let member = self.members.len() as u32;
        let variables = observed.iter().map(|variable| variable + 1).fold(self.is_observed.len(), usize::max);
        self.is_observed.resize(variables, false);
        self.first_observer.resize(variables, END);
        for &variable in observed {
            let next = std::mem::replace(&mut self.first_observer[variable], self.observers.len() as u32);
            self.observers.push(Observer { member, next });
            self.is_observed[variable] = true;
        }
        fixed.iter().for_each(|&lit| propagator.assign(lit));
        self.members.push(Member { propagator, levels: Vec::new(), is_queued: true });
        self.queue.push(member);
    }

    /// Queues a member and brings it to the current level, so that it can be called.
    #[inline]
    fn wake(&mut self, number: u32) -> &mut dyn Propagator {
        let member = &mut self.members[number as usize];
        if !std::mem::replace(&mut member.is_queued, true) {
            self.queue.push(number);
        }
        if member.level() < self.level {
            member.levels.push(self.level);
            member.propagator.push_level();
            let reasons = self.reasons.len() as u32;
            self.pushed.push(PushedLevel { level: self.level, member: number, reasons });
        }
        &mut *member.propagator
    }

    /// Passes each literal that has become true to the members that observe its variable.
    #[inline]
    pub fn assign(&mut self, lits: &[Lit]) {
        let Some(first) = lits.iter().position(|lit| self.observes(lit.variable())) else { return };
        if self.members.len() == 1 {
            // A program of one step has one propagator, which needs no lookup in the lists.
            self.wake(0);
            let (propagator, is_observed) = (&mut *self.members[0].propagator, &self.is_observed[..]);
            let observed = lits[first..].iter().filter(|lit| is_observed.get(lit.variable()) == Some(&true));
            return observed.for_each(|&lit| propagator.assign(lit));
        }
        for &lit in &lits[first..] {
            let mut link = self.first_observer.get(lit.variable()).copied().unwrap_or(END);
            while let Some(&Observer { member, next }) = self.observers.get(link as usize) {
                self.wake(member).assign(lit);
                link = next;
            }
        }
    }

    #[inline]
    pub fn push_level(&mut self) {
        self.level += 1;
    }

    #[inline]
    pub fn backtrack(&mut self, level: usize) {
        self.level = level as u32;
        while let Some(undone) = self.pushed.pop_if(|pushed| pushed.level > self.level) {
            self.reasons.truncate(undone.reasons as usize);
            let member = &mut self.members[undone.member as usize];
            member.levels.pop();
            if member.level() <= self.level {
                member.propagator.backtrack(member.levels.len());
                if !std::mem::replace(&mut member.is_queued, true) {
                    self.queue.push(undone.member);
                }
            }
        }
    }

    /// Returns an implied literal and the number of its reason, and adds the members' work to `ticks`.
    #[inline]
    pub fn propagate(&mut self, ticks: &mut u64) -> Option<(Lit, u32)> {
        while let Some(&member) = self.queue.last() {
            let propagator = self.wake(member);
            let implied = propagator.propagate();
            *ticks += propagator.take_work();
            if let Some((lit, reason)) = implied {
                // Literals that share a reason get the same number, so that conflict analysis reads it once.
                if self.reasons.last() != Some(&(member, reason)) {
                    self.reasons.push((member, reason));
                }
                return Some((lit, self.reasons.len() as u32 - 1));
            }
            self.queue.pop();
            self.members[member as usize].is_queued = false;
        }
        None
    }

    /// The false literals of a reason that [`Self::propagate`] returned on a level that is not undone yet.
    #[inline]
    pub fn reason(&self, number: u32) -> &[Lit] {
        let (member, reason) = self.reasons[number as usize];
        self.members[member as usize].propagator.reason(reason)
    }
}
