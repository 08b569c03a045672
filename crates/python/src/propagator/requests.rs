//! The watches and modes that a Python propagator has asked for.
//!
//! Its `init` runs once for all threads, while the library initialises each thread by itself. So the requests are recorded
//! here, and each thread applies those that concern it. A thread that joins in a later call applies them all.

use loopsat::Error;
use loopsat::control::{CheckMode, PropagateInit, SolverLiteral, UndoMode};
use rustc_hash::FxHashMap;

/// The threads that watch one literal.
#[derive(Default)]
struct Watchers {
    by_default: bool,
    exceptions: Vec<usize>,
}

pub struct Requests {
    watches: FxHashMap<SolverLiteral, Watchers>,
    /// The literals that the latest `init` has mentioned.
    changed: Vec<SolverLiteral>,
    /// The number of times that `init` has begun.
    round: u64,
    /// The value of a `PropagatorCheckMode`, whose bits are 1 for total assignments and 2 for fixpoints.
    pub check_mode: u8,
    /// The value of a `PropagatorUndoMode`.
    pub undo_mode: u8,
}

impl Default for Requests {
    fn default() -> Self {
        Self { watches: FxHashMap::default(), changed: Vec::new(), round: 0, check_mode: 1, undo_mode: 0 }
    }
}

impl Requests {
    pub fn begin_round(&mut self) {
        self.changed.clear();
        self.round += 1;
    }

    /// Sets a watch for one thread, or else for all.
    pub fn set_watch(&mut self, literal: SolverLiteral, thread: Option<usize>, is_watched: bool) {
        self.changed.push(literal);
        let watchers = self.watches.entry(literal).or_default();
        match thread {
            None => *watchers = Watchers { by_default: is_watched, exceptions: Vec::new() },
            Some(thread) => {
                watchers.exceptions.retain(|&other| other != thread);
                watchers.exceptions.extend((is_watched != watchers.by_default).then_some(thread));
            }
        }
    }

    /// Brings a thread up to date that has last applied the requests in round `applied`.
    pub fn apply(&self, init: &mut PropagateInit, applied: &mut u64) -> Result<(), Error> {
        let mut apply = |&literal: &SolverLiteral| {
            let watchers = &self.watches[&literal];
            // A literal that only the search has shown to the propagator may have ended with its call.
            if !init.assignment().has_literal(literal) {
                Ok(())
            } else if watchers.by_default != watchers.exceptions.contains(&init.thread()) {
                init.add_watch(literal)
            } else {
                init.remove_watch(literal)
            }
        };
        if *applied + 1 == self.round {
            self.changed.iter().try_for_each(&mut apply)?;
        } else {
            self.watches.keys().try_for_each(&mut apply)?;
        }
        *applied = self.round;
        init.set_check_mode(match self.check_mode {
            0 => CheckMode::Off,
            1 => CheckMode::Total,
            _ => CheckMode::Fixpoint,
        });
        init.set_undo_mode(if self.undo_mode == 0 { UndoMode::Changes } else { UndoMode::Always });
        Ok(())
    }
}
