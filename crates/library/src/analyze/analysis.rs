//! The result of an analysis.

use std::fmt::{self, Display};

use loopsat_program::Atom;
use serde::Serialize;

use super::completion::Completion;
use super::graph;
use super::loops::Loops;
use crate::Citation;
use crate::control::Symbol;
use crate::dot::comments;
use crate::inspect::view::Retained;
use crate::text::{abridged, braced, counted};

/// The text lists at most this many components, and this many atoms of each.
const MAX_LISTED: usize = 20;

/// The description of a ground program. It displays and serialises as `loopsat analyze` prints it.
///
/// It keeps the ground program in memory, so that [`Self::dot`] can draw it.
///
/// ```
/// use loopsat::Input;
/// use loopsat::analyze::Options;
///
/// let analysis = loopsat::analyze(Input::new().text("a :- not b. b :- not a. c :- a."), &Options::new())?;
/// assert_eq!((analysis.atom_count(), analysis.is_stratified()), (3, false));
/// assert_eq!(analysis.negative_cycle().map(|rule| rule.text()), Some("a :- not b."));
/// assert!(analysis.dot().to_string().starts_with("digraph"));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Analysis {
    pub(super) atoms: usize,
    pub(super) rules: usize,
    pub(super) choices: usize,
    pub(super) disjunctions: usize,
    pub(super) constraints: usize,
    pub(super) tight: bool,
    pub(super) head_cycle_free: bool,
    pub(super) stratified: bool,
    pub(super) head_cycle: Option<Citation>,
    pub(super) negative_cycle: Option<Citation>,
    pub(super) components: Vec<Vec<Symbol>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) completion: Option<Completion>,
    #[serde(flatten)]
    pub(super) loops: Option<Loops>,
    #[serde(skip)]
    pub(super) program: Retained,
    /// The components, by the numbers of their atoms.
    #[serde(skip)]
    pub(super) clusters: Vec<Vec<Atom>>,
}

impl Analysis {
    /// The number of atoms, without the auxiliary atoms of the grounder.
    pub fn atom_count(&self) -> usize {
        self.atoms
    }

    /// The number of ground rules, including facts and constraints.
    pub fn rule_count(&self) -> usize {
        self.rules
    }

    /// The number of choice rules.
    pub fn choice_count(&self) -> usize {
        self.choices
    }

    /// The number of rules with a disjunctive head.
    pub fn disjunction_count(&self) -> usize {
        self.disjunctions
    }

    /// The number of integrity constraints.
    pub fn constraint_count(&self) -> usize {
        self.constraints
    }

    /// Whether the positive dependency graph has no cycle.
    pub fn is_tight(&self) -> bool {
        self.tight
    }

    /// Whether no disjunction has two atoms on a common positive cycle.
    pub fn is_head_cycle_free(&self) -> bool {
        self.head_cycle_free
    }

    /// Whether no cycle of dependencies passes through `not`. A program with a choice rule is not stratified.
    pub fn is_stratified(&self) -> bool {
        self.stratified
    }

    /// A rule that keeps the program from being head-cycle-free.
    pub fn head_cycle(&self) -> Option<&Citation> {
        self.head_cycle.as_ref()
    }

    /// A rule that keeps the program from being stratified.
    pub fn negative_cycle(&self) -> Option<&Citation> {
        self.negative_cycle.as_ref()
    }

    /// The strongly connected components of the positive dependency graph that have a cycle.
    pub fn components(&self) -> &[Vec<Symbol>] {
        &self.components
    }

    /// The completion, if the options asked for it.
    pub fn completion(&self) -> Option<&Completion> {
        self.completion.as_ref()
    }

    /// The loops, if the options asked for them.
    pub fn loops(&self) -> Option<&Loops> {
        self.loops.as_ref()
    }

    /// The positive dependency graph in Graphviz's language. Each of the [components](Self::components) is a cluster.
    pub fn dot(&self) -> impl Display {
        fmt::from_fn(|f| self.program.with_view(|view| graph::write(f, &self.clusters, view)))
    }

    /// The same graph, preceded by the text of this analysis as comments.
    pub fn dot_with_comments(&self) -> impl Display {
        fmt::from_fn(move |f| writeln!(f, "{}{}", comments(&self.to_string()), self.dot()))
    }
}

impl Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let yes_unless =
            |rule: &Option<Citation>| rule.as_ref().map_or("yes".into(), |rule| format!("no, by {rule}"));
        let kinds =
            [(self.choices, "choice"), (self.disjunctions, "disjunction"), (self.constraints, "constraint")];
        let kinds = kinds.map(|(count, kind)| counted(count, kind)).join(", ");
        writeln!(f, "Atoms           : {}", self.atoms)?;
        writeln!(f, "Rules           : {} ({kinds})", self.rules)?;
        writeln!(f, "Tight           : {}", if self.tight { "yes" } else { "no" })?;
        writeln!(f, "Stratified      : {}", yes_unless(&self.negative_cycle))?;
        writeln!(f, "Head-cycle-free : {}", yes_unless(&self.head_cycle))?;
        writeln!(f, "Components      : {} with a positive cycle", self.components.len())?;
        for atoms in self.components.iter().take(MAX_LISTED) {
            writeln!(f, "  {}", braced(&abridged(atoms, MAX_LISTED)))?;
        }
        if self.components.len() > MAX_LISTED {
            writeln!(f, "  and {} more; --json lists all", self.components.len() - MAX_LISTED)?;
        }
        self.completion.iter().try_for_each(|completion| write!(f, "\n{completion}"))?;
        self.loops.iter().try_for_each(|loops| write!(f, "\n{loops}"))
    }
}
