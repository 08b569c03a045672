//! A finished tableau.

use std::fmt::{self, Display};
use std::io::{self, Write};

use loopsat_tableau::{Lifted, Signed, Tableau as Tree};
use rustc_hash::FxHashMap;

use super::node::Node;
use super::summary::Summary;
use super::{dot, latex, text};
use crate::control::Symbol;
use crate::names::symbol_named;

/// What a tableau is built from.
pub struct Problem {
    pub lifted: Lifted,
    pub assumptions: Vec<Signed>,
}

self_cell::self_cell!(
    /// A tree together with the program from which its entries borrow their names.
    pub struct OwnedTree {
        owner: Problem,
        #[covariant]
        dependent: Tree,
    }
);

/// A finished tableau, with as much of it as [`Options::keep`](super::Options::keep) asked for.
///
/// It displays as `loopsat tableau` prints it: the ground program, the tree and the summary. None of its formats is
/// held in memory, so a large proof can be written directly to a file.
///
/// ```
/// let proof = loopsat::tableau(loopsat::Input::new().text("a :- not b."), &Default::default())?;
/// assert!(proof.to_string().starts_with("r1  a :- not b.\n\n1  F b"));
/// assert!(proof.dot().to_string().contains("digraph tableau"));
/// # Ok::<(), loopsat::Error>(())
/// ```
pub struct Tableau {
    tree: OwnedTree,
    summary: Summary,
}

impl Tableau {
    pub(super) fn new(tree: OwnedTree) -> Self {
        let Tree { theory, calculus, assumptions, counts, .. } = *tree.borrow_dependent();
        Self { summary: Summary::new(theory, calculus, assumptions, counts), tree }
    }

    fn tree(&self) -> &Tree<'_> {
        self.tree.borrow_dependent()
    }

    /// The calculus, the size of the tableau, and what it proves.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The rules of the ground program, as text.
    pub fn program(&self) -> impl ExactSizeIterator<Item = String> {
        self.tree().theory.program()
    }

    /// The shown true atoms of each complete branch, from left to right. There are none under
    /// [`Keep::Summary`](super::Keep::Summary).
    pub fn models(&self) -> impl Iterator<Item = Vec<Symbol>> {
        let mut symbols = FxHashMap::default();
        self.tree().models.iter().map(move |names| {
            names
                .into_iter()
                .map(|name| symbols.entry(name).or_insert_with(|| symbol_named(name)).clone())
                .collect()
        })
    }

    /// The nodes of the tree in preorder, with the true case of each cut before the false one. There are none unless
    /// the tree was kept.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        self.tree().tree.iter().map(Node)
    }

    /// The tree in Graphviz's language.
    pub fn dot(&self) -> impl Display {
        fmt::from_fn(|f| dot::write(f, self.tree(), &self.summary))
    }

    /// A LaTeX document that draws the tree with the `forest` package.
    pub fn latex(&self) -> impl Display {
        fmt::from_fn(|f| latex::write(f, self.tree(), &self.summary))
    }

    /// Whether the picture of [`Self::latex`] stays within the largest length that TeX allows, by a cautious estimate.
    pub fn fits_latex(&self) -> bool {
        latex::fits(self.tree())
    }

    /// Writes the tableau as one JSON document. If the tree was kept, [`verify`](super::verify()) can check it.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        self.tree().write_json(out)
    }
}

impl Display for Tableau {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        text::write(f, self.tree(), &self.summary)
    }
}

impl fmt::Debug for Tableau {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Tableau").field("summary", &self.summary).finish_non_exhaustive()
    }
}
