//! The options of a solve call.

use std::fmt::Display;

use loopsat_solve::{Backend, FailureListener, Optimisation, Projection, Reasoning, SatCommand};
use loopsat_syntax::{Diagnostic, Topic};

use crate::cancel::Cancel;
use crate::control::literal::AnyLiteral;
use crate::control::symbol::Symbol;
use crate::error::Error;
use crate::message::Message;
use crate::trace::TraceListener;

/// The options of a solve call. By default it gives every model or, with an objective, ever cheaper ones.
///
/// ```
/// use loopsat::{Input, Optimisation, Options};
///
/// let program = Input::new().text("1 { p(1..3) } 1. #minimize { X / 3 : p(X) }.").ground()?;
/// let options = Options::new().optimisation(Optimisation::AllBest).assume("p(1)", false);
/// let optimal = program.solve(&options)?.filter(|model| model.as_ref().is_ok_and(|model| model.is_optimal()));
/// assert_eq!(optimal.count(), 1);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) search: loopsat_solve::Options,
    pub(crate) assumptions: Vec<AnyLiteral>,
    /// The first text given to `assume` that is not an atom.
    invalid_assumption: Option<String>,
    pub(crate) trace: Option<TraceListener>,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the models in which `atom` has `value`.
    ///
    /// The atom is written as a [`Symbol`](crate::Symbol) displays, without spaces. It need not be shown. One that the
    /// program does not have is false.
    pub fn assume(mut self, atom: impl Display, value: bool) -> Self {
        let text = atom.to_string();
        match text.parse::<Symbol>().ok().filter(|atom| atom.name().is_some() && atom.to_string() == text) {
            Some(atom) => self.assumptions.push(AnyLiteral::Symbol(atom, value)),
            None => _ = self.invalid_assumption.get_or_insert(text),
        }
        self
    }

    /// Keeps only the models in which all `literals` hold. Each is a [`Symbol`], a pair of a symbol and a truth value, or
    /// a [`Literal`](crate::control::Literal). An atom that the program does not have is false.
    pub fn assuming(mut self, literals: impl IntoIterator<Item: Into<AnyLiteral>>) -> Self {
        self.assumptions.extend(literals.into_iter().map(Into::into));
        self
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let Some(text) = &self.invalid_assumption else { return Ok(()) };
        Err(Error::plain(format_args!("the assumption `{text}` is not an atom written without spaces")))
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

    /// Projects the models: those that agree on the chosen atoms count as one.
    pub fn projection(mut self, projection: Projection) -> Self {
        self.search.projection = projection;
        self
    }

    /// Chooses the optimisation mode.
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

    /// Uses an external DIMACS solver in place of the backend, or with `None` stops doing so.
    pub fn sat_command(mut self, command: Option<SatCommand>) -> Self {
        self.search.engines.command = command;
        self
    }

    pub(crate) fn search(&mut self) -> &mut loopsat_solve::Options {
        &mut self.search
    }

    /// Runs a portfolio of up to `count` threads on hard searches. With more than one, runs are not reproducible.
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

    /// Has `listener` called with a description of each candidate model, its unfounded loops and their loop formulas.
    ///
    /// The text is meant for people, and is what `--trace` prints. Tracing copies the ground program.
    pub fn on_trace(mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.trace = Some(TraceListener::new(listener));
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
