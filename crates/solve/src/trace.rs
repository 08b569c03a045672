//! The events of a search, for `--trace` and for the count of loop formulas.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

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

/// Counts loop formulas and passes events on to the tracer of the current solve call. The refinement loop and the
/// propagators inside the engines have clones, which share both.
#[derive(Clone, Default)]
pub(crate) struct Events {
    tracer: Arc<RwLock<Option<Tracer>>>,
    /// Whether there is a tracer. Reading this is much cheaper than taking the lock.
    is_traced: Arc<AtomicBool>,
    pub loop_formulas: Arc<AtomicU64>,
}

impl Events {
    /// Starts the count again, and sends the events to `tracer` from now on.
    pub fn begin_call(&self, tracer: Option<Tracer>) {
        self.loop_formulas.store(0, Ordering::Relaxed);
        self.set_tracer(tracer);
    }

    pub fn set_tracer(&self, tracer: Option<Tracer>) {
        self.is_traced.store(tracer.is_some(), Ordering::Relaxed);
        *self.tracer.write().unwrap_or_else(PoisonError::into_inner) = tracer;
    }

    /// A handle that shares only the count.
    pub fn without_tracer(&self) -> Self {
        Self { loop_formulas: self.loop_formulas.clone(), ..Self::default() }
    }

    pub fn tell(&self, event: impl FnOnce() -> Event) {
        if self.is_traced.load(Ordering::Relaxed)
            && let Some(tracer) = &*self.tracer.read().unwrap_or_else(PoisonError::into_inner)
        {
            tracer(event());
        }
    }

    pub fn tell_of_loop(&self, cycles: &Cycles, atoms: &[u32], bodies: &[u32], is_partial: bool) {
        self.loop_formulas.fetch_add(1, Ordering::Relaxed);
        self.tell(|| {
            let mut atoms: Vec<_> =
                atoms.iter().filter_map(|&atom| cycles.atoms[atom as usize].atom).collect();
            let mut rules: Vec<_> =
                bodies.iter().filter_map(|&body| Some(cycles.bodies[body as usize].rule? as usize)).collect();
            atoms.sort_unstable();
            rules.sort_unstable();
            Event::Loop { atoms, rules, is_partial }
        });
    }
}
