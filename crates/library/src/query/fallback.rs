//! Why and how a query is answered from the ground program.

use std::fmt;

use serde::Serialize;

use crate::Citation;

/// How answers are found. It serialises as `goal-directed`, `sat` or `grounding`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// By top-down search, without grounding.
    GoalDirected,
    /// By grounding the program and solving it.
    Sat,
    /// By grounding the program and computing its three-valued model.
    Grounding,
}

/// The decision to answer a query from the ground program. It displays as a sentence that gives the reason.
///
/// ```
/// use loopsat::query::{Method, Options};
///
/// let answers = loopsat::query(loopsat::Input::new().text("{ a }."), &Options::new().goal("a"))?;
/// let fallback = answers.fallback().expect("a choice cannot be run top-down");
/// assert_eq!((fallback.method(), fallback.reason()), (Method::Sat, "the program has a choice rule"));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Fallback {
    #[serde(skip)]
    pub(super) method: Method,
    #[serde(rename = "what")]
    pub(super) reason: String,
    #[serde(flatten)]
    pub(super) cause: Option<Citation>,
}

impl Fallback {
    /// How the further answers are found.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Why the top-down search cannot find them.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The part of the program that the reason is about, if there is one.
    pub fn cause(&self) -> Option<&Citation> {
        self.cause.as_ref()
    }
}

impl fmt::Display for Fallback {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let way = if self.method == Method::Sat { "by grounding and solving" } else { "by grounding" };
        writeln!(f, "Answering {way}, because {}:", self.reason)?;
        self.cause.iter().try_for_each(|cause| writeln!(f, "  {cause}"))
    }
}
