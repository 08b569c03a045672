//! The current branch: its entries, and the places where a rule may now apply.
//!
//! No variable has both values here. The entry that would give it the second one is only recorded in the log, and closes the branch.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Halt;
use super::log::{Justification, Log};
use crate::rule::{Rule, Rules};
use crate::theory::{Kind, Signed, Theory, Var};

/// Why the extension of a branch ends.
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
pub struct LiteralCounts {
    pub holding: u32,
    pub failing: u32,
}

pub struct Branch<'t> {
    pub theory: &'t Theory,
    pub rules: Rules,
    /// `None` if no tree is kept, and while looking ahead.
    pub log: Option<Log<'t>>,
    /// A measure of the work so far, of about one for each memory access. It limits the lookahead.
    pub work: u64,
    /// For each atom, the positions of the last two rules that were found to support it, like two watched literals.
    pub last_supports: Vec<[usize; 2]>,
    holds: Vec<bool>,
    trail: Vec<Signed>,
    tallies: Vec<LiteralCounts>,
    agenda: VecDeque<Task>,
    queued: Vec<u8>,
}

impl<'t> Branch<'t> {
    /// The empty branch, on which any rule may apply.
    pub fn new(theory: &'t Theory, rules: Rules, log: Option<Log<'t>>) -> Self {
        let (size, (trail, agenda, work)) = (theory.len(), Default::default());
        let (holds, tallies, queued) =
            (vec![false; 2 * size], vec![LiteralCounts::default(); size], vec![0; size]);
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

    pub fn literal_counts(&self, var: Var) -> LiteralCounts {
        self.tallies[var.index()]
    }

    pub fn check(&self, stop: &AtomicBool) -> Step {
        if stop.load(Ordering::Relaxed) { Err(Break::Halt(Halt::Stopped)) } else { Ok(()) }
    }

    /// Adds `entry`, unless it is there. `why` is called only if the step is logged.
    #[inline]
    pub fn deduce(&mut self, entry: Signed, rule: Rule, why: impl FnOnce(&Self) -> Justification) -> Step {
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
                let literal_counts = &mut self.tallies[owner.index()];
                *if holds { &mut literal_counts.holding } else { &mut literal_counts.failing } += 1;
                self.schedule(Task::Parts(owner));
                if theory.kind(owner) != Kind::Body {
                    self.schedule(Task::Weakened(owner));
                }
            }
        }
    }

    /// Backtracks to the first `length` entries, which must have been closed under the rules.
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
