//! One reason for the truth value of an atom.

use loopsat_program::{Atom, Symbol};
use serde::Serialize;

use super::bindings::Bindings;
use crate::Citation;

/// An atom to be explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Atom(Atom),
    /// An atom that the ground program does not have, and that is therefore false.
    Absent(Symbol),
}

/// How a rule makes an atom true, or why it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReasonKind {
    /// The atom is a fact.
    Fact,
    /// A normal rule derives the atom.
    Rule,
    /// A choice rule allows the atom, and it is chosen.
    Choice,
    /// The atom is the one that satisfies a disjunctive head.
    Disjunction,
    /// The body does not hold, because the premise is false.
    Blocked,
    /// The body does not hold, because no atom of the form of the premise can be derived.
    Unmatched,
    /// The body of a choice rule holds, but the atom is not chosen.
    NotChosen,
    /// The body holds, but the premise, which is another atom of the disjunctive head, is true.
    #[serde(rename = "rival")]
    OtherHeadAtom,
    /// No instance of the statement makes the atom true.
    NoInstance,
}

/// The instance of a rule that derives a true atom, or some instances that fail to derive a false one.
#[derive(Clone, Debug, Serialize)]
pub struct Reason {
    pub(super) kind: ReasonKind,
    #[serde(flatten)]
    pub(super) rule: Citation,
    #[serde(rename = "values")]
    pub(super) bindings: Bindings,
    pub(super) premises: Vec<Premise>,
}

impl Reason {
    /// What the rule does for the atom.
    pub fn kind(&self) -> ReasonKind {
        self.kind
    }

    /// The rule and its place.
    pub fn rule(&self) -> &Citation {
        &self.rule
    }

    /// The values of the variables. For a false atom, the reason covers all instances that agree with them.
    pub fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    /// For a true atom, the conjuncts of the body. For a false atom there is at most one; see [`ReasonKind`].
    pub fn premises(&self) -> &[Premise] {
        &self.premises
    }
}

/// A literal, a comparison or an aggregate on which a [`Reason`] rests.
#[derive(Clone, Debug, Serialize)]
pub struct Premise {
    pub(super) text: String,
    /// Whether it is an atom, with or without `not`.
    #[serde(skip)]
    pub(super) is_literal: bool,
    /// The atoms that explain it. They move to `because` when the justification gives them their indices.
    #[serde(skip)]
    pub(super) subjects: Vec<Subject>,
    pub(super) because: Vec<usize>,
}

impl Premise {
    pub(super) fn new(text: String, is_literal: bool, subjects: Vec<Subject>) -> Self {
        Self { text, is_literal, subjects, because: Vec::new() }
    }

    /// The premise, with the values of its variables filled in.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The atoms that explain it further, as indices into [`Justification::nodes`](super::Justification::nodes).
    pub fn because(&self) -> &[usize] {
        &self.because
    }
}
