//! Progress reports: what another thread can see of a run.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use loopsat_ground::{Progress, Reading};
use loopsat_syntax::Sources;

use crate::Citation;

/// What a run is doing. It displays as a few words, such as `grounding`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Reading and parsing the input.
    #[default]
    Reading,
    /// Waiting for the end of standard input, which a user may be typing.
    Waiting,
    /// Grounding the program, or one step of it.
    Grounding,
    /// Translating the ground program to clauses.
    Translating,
    /// Searching for models.
    Solving,
    /// Examining the ground program, for example to find its loops or to check a model.
    Analysing,
    /// Finding out why an atom is true or false in a model.
    Explaining,
    /// Reducing an unsatisfiable program to a minimal set of conflicting statements.
    MinimisingConflict,
    /// Reducing those statements to the ground instances that conflict.
    MinimisingInstances,
    /// Searching top-down for the answers to a query.
    Searching,
    /// Building a tableau.
    Proving,
    /// Verifying a tableau proof.
    Verifying,
    /// Writing the result. The library never enters this phase by itself; see [`Watch::enter`].
    Writing,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Phase::Reading => "reading",
            Phase::Waiting => "waiting for standard input",
            Phase::Grounding => "grounding",
            Phase::Translating => "translating",
            Phase::Solving => "solving",
            Phase::Analysing => "analysing",
            Phase::Explaining => "explaining",
            Phase::MinimisingConflict => "looking for a minimal conflict",
            Phase::MinimisingInstances => "looking for the instances that conflict",
            Phase::Searching => "searching",
            Phase::Proving => "proving",
            Phase::Verifying => "verifying",
            Phase::Writing => "writing",
        })
    }
}

/// The progress of a run, which any thread can read while the run goes on. Clones share it.
///
/// ```
/// use loopsat::{Cancel, Input, Watch};
///
/// let (watch, cancel) = (Watch::new(), Cancel::new());
/// let endless = Input::new().text("p(0). p(X+1) :- p(X).").watch(&watch).cancel(&cancel);
/// let grounding = std::thread::spawn(move || endless.ground().is_ok());
/// while watch.largest_rule().is_none_or(|rule| rule.instances() < 10_000) {
///     std::thread::yield_now();
/// }
/// cancel.cancel();
/// assert_eq!(grounding.join().ok(), Some(false));
/// ```
#[derive(Clone, Default)]
pub struct Watch {
    /// The grounder publishes its counts here, every 1,024 steps.
    pub(crate) progress: Arc<Progress>,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    phase: Phase,
    /// The texts that the spans in `progress` refer to.
    sources: Arc<Sources>,
    /// The figures of the running search, with the solver's own counter of loop formulas.
    search: Option<(SearchProgress, Arc<AtomicU64>)>,
}

/// A statement of the program, and how much the grounder has produced from it so far.
#[derive(Clone, Debug)]
pub struct RuleProgress {
    rule: Citation,
    instances: u64,
}

/// What the search for models has found so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SearchProgress {
    models: u64,
    costs: Vec<i64>,
    loop_formulas: u64,
}

impl Watch {
    /// A watch that is not attached to any run yet.
    pub fn new() -> Self {
        Self::default()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The phase that began last.
    pub fn phase(&self) -> Phase {
        self.state().phase
    }

    /// Begins a phase. The library does this for its own work, and a caller can do it for the work around that.
    pub fn enter(&self, phase: Phase) {
        let mut state = self.state();
        (state.phase, state.search) = (phase, None);
    }

    /// The statement that the grounder is instantiating, or instantiated last.
    pub fn current_rule(&self) -> Option<RuleProgress> {
        self.rule(&self.progress.current)
    }

    /// The statement with the most instances so far. It is the likely cause of a grounding that does not end.
    pub fn largest_rule(&self) -> Option<RuleProgress> {
        self.rule(&self.progress.largest)
    }

    /// The figures of the search for models, during [`Phase::Solving`].
    pub fn search(&self) -> Option<SearchProgress> {
        let state = self.state();
        let (figures, loop_formulas) = state.search.as_ref()?;
        Some(SearchProgress { loop_formulas: loop_formulas.load(Ordering::Relaxed), ..figures.clone() })
    }

    fn rule(&self, reading: &Reading) -> Option<RuleProgress> {
        // The sources are set before the grounder publishes a span, so they must be read after the span.
        let (span, instances) = reading.get()?;
        let sources = self.state().sources.clone();
        Some(RuleProgress { rule: Citation::new(span, &sources), instances })
    }

    /// Runs `work`, which reads standard input, in [`Phase::Waiting`].
    pub(crate) fn waiting<T>(&self, work: impl FnOnce() -> T) -> T {
        self.enter(Phase::Waiting);
        let result = work();
        self.enter(Phase::Reading);
        result
    }

    /// Must be called before a grounder reports on statements from these sources.
    pub(crate) fn set_sources(&self, sources: &Arc<Sources>) {
        self.state().sources = sources.clone();
    }

    /// Enters [`Phase::Solving`]. `loop_formulas` is the counter that the solver increments.
    pub(crate) fn begin_search(&self, loop_formulas: Arc<AtomicU64>) {
        let mut state = self.state();
        (state.phase, state.search) = (Phase::Solving, Some((SearchProgress::default(), loop_formulas)));
    }

    /// Counts a model that the search has just found.
    pub(crate) fn count_model(&self, costs: &[i64]) {
        if let Some((figures, _)) = &mut self.state().search {
            figures.models += 1;
            costs.clone_into(&mut figures.costs);
        }
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Watch").field("phase", &self.phase()).finish_non_exhaustive()
    }
}

impl RuleProgress {
    /// The statement as it was written, with its place.
    pub fn rule(&self) -> &Citation {
        &self.rule
    }

    /// The number of its ground instances, plus those of the elements of its aggregates and conditional literals.
    pub fn instances(&self) -> u64 {
        self.instances
    }
}

impl SearchProgress {
    /// The number of models.
    pub fn models(&self) -> u64 {
        self.models
    }

    /// The costs of the last model, from the highest priority down.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// The number of loop formulas that have been added.
    pub fn loop_formulas(&self) -> u64 {
        self.loop_formulas
    }
}
