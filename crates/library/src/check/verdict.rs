//! The results of a check.

use std::fmt::{self, Display};

use loopsat_semantics::Verdict as Outcome;
use serde::Serialize;

use crate::inspect::reasons::{
    RuleInstance, UnfoundedLoop, UnsupportedAtom, in_source_order, indented, serialize_loops,
};
use crate::inspect::view::View;
use crate::text::counted;

/// A verdict lists at most this many reasons.
const MAX_REASONS: usize = 20;

/// The verdicts on all candidate sets. It displays and serialises as `loopsat check` prints it.
///
/// ```
/// use loopsat::Input;
/// use loopsat::check::{Candidates, Options};
///
/// let output = Candidates::text("Answer: 1\na\nAnswer: 2\na b\nSATISFIABLE");
/// let report = loopsat::check(Input::new().text("a | b."), &output, &Options::new())?;
/// assert_eq!(Vec::from_iter(report.verdicts().iter().map(|verdict| verdict.is_stable())), [true, false]);
/// assert!(report.to_string().ends_with("2 answers: 1 stable, 1 not.\n"));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    classical: bool,
    supported: bool,
    stable: bool,
    #[serde(rename = "models")]
    verdicts: Vec<Verdict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

impl Report {
    pub(super) fn new(verdicts: Vec<Verdict>, note: Option<String>) -> Self {
        let [classical, supported, stable] =
            [Verdict::is_classical, Verdict::is_supported, Verdict::is_stable]
                .map(|test| verdicts.iter().all(test));
        Self { classical, supported, stable, verdicts, note }
    }

    /// Whether every set is a classical model.
    pub fn is_classical(&self) -> bool {
        self.classical
    }

    /// Whether every set is a supported model.
    pub fn is_supported(&self) -> bool {
        self.supported
    }

    /// Whether every set is a stable model.
    pub fn is_stable(&self) -> bool {
        self.stable
    }

    /// One verdict for each set, in the given order. There is at least one.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// A remark for the reader if hidden atoms may be why a set fails, or if the reasons leave out some instances.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let [only] = &self.verdicts[..] {
            only.fmt(f)?;
        } else {
            let failed = || self.verdicts.iter().zip(1..).filter(|(verdict, _)| !verdict.stable);
            failed()
                .try_for_each(|(verdict, number)| verdict.describe(f, format_args!("Answer {number}")))?;
            let (all, failed) = (self.verdicts.len(), failed().count());
            writeln!(f, "{}: {} stable, {failed} not.", counted(all, "answer"), all - failed)?;
        }
        self.note.iter().try_for_each(|note| writeln!(f, "Note: {note}"))
    }
}

/// The verdict on one set. It has up to 20 reasons, all for the first of the three properties that the set lacks.
///
/// ```
/// use loopsat::Input;
/// use loopsat::check::{Candidates, Options};
///
/// let input = Input::new().text("{ p(1..2) }.\n:- p(X), X > 1.");
/// let report = loopsat::check(input, &Candidates::text("p(1) p(2)"), &Options::new())?;
/// let violated = &report.verdicts()[0].violated_rules()[0];
/// assert_eq!(violated.rule().place().map(|place| place.line), Some(2));
/// assert_eq!(violated.instance(), Some(":- p(2)."));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    classical: bool,
    supported: bool,
    stable: bool,
    violated: Vec<RuleInstance>,
    cycle_of_edges: bool,
    unsupported: Vec<UnsupportedAtom>,
    #[serde(flatten, serialize_with = "serialize_loops")]
    loops: Vec<UnfoundedLoop>,
    #[serde(rename = "more")]
    omitted: usize,
}

/// Returns the first `reasons`, and sets `omitted` to the number of the others.
fn truncated<T>(reasons: Vec<T>, omitted: &mut usize) -> impl Iterator<Item = T> + use<T> {
    *omitted = reasons.len().saturating_sub(MAX_REASONS);
    reasons.into_iter().take(MAX_REASONS)
}

impl Verdict {
    /// Describes the `outcome` of the checker for `set`.
    pub(super) fn new(outcome: Outcome, set: &[bool], view: &View) -> Self {
        let [classical, supported, stable] = outcome.levels();
        let cycle_of_edges = outcome == Outcome::HasCycleOfEdges;
        let (mut violated, mut unsupported, mut loops, mut omitted) = Default::default();
        match outcome {
            Outcome::Stable | Outcome::HasCycleOfEdges => {}
            Outcome::Violates(rules) => {
                let rules = truncated(rules, &mut omitted);
                violated = in_source_order(rules.map(|rule| RuleInstance::new(rule, view)));
            }
            Outcome::Unsupported(atoms) => {
                let atoms = truncated(view.ground.sorted(atoms), &mut omitted);
                unsupported = Vec::from_iter(atoms.map(|atom| UnsupportedAtom::new(atom, set, view)));
            }
            Outcome::Unfounded(all) => {
                let first = truncated(all, &mut omitted);
                loops = Vec::from_iter(first.map(|atoms| UnfoundedLoop::new(atoms, set, view)));
            }
        }
        Self { classical, supported, stable, violated, cycle_of_edges, unsupported, loops, omitted }
    }

    /// Whether the set satisfies every rule.
    pub fn is_classical(&self) -> bool {
        self.classical
    }

    /// Whether the set is a classical model in which each atom is the head of a rule whose body holds.
    pub fn is_supported(&self) -> bool {
        self.supported
    }

    /// Whether the set is a supported model without an unfounded loop.
    pub fn is_stable(&self) -> bool {
        self.stable
    }

    /// The rules that the set violates.
    pub fn violated_rules(&self) -> &[RuleInstance] {
        &self.violated
    }

    /// Whether the set is not a classical model because its `#edge` statements form a cycle.
    pub fn has_edge_cycle(&self) -> bool {
        self.cycle_of_edges
    }

    /// The atoms of a classical model that no rule supports.
    pub fn unsupported_atoms(&self) -> &[UnsupportedAtom] {
        &self.unsupported
    }

    /// The unfounded loops of a supported model.
    pub fn unfounded_loops(&self) -> &[UnfoundedLoop] {
        &self.loops
    }

    /// The number of further reasons that are not listed.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// Writes a sentence about the set, which is called `subject`, and then the reasons.
    fn describe(&self, f: &mut fmt::Formatter, subject: impl Display) -> fmt::Result {
        let predicate = match self {
            Self { stable: true, .. } => "is a stable model",
            Self { supported: true, .. } => "is a supported model, but not a stable one",
            Self { classical: true, .. } => "is a classical model, but not a supported or a stable one",
            _ => "is not a classical model, so it is neither supported nor stable",
        };
        writeln!(f, "{subject} {predicate}.")?;
        if !self.violated.is_empty() {
            write!(f, "  Violated:\n{}", indented(&self.violated, 4))?;
        }
        if self.cycle_of_edges {
            writeln!(f, "  The edges of #edge form a cycle.")?;
        }
        self.unsupported.iter().try_for_each(|atom| atom.fmt(f))?;
        self.loops.iter().try_for_each(|unfounded| unfounded.fmt(f))?;
        if self.omitted > 0 { writeln!(f, "  ... and {} more", self.omitted) } else { Ok(()) }
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.describe(f, "The set")
    }
}
