//! How a program is translated to one formula.

/// How the formula excludes unfounded loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Loops {
    /// For each component of the dependency graph, [`Self::Acyclic`] unless that is much larger than [`Self::Ranks`].
    #[default]
    Auto,
    /// Not at all, so the models are the supported ones. Cycles of `#edge` are still excluded.
    None,
    /// By the loop formula of every loop. There may be exponentially many.
    All,
    /// By an acyclic choice of supporting rules, encoded with vertex elimination.
    Acyclic,
    /// By level rankings in binary. The formula then has exactly one model for each stable model.
    Ranks,
}

/// How a program is translated to one formula.
///
/// ```
/// use loopsat::dimacs::{Loops, Options};
///
/// let input = loopsat::Input::new().text("{ a }. #minimize { 3 : a }.");
/// let cnf = loopsat::dimacs(input, &Options::new().loops(Loops::Ranks).weighted(true))?;
/// assert_eq!(cnf.soft_clauses().count(), 1);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) loops: Loops,
    pub(super) is_weighted: bool,
}

impl Options {
    /// The default options: [`Loops::Auto`], and no soft clauses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how unfounded loops are excluded.
    pub fn loops(self, loops: Loops) -> Self {
        Self { loops, ..self }
    }

    /// Asks for a weighted formula for a MaxSAT solver, with the objective as soft clauses.
    pub fn weighted(self, is_weighted: bool) -> Self {
        Self { is_weighted, ..self }
    }
}
