//! How a query is answered.

/// Which models the answers are about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// The stable models.
    #[default]
    Stable,
    /// The co-stable models, in which an atom may support itself. They are the supported models.
    Costable,
    /// The well-founded model, in which a goal may be undefined.
    WellFounded,
    /// Fitting's three-valued model.
    Fitting,
}

impl Semantics {
    pub(super) fn of_engine(self) -> loopsat_query::Semantics {
        match self {
            Semantics::Stable => loopsat_query::Semantics::Stable,
            Semantics::Costable => loopsat_query::Semantics::Costable,
            Semantics::WellFounded => loopsat_query::Semantics::WellFounded,
            Semantics::Fitting => loopsat_query::Semantics::Fitting,
        }
    }
}

/// How a query is answered. By default the goals are those of the program, under the stable model semantics.
///
/// ```
/// use loopsat::query::{Options, Semantics};
///
/// let input = loopsat::Input::new().text("p :- not p.");
/// let mut answers = loopsat::query(input, &Options::new().goal("p").semantics(Semantics::WellFounded))?;
/// assert!(answers.next().transpose()?.is_some_and(|answer| answer.is_undefined()));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(super) goal: Option<String>,
    pub(super) semantics: Semantics,
    pub(super) wants_justification: bool,
    pub(super) is_top_down_only: bool,
    pub(super) max_size: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            goal: None,
            semantics: Semantics::Stable,
            wants_justification: false,
            is_top_down_only: false,
            max_size: 1_000_000,
        }
    }
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the goals to prove, as in `p(X), not q(X)`. They replace the program's last `?-` or `#compute`.
    pub fn goal(self, goals: impl Into<String>) -> Self {
        Self { goal: Some(goals.into()), ..self }
    }

    /// Sets which models the answers are about.
    pub fn semantics(self, semantics: Semantics) -> Self {
        Self { semantics, ..self }
    }

    /// Gives each answer that is found top-down its [justification](super::Answer::justification). A slow search then
    /// goes on, and does not fall back to grounding.
    pub fn justification(self, is_wanted: bool) -> Self {
        Self { wants_justification: is_wanted, ..self }
    }

    /// Forbids the fallback to grounding. A program that needs it is then an error.
    pub fn top_down_only(self, is_top_down_only: bool) -> Self {
        Self { is_top_down_only, ..self }
    }

    /// Limits the size of an answer. Literals with more than 100 subterms are [omitted](super::Answer::omitted) once
    /// they have this many subterms together. The default is a million.
    pub fn max_size(self, subterms: usize) -> Self {
        Self { max_size: subterms, ..self }
    }
}
