//! Which tableau to build.

use super::calculus::{Calculus, Cut, Rules};

/// How much of a tableau is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// The summary, the models and the tree.
    #[default]
    Tree,
    /// The summary and the models.
    Models,
    /// Only the summary, so the memory does not grow with the number of branches.
    Summary,
}

/// Which tableau to build. The default is the whole tree in the calculus of smodels.
///
/// ```
/// use loopsat::tableau::{Calculus, Keep, Options};
///
/// let options = Options::new().calculus(Calculus::Completion).assume("T e").keep(Keep::Summary);
/// let proof = loopsat::tableau(loopsat::Input::new().text("e :- e."), &options)?;
/// assert_eq!(proof.summary().complete(), 1);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(super) calculus: Calculus,
    pub(super) rules: Option<Rules>,
    pub(super) cut: Option<Cut>,
    pub(super) assumptions: Vec<String>,
    pub(super) keep: Keep,
    pub(super) max_entries: usize,
    pub(super) shows_all_atoms: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            calculus: Calculus::default(),
            rules: None,
            cut: None,
            assumptions: Vec::new(),
            keep: Keep::default(),
            max_entries: 1_000_000,
            shows_all_atoms: false,
        }
    }
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the calculus, which gives the deduction rules and the cut unless they are set themselves.
    pub fn calculus(self, calculus: Calculus) -> Self {
        Self { calculus, ..self }
    }

    /// Uses these deduction rules instead of those of the calculus.
    pub fn rules(self, rules: Rules) -> Self {
        Self { rules: Some(rules), ..self }
    }

    /// Uses this cut instead of that of the calculus.
    pub fn cut(self, cut: Cut) -> Self {
        Self { cut: Some(cut), ..self }
    }

    /// Adds entries to start from, as in `T a, F {b, not c}` or `a, not b`.
    pub fn assume(mut self, entries: impl Into<String>) -> Self {
        self.assumptions.push(entries.into());
        self
    }

    /// Sets how much of the tableau is kept.
    pub fn keep(self, keep: Keep) -> Self {
        Self { keep, ..self }
    }

    /// Makes a tree with more entries an error. The default is a million. It applies only to [`Keep::Tree`].
    pub fn max_entries(self, count: usize) -> Self {
        Self { max_entries: count, ..self }
    }

    /// Lists every true atom in the models, whatever `#show` says.
    pub fn all_atoms(self, shows_all_atoms: bool) -> Self {
        Self { shows_all_atoms, ..self }
    }
}
