//! A tableau as data, and as JSON.
//!
//! The tree is a list of nodes that name their parents, so that no reader needs a stack as deep as a branch is long.

use std::borrow::Cow;
use std::io::{self, Write};

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::calculus::Calculus;
use crate::theory::{Signed, Theory, Var};

/// The version of the JSON. Later releases must still verify every version.
pub(crate) const FORMAT: u32 = 1;

/// The value that an entry gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sign {
    /// True.
    T,
    /// False.
    F,
}

/// One step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry<'a> {
    /// Its number. Entries are numbered from 1 through the whole tree.
    pub number: usize,
    /// Its value.
    pub sign: Sign,
    /// Its variable.
    #[serde(borrow)]
    pub of: Cow<'a, str>,
    /// The name of its rule.
    #[serde(borrow)]
    pub rule: Cow<'a, str>,
    /// The numbers of its premises, which are earlier entries of its branch.
    #[serde(default)]
    pub premises: Vec<usize>,
    /// The rule of the program that the step uses, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program_rule: Option<usize>,
    /// The unfounded set or the loop that it uses.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set: Vec<Cow<'a, str>>,
}

/// What follows the entries of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum End {
    /// Two nodes, which begin with the two values of one variable.
    Cut,
    /// A leaf: some variable has both values.
    Contradictory,
    /// A leaf: each variable has one value, and no rule adds to that.
    Complete,
    /// A leaf: some variable has no value, and none of those may be cut on.
    Open,
}

/// The entries from the root or a cut to the next cut or a leaf.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Node<'a> {
    /// The place of the node before the cut, from 0. Each subtree directly follows its root.
    pub parent: Option<usize>,
    /// How it ends.
    pub end: End,
    /// The two entries that contradict each other.
    #[serde(default)]
    pub conflict: Option<[usize; 2]>,
    /// Its steps.
    #[serde(borrow)]
    pub entries: Vec<Entry<'a>>,
}

/// The size of a tableau.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Counts {
    /// The number of branches, each of which is of one of the three kinds below.
    pub branches: u64,
    /// The number of cuts, which is one less than that of branches.
    pub cuts: u64,
    /// See [`End`].
    pub complete: u64,
    /// See [`End`].
    pub contradictory: u64,
    /// See [`End`].
    pub open: u64,
}

impl Counts {
    pub(crate) fn add(&mut self, end: End) {
        self.branches += u64::from(end != End::Cut);
        *match end {
            End::Cut => &mut self.cuts,
            End::Contradictory => &mut self.contradictory,
            End::Complete => &mut self.complete,
            End::Open => &mut self.open,
        } += 1;
    }
}

/// The shown atoms of the complete branches, at a bit for each.
pub struct Models<'t> {
    theory: &'t Theory,
    shown: &'t [Var],
    bits: Vec<u8>,
    count: usize,
}

impl<'t> Models<'t> {
    pub(crate) fn new(theory: &'t Theory, shown: &'t [Var]) -> Self {
        Self { theory, shown, bits: Vec::new(), count: 0 }
    }

    pub(crate) fn push(&mut self, is_true: impl Fn(Var) -> bool) {
        let byte =
            |atoms: &[Var]| atoms.iter().rev().fold(0, |byte, &atom| byte << 1 | u8::from(is_true(atom)));
        self.bits.extend(self.shown.chunks(8).map(byte));
        self.count += 1;
    }

    /// The models, in the order of the branches.
    pub fn iter(&self) -> impl Iterator<Item = Vec<&'t str>> {
        (0..self.count).map(|model| {
            let bits = &self.bits[model * self.shown.len().div_ceil(8)..];
            let atoms =
                self.shown.iter().enumerate().filter(|(place, _)| bits[place / 8] >> (place % 8) & 1 == 1);
            atoms.map(|(_, &atom)| self.theory.name(atom)).collect()
        })
    }
}

/// A finished tableau, with the parts that [`Keep`](crate::Keep) asked for.
pub struct Tableau<'t> {
    /// The program.
    pub theory: &'t Theory,
    /// The calculus, without the rules for constructs that the program does not have.
    pub calculus: Calculus,
    /// The entries that it starts from.
    pub assumptions: &'t [Signed],
    /// Its size.
    pub counts: Counts,
    /// Its complete branches.
    pub models: Models<'t>,
    /// Each node before its subtrees, and the true case before the false one.
    pub tree: Vec<Node<'t>>,
}

/// A JSON array with each item on a line of its own, so that a message about one can point to it.
fn write_lines<T>(
    out: &mut dyn Write,
    indent: &str,
    items: impl Iterator<Item = T>,
    mut write: impl FnMut(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, "[")?;
    for (place, item) in items.enumerate() {
        write!(out, "{}\n{indent}", if place == 0 { "" } else { "," })?;
        write(out, item)?;
    }
    write!(out, "]")
}

fn write_value(out: &mut dyn Write, value: impl Serialize) -> io::Result<()> {
    Ok(serde_json::to_writer(out, &value)?)
}

fn write_field(out: &mut dyn Write, key: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, ",\n \"{key}\":")?;
    write_value(out, value)
}

fn write_node(out: &mut dyn Write, node: &Node) -> io::Result<()> {
    write!(out, "{{\"parent\":{},\"end\":{},", serde_json::json!(node.parent), serde_json::json!(node.end))?;
    node.conflict.map_or(Ok(()), |[first, second]| write!(out, "\"conflict\":[{first},{second}],"))?;
    write!(out, "\"entries\":")?;
    write_lines(out, "   ", node.entries.iter(), |out, entry| write_value(out, entry))?;
    write!(out, "}}")
}

impl Tableau<'_> {
    /// Writes one document. With the tree, that is all that [`verify`](crate::verify) needs.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { theory, calculus, counts, .. } = *self;
        write!(out, "{{\"format\":{FORMAT}")?;
        write_field(out, "calculus", calculus.name(theory))?;
        write_field(out, "rules", calculus.rules.names(theory.is_normal()))?;
        write_field(out, "cut", calculus.cut)?;
        write_field(out, "semantics", calculus.semantics(theory))?;
        write_field(out, "incomplete", calculus.gaps(theory))?;
        write_field(out, "assumptions", Vec::from_iter(self.assumptions.iter().map(|&of| theory.entry(of))))?;
        write_field(out, "branches", counts.branches)?;
        write_field(out, "cuts", counts.cuts)?;
        write_field(out, "contradictory", counts.contradictory)?;
        write_field(out, "open", counts.open)?;
        write!(out, ",\n \"models\":")?;
        write_lines(out, "  ", self.models.iter(), |out, model| write_value(out, model))?;
        if !self.tree.is_empty() {
            let shown = FxHashSet::from_iter(self.models.shown);
            let hidden = theory.atoms().filter(|atom| !shown.contains(atom));
            write_field(out, "hidden", Vec::from_iter(hidden.map(|atom| theory.name(atom))))?;
            write!(out, ",\n \"program\":")?;
            write_lines(out, "  ", theory.program(), |out, rule| write_value(out, rule))?;
            write!(out, ",\n \"tree\":")?;
            write_lines(out, "  ", self.tree.iter(), write_node)?;
        }
        writeln!(out, "}}")
    }
}
