//! The steps that justify an answer.

use std::fmt;
use std::sync::Arc;

use loopsat_query::Ground;
use loopsat_syntax::Sources;
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use crate::Citation;
use crate::text::plain;

/// Why a step of a justification holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reason {
    /// A rule or a fact derives the atom. The steps below it prove the body.
    Rule,
    /// No rule derives the atom. The steps below it refute the rules whose heads match.
    Dual,
    /// The goal is its own ancestor with no negation in between, so it is assumed.
    #[serde(rename = "positive cycle")]
    PositiveCycle,
    /// The goal is its own ancestor with an even number of negations in between, so it is assumed.
    #[serde(rename = "even cycle")]
    EvenCycle,
    /// An earlier step has proved the goal.
    Known,
    /// The goal is a comparison that holds.
    Test,
    /// The goal is a built-in predicate. The steps below it are the goals that it has called.
    #[serde(rename = "built-in")]
    BuiltIn,
    /// The goal is the list that a `findall` has collected.
    Findall,
    /// The steps below it satisfy a constraint, or a rule on an odd loop.
    Check,
}

/// One node of a [justification](super::Answer::justification). It displays as one line, without indentation.
///
/// ```
/// use loopsat::query::{Options, Reason};
///
/// let input = loopsat::Input::new().text("p :- not q.");
/// let answer = loopsat::query(input, &Options::new().goal("p").justification(true))?.next().expect("p holds")?;
/// let steps = Vec::from_iter(answer.justification().iter().map(|step| (step.depth(), step.goal(), step.reason())));
/// assert_eq!(steps, [(0, "p", Reason::Rule), (1, "not q", Reason::Dual)]);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Step {
    depth: usize,
    #[serde(skip_serializing_if = "String::is_empty")]
    goal: String,
    #[serde(rename = "text", skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    #[serde(rename = "by")]
    reason: Reason,
    /// The steps that use the same rule share its text.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "serialize_rule")]
    rule: Option<Arc<Citation>>,
}

fn serialize_rule<S: Serializer>(rule: &Option<Arc<Citation>>, serializer: S) -> Result<S::Ok, S::Error> {
    rule.as_deref().serialize(serializer)
}

/// Converts the engine's steps, whose spans refer to `sources`.
pub(super) fn steps(steps: Vec<loopsat_query::Step>, sources: &Sources) -> Vec<Step> {
    let mut citations = FxHashMap::default();
    let convert = |step: loopsat_query::Step| {
        let (reason, span) = match step.ground {
            Ground::Rule(span) => (Reason::Rule, Some(span)),
            Ground::Dual => (Reason::Dual, None),
            Ground::PositiveCycle => (Reason::PositiveCycle, None),
            Ground::EvenCycle => (Reason::EvenCycle, None),
            Ground::Known => (Reason::Known, None),
            Ground::Test => (Reason::Test, None),
            Ground::BuiltIn => (Reason::BuiltIn, None),
            Ground::Findall(span) => (Reason::Findall, Some(span)),
            Ground::Check(span) => (Reason::Check, Some(span)),
        };
        let rule = span.map(|span| {
            let cite = || Arc::new(Citation::new(span, sources));
            citations.entry((span.start, span.end)).or_insert_with(cite).clone()
        });
        Step { depth: step.depth, goal: step.goal, description: step.text, reason, rule }
    };
    steps.into_iter().map(convert).collect()
}

impl Step {
    /// The number of its ancestors. The goals of the query have depth 0.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The literal, the comparison or the list of a `findall`. It is empty for a [`Reason::Check`].
    pub fn goal(&self) -> &str {
        &self.goal
    }

    /// The literal in the words of a `#pred` directive, if the program has one that matches.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// Why the goal holds.
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// The rule, the `findall` or the constraint that the reason refers to.
    pub fn rule(&self) -> Option<&Citation> {
        self.rule.as_deref()
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let words = match self.reason {
            Reason::Rule => ", by ",
            Reason::Dual => ", as no rule derives it",
            Reason::PositiveCycle => ", assumed on a positive cycle",
            Reason::EvenCycle => ", assumed on an even cycle",
            Reason::Known => ", as above",
            Reason::Test => "",
            Reason::BuiltIn => ", built in",
            Reason::Findall => " is the list of ",
            Reason::Check => "Nothing violates ",
        };
        write!(f, "{}{words}", plain(self.description().unwrap_or(&self.goal)))?;
        self.rule.iter().try_for_each(|rule| write!(f, "{rule}"))
    }
}
