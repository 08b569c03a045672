//! What the search tells an observer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use loopsat_program::Atom;
use loopsat_translate::Cycles;

/// One step of the search.
#[derive(Debug)]
pub enum Event {
    /// The engine of this name takes over.
    Engine(&'static str),
    /// A model of the clauses so far, with its true atoms. Its unfounded loops follow, or else [`Event::Stable`].
    Candidate(Vec<Atom>),
    /// The candidate has no unfounded loop.
    Stable,
    /// A loop formula is added: if one of `atoms` is true, one of `rules` supports them from outside.
    Loop {
        /// The unfounded atoms. There are none if it is a cycle of `#edge`.
        atoms: Vec<Atom>,
        /// The numbers of the rules.
        rules: Vec<usize>,
        /// Whether it was found on a partial assignment, and not in a candidate.
        is_partial: bool,
    },
}

/// Receives the events of a search.
pub type Tracer = Arc<dyn Fn(Event) + Send + Sync>;

/// Counts loop formulas and passes on events, for the search and the propagator inside its engine alike.
#[derive(Clone)]
pub(crate) struct Observer {
    pub tracer: Option<Tracer>,
    pub loop_formulas: Arc<AtomicU64>,
    /// How many rules the program has. The translation may have added more.
    pub rules: usize,
}

impl Observer {
    /// One that only counts.
    pub fn silent(loop_formulas: Arc<AtomicU64>) -> Self {
        Self { tracer: None, loop_formulas, rules: 0 }
    }

    pub fn tell(&self, event: impl FnOnce() -> Event) {
        if let Some(tracer) = &self.tracer {
            tracer(event());
        }
    }

    pub fn tell_of_loop(&self, cycles: &Cycles, atoms: &[u32], bodies: &[u32], is_partial: bool) {
        self.loop_formulas.fetch_add(1, Ordering::Relaxed);
        self.tell(|| {
            let mut atoms: Vec<_> =
                atoms.iter().filter_map(|&atom| cycles.atoms[atom as usize].atom).collect();
            let mut rules: Vec<_> =
                bodies.iter().map(|&body| cycles.bodies[body as usize].rule as usize).collect();
            rules.retain(|&rule| rule < self.rules);
            atoms.sort_unstable();
            rules.sort_unstable();
            Event::Loop { atoms, rules, is_partial }
        });
    }
}
