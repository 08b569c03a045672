//! The calculus of a tableau, its size, and what it proves.

use std::fmt;

use loopsat_tableau::{self as engine, Counts, Signed, Theory};

use super::calculus::{Calculus, Cut};
use crate::Semantics;
use crate::text::{braced, counted};

/// The calculus of a tableau, its size, and what it proves. It displays as four lines.
///
/// ```
/// let proof = loopsat::tableau(loopsat::Input::new().text("a :- not a."), &Default::default())?;
/// let summary = proof.summary();
/// assert_eq!((summary.branches(), summary.contradictory()), (2, 2));
/// assert!(summary.to_string().ends_with("Result   : 0 stable models\n"));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    calculus: Option<Calculus>,
    rules: Vec<&'static str>,
    cut: Cut,
    pub(super) semantics: Option<engine::Semantics>,
    gaps: Vec<String>,
    assumptions: Vec<String>,
    pub(super) counts: Counts,
}

impl Summary {
    pub(super) fn new(
        theory: &Theory,
        calculus: engine::Calculus,
        assumptions: &[Signed],
        counts: Counts,
    ) -> Self {
        Self {
            calculus: calculus.name(theory).and_then(|name| name.parse().ok()),
            rules: calculus.rules.names(theory.is_normal()),
            cut: Cut::from_engine(calculus.cut),
            semantics: calculus.semantics(theory),
            gaps: calculus.gaps(theory),
            assumptions: assumptions.iter().map(|&entry| theory.entry(entry)).collect(),
            counts,
        }
    }

    /// The named calculus that has the same rules and the same cut on this program, if there is one.
    pub fn calculus(&self) -> Option<Calculus> {
        self.calculus
    }

    /// The names of the deduction rules, without those for constructs that the program does not have.
    pub fn rules(&self) -> &[&str] {
        &self.rules
    }

    /// What the calculus may cut on.
    pub fn cut(&self) -> Cut {
        self.cut
    }

    /// Whether the complete branches are exactly the stable models or exactly the supported ones. It is `None` if the
    /// calculus is [incomplete](Self::incompleteness).
    pub fn semantics(&self) -> Option<Semantics> {
        self.semantics.map(|semantics| match semantics {
            engine::Semantics::Stable => Semantics::Stable,
            engine::Semantics::Supported => Semantics::Supported,
        })
    }

    /// The reasons why a branch may stay open, or a complete branch may not be a model.
    pub fn incompleteness(&self) -> &[String] {
        &self.gaps
    }

    /// The entries that the tableau starts from, such as `T a`.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// The number of branches, which is the sum of the complete, the contradictory and the open ones.
    pub fn branches(&self) -> u64 {
        self.counts.branches
    }

    /// The number of cuts, which is one less than the number of branches.
    pub fn cuts(&self) -> u64 {
        self.counts.cuts
    }

    /// The number of branches on which everything has one value.
    pub fn complete(&self) -> u64 {
        self.counts.complete
    }

    /// The number of branches on which something has both values.
    pub fn contradictory(&self) -> u64 {
        self.counts.contradictory
    }

    /// The number of branches on which something has no value and cannot be cut on.
    pub fn open(&self) -> u64 {
        self.counts.open
    }

    fn result(&self) -> String {
        let Counts { branches, complete, contradictory, open, .. } = self.counts;
        if open > 0 {
            return "undecided, since the calculus is incomplete".into();
        }
        let models = match self.semantics {
            Some(engine::Semantics::Supported) => counted(complete, "supported model"),
            None if contradictory < branches => format!("at most {}", counted(complete, "stable model")),
            _ => counted(complete, "stable model"),
        };
        if self.assumptions.is_empty() { models } else { format!("{models} with the assumptions") }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name =
            self.calculus.map_or_else(|| braced(&self.rules).to_string(), |calculus| calculus.to_string());
        writeln!(f, "Calculus : {name}, with cuts on {}", self.cut.of_engine().words())?;
        writeln!(f, "Cuts     : {}", self.cuts())?;
        let kinds =
            [(self.complete(), "complete"), (self.contradictory(), "contradictory"), (self.open(), "open")];
        let kinds =
            kinds.iter().filter(|(count, _)| *count > 0).map(|(count, kind)| format!("{count} {kind}"));
        writeln!(f, "Branches : {} ({})", self.branches(), Vec::from_iter(kinds).join(", "))?;
        writeln!(f, "Result   : {}", self.result())
    }
}
