//! The branch in hand: its entries, and the places where a rule may now apply.
//!
//! No variable has both values here. The entry that would give it the second one is only written down, and ends the branch.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Halt;
use super::log::{Log, Why};
use crate::rule::{Rule, Rules};
use crate::theory::{Kind, Signed, Theory, Var};

/// Why a branch does not go on.
pub enum Break {
    Contradiction,
    Halt(Halt),
}

pub type Step<T = ()> = Result<T, Break>;

#[derive(Clone, Copy)]
pub enum Task {
    /// The variable or one of its literals has a new value.
    Parts(Var),
    /// This entry is new, and may be a true body or a false head.
    Rules(Signed),
    /// The atom is newly true, or may have lost a rule that supports it.
    Support(Var),
    /// The rules with this head, body or cardinality constraint may support less.
    Weakened(Var),
}

impl Task {
    /// Its variable, and its bit in `queued`.
    fn flag(self) -> (usize, u8) {
        match self {
            Task::Parts(var) => (var.index(), 1),
            Task::Rules(entry) => (entry.var().index(), 2),
            Task::Support(var) => (var.index(), 4),
            Task::Weakened(var) => (var.index(), 8),
        }
    }
}

/// How many literals of a variable hold, and how many fail.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub holding: u32,
    pub failing: u32,
}

pub struct Branch<'t> {
    pub theory: &'t Theory,
    pub rules: Rules,
    /// `None` if no tree is kept, and while looking ahead.
    pub log: Option<Log<'t>>,
    /// About one for each access to memory so far.
    pub work: u64,
    /// By atom: where among its rules two last supported it.
    pub last_supports: Vec<[usize; 2]>,
    holds: Vec<bool>,
    trail: Vec<Signed>,
    tallies: Vec<Tally>,
    agenda: VecDeque<Task>,
    queued: Vec<u8>,
}

impl<'t> Branch<'t> {
    /// The empty branch, on which any rule may apply.
    pub fn new(theory: &'t Theory, rules: Rules, log: Option<Log<'t>>) -> Self {
        let (size, (trail, agenda, work)) = (theory.len(), Default::default());
        let (holds, tallies, queued) = (vec![false; 2 * size], vec![Tally::default(); size], vec![0; size]);
        let last_supports = vec![[0; 2]; size];
        let mut branch =
            Self { theory, rules, log, work, last_supports, holds, trail, tallies, agenda, queued };
        branch.schedule_all();
        branch
    }

    pub fn len(&self) -> usize {
        self.trail.len()
    }

    pub fn is_total(&self) -> bool {
        self.len() == self.theory.len()
    }

    pub fn holds(&self, entry: Signed) -> bool {
        self.holds[entry.index()]
    }

    pub fn is_false(&self, var: Var) -> bool {
        self.holds(var.is(false))
    }

    pub fn is_assigned(&self, var: Var) -> bool {
        self.holds(var.is(true)) || self.is_false(var)
    }

    pub fn tally(&self, var: Var) -> Tally {
        self.tallies[var.index()]
    }

    pub fn check(&self, stop: &AtomicBool) -> Step {
        if stop.load(Ordering::Relaxed) { Err(Break::Halt(Halt::Stopped)) } else { Ok(()) }
    }

    /// Adds `entry`, unless it is there. `why` is asked only if the step is written down.
    #[inline]
    pub fn deduce(&mut self, entry: Signed, rule: Rule, why: impl FnOnce(&Self) -> Why) -> Step {
        if self.holds(entry) {
            return Ok(());
        }
        let contradicts = self.holds(!entry);
        if let (Some(why), Some(log)) = (self.log.is_some().then(|| why(self)), &mut self.log) {
            log.add(entry, rule, why, contradicts).map_err(Break::Halt)?;
        }
        if contradicts {
            return Err(Break::Contradiction);
        }
        self.assign(entry);
        Ok(())
    }

    fn assign(&mut self, entry: Signed) {
        let (theory, var) = (self.theory, entry.var());
        self.holds[entry.index()] = true;
        self.trail.push(entry);
        self.schedule(Task::Rules(entry));
        match (theory.kind(var), entry.is_true()) {
            (Kind::Atom, true) => self.schedule(Task::Support(var)),
            (Kind::Atom | Kind::False, _) => {}
            _ => self.schedule(Task::Parts(var)),
        }
        if theory.kind(var) == Kind::Body && !entry.is_true() {
            self.schedule(Task::Weakened(var));
        }
        for (literal, holds) in [(entry, true), (!entry, false)] {
            for &owner in theory.owners(literal) {
                let tally = &mut self.tallies[owner.index()];
                *if holds { &mut tally.holding } else { &mut tally.failing } += 1;
                self.schedule(Task::Parts(owner));
                if theory.kind(owner) != Kind::Body {
                    self.schedule(Task::Weakened(owner));
                }
            }
        }
    }

    /// Goes back to the first `length` entries, to which no rule applied.
    pub fn undo(&mut self, length: usize) {
        while self.next_task().is_some() {}
        for entry in self.trail.drain(length..) {
            self.holds[entry.index()] = false;
            self.theory.owners(entry).iter().for_each(|owner| self.tallies[owner.index()].holding -= 1);
            self.theory.owners(!entry).iter().for_each(|owner| self.tallies[owner.index()].failing -= 1);
        }
    }

    pub fn schedule(&mut self, task: Task) {
        let (var, bit) = task.flag();
        self.work += 1;
        if self.queued[var] & bit == 0 {
            self.queued[var] |= bit;
            self.agenda.push_back(task);
        }
    }

    pub fn schedule_all(&mut self) {
        let theory = self.theory;
        theory.vars().for_each(|var| self.schedule(Task::Parts(var)));
        theory.atoms().for_each(|atom| self.schedule(Task::Support(atom)));
    }

    pub fn next_task(&mut self) -> Option<Task> {
        let task = self.agenda.pop_front()?;
        let (var, bit) = task.flag();
        self.queued[var] &= !bit;
        Some(task)
    }
}
