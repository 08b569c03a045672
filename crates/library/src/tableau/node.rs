//! The nodes of a tableau and their entries.

use loopsat_tableau as engine;

/// A node of a [`Tableau`](super::Tableau): the entries from the root or a cut down to the next cut or a leaf.
///
/// ```
/// use loopsat::tableau::End;
///
/// let proof = loopsat::tableau(loopsat::Input::new().text("a."), &Default::default())?;
/// let root = proof.nodes().next().expect("the tree is kept");
/// let entries = Vec::from_iter(root.entries().map(|entry| (entry.value(), entry.variable(), entry.rule())));
/// assert_eq!(entries, [(true, "{}", "FTB"), (true, "a", "FTA")]);
/// assert_eq!(root.end(), End::Complete);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Node<'t>(pub(super) &'t engine::Node<'t>);

/// One step of a proof, which gives a value to an atom, a body, a cardinality constraint or a disjunction.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'t>(&'t engine::Entry<'t>);

/// What follows the entries of a [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum End {
    /// Two nodes follow, which begin with the two values of one variable.
    Cut,
    /// The branch ends because some variable has both values.
    Contradictory,
    /// The branch ends because each variable has one value. Its true atoms are the next model of the tableau.
    Complete,
    /// The branch ends because the calculus may not cut on any variable that has no value.
    Open,
}

impl<'t> Node<'t> {
    /// The index of its parent among the nodes, from 0. The root has none.
    pub fn parent(self) -> Option<usize> {
        self.0.parent
    }

    /// Its entries, in the order in which they were deduced.
    pub fn entries(self) -> impl ExactSizeIterator<Item = Entry<'t>> {
        self.0.entries.iter().map(Entry)
    }

    /// What follows the entries.
    pub fn end(self) -> End {
        match self.0.end {
            engine::End::Cut => End::Cut,
            engine::End::Contradictory => End::Contradictory,
            engine::End::Complete => End::Complete,
            engine::End::Open => End::Open,
        }
    }

    /// For a contradictory branch, the numbers of the two entries that contradict each other.
    pub fn conflict(self) -> Option<[usize; 2]> {
        self.0.conflict
    }
}

impl<'t> Entry<'t> {
    /// Its number. The entries of the whole tree are numbered from 1.
    pub fn number(self) -> usize {
        self.0.number
    }

    /// The value that it gives: `true` for `T`, and `false` for `F`.
    pub fn value(self) -> bool {
        self.0.sign == engine::Sign::T
    }

    /// What gets the value, such as `a` or `{b, not c}`.
    pub fn variable(self) -> &'t str {
        &self.0.of
    }

    /// The name of the deduction rule, such as `FTB` or `Cut`.
    pub fn rule(self) -> &'t str {
        &self.0.rule
    }

    /// The numbers of the earlier entries of its branch that it follows from.
    pub fn premises(self) -> &'t [usize] {
        &self.0.premises
    }

    /// The number of the rule of the [program](super::Tableau::program) that it uses, from 1.
    pub fn program_rule(self) -> Option<usize> {
        self.0.program_rule
    }

    /// The atoms of the unfounded set or the loop that it uses.
    pub fn set(self) -> impl ExactSizeIterator<Item = &'t str> {
        self.0.set.iter().map(|atom| &**atom)
    }
}
