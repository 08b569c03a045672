//! How to solve.

use std::fmt::Display;

use loopsat_solve::FailureListener;
use loopsat_syntax::Diagnostic;

use crate::{Backend, Cancel, Message, Optimisation, Projection, Reasoning, Topic};

/// How to solve. The default is every model or, with an objective, ever cheaper ones.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) search: loopsat_solve::Options,
    pub(crate) assumptions: Vec<(String, bool)>,
}

impl Options {
    /// The default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the models in which `atom` has `value`.
    ///
    /// The atom is spelt as a [`Symbol`](crate::Symbol) displays, without spaces. It need not be shown. One that the
    /// program does not have is false.
    pub fn assume(mut self, atom: impl Display, value: bool) -> Self {
        self.assumptions.push((atom.to_string(), value));
        self
    }

    /// Asks for consequences instead of models. With an objective they are those of the optimal models.
    ///
    /// ```
    /// use loopsat::{Input, Options, Reasoning};
    ///
    /// let program = Input::new().text("a | b. c :- a. c :- b.").ground()?;
    /// let cautious = program.solve(&Options::new().reasoning(Reasoning::Cautious))?.last();
    /// assert_eq!(cautious.transpose()?.map(|model| model.to_string()).as_deref(), Some("c"));
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn reasoning(mut self, reasoning: Reasoning) -> Self {
        self.search.reasoning = reasoning;
        self
    }

    /// Says what tells models apart.
    pub fn projection(mut self, projection: Projection) -> Self {
        self.search.projection = projection;
        self
    }

    /// Says what becomes of the objective.
    pub fn optimisation(mut self, optimisation: Optimisation) -> Self {
        self.search.optimisation = optimisation;
        self
    }

    /// Excludes the models whose costs come after these in lexicographic order.
    pub fn bounds(mut self, costs: &[i64]) -> Self {
        self.search.bounds = costs.to_vec();
        self
    }

    /// Picks the SAT engine.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.search.engines.backend = backend;
        self
    }

    #[doc(hidden)]
    pub fn sat_command(mut self, command: Option<loopsat_solve::SatCommand>) -> Self {
        self.search.engines.command = command;
        self
    }

    #[doc(hidden)]
    pub fn search(&mut self) -> &mut loopsat_solve::Options {
        &mut self.search
    }

    /// Lets up to `count` threads race for each model that is hard to find. With more than one, runs do not repeat.
    pub fn threads(mut self, count: usize) -> Self {
        self.search.engines.extra_threads = count.saturating_sub(1);
        self
    }

    /// Has `listener` called, on any thread, with each warning of the search, such as that a thread could not be
    /// started. Without one they are dropped.
    pub fn on_warning(mut self, listener: impl Fn(&Message) + Send + Sync + 'static) -> Self {
        self.search.engines.on_failure = FailureListener::new(move |failure| {
            listener(&Message::new(Diagnostic::warning(Topic::Other, failure), Default::default()));
        });
        self
    }

    /// Seeds the engine's random choices, which may change the order of the models.
    pub fn seed(mut self, seed: u32) -> Self {
        self.search.engines.seed = seed;
        self
    }

    /// Lets `cancel` stop the search.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.search.engines.stop = cancel.0.clone();
        self
    }
}
