//! What another thread can see of a run.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use loopsat_ground::Progress;
use loopsat_syntax::Sources;

/// What a run is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    /// And parsing.
    #[default]
    Reading,
    /// For the end of standard input, which somebody may be typing.
    Waiting,
    /// One step, if there are several.
    Grounding,
    /// Whatever follows, named by a word in -ing.
    Then(&'static str),
}

/// The grounder and the commands write it, and the supervisor reads it.
#[derive(Default)]
pub struct Watch {
    /// Of the last grounding.
    pub progress: Arc<Progress>,
    state: Mutex<(Phase, Arc<Sources>)>,
}

impl Watch {
    fn state(&self) -> MutexGuard<'_, (Phase, Arc<Sources>)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Begins a phase.
    pub fn enter(&self, phase: Phase) {
        self.state().0 = phase;
    }

    /// Runs `work`, which reads standard input.
    pub fn waiting<T>(&self, work: impl FnOnce() -> T) -> T {
        self.enter(Phase::Waiting);
        let result = work();
        self.enter(Phase::Reading);
        result
    }

    /// The one that began last.
    pub fn phase(&self) -> Phase {
        self.state().0
    }

    pub(crate) fn set_sources(&self, sources: &Arc<Sources>) {
        self.state().1 = sources.clone();
    }

    /// What the spans of `progress` refer to. They are set before the first of those, so ask after reading one.
    pub fn sources(&self) -> Arc<Sources> {
        self.state().1.clone()
    }
}
