//! A set of statements that leaves a program without a stable model.

use std::collections::BTreeMap;

use loopsat_program::Atom;
use serde::Serialize;

use super::bindings::Bindings;
use crate::Citation;
use crate::control::Symbol;

/// What kind of statements a [`Conflict`] consists of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// Constraints that cannot hold together.
    Constraints,
    /// Rules that make an atom depend on its own negation. There is no stable model even without the constraints.
    OddLoop,
}

/// The role of a [`Statement`] in a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StatementKind {
    /// An integrity constraint.
    Constraint,
    /// The bounds of a choice rule, or of another aggregate in a head.
    Bounds,
    /// The implicit constraint that an atom and its classical negation are not both true.
    Consistency,
    /// An `#edge` statement. The edges must form no cycle.
    Acyclicity,
    /// A rule of an odd loop.
    Rule,
}

/// The statements that leave a program without a stable model, and their conflicting instances.
///
/// ```
/// use loopsat::Input;
/// use loopsat::control::Symbol;
/// use loopsat::explain::{Cause, Options};
///
/// let explanation = loopsat::explain(Input::new().text("p(1..5).\n:- p(X), X > 4."), &Options::new())?;
/// let conflict = explanation.conflict().expect("there is no stable model");
/// assert_eq!((conflict.cause(), conflict.is_minimal()), (Cause::Constraints, true));
/// let statement = &conflict.statements()[0];
/// assert_eq!(statement.rule().place().map(|place| place.line), Some(2));
/// assert_eq!(statement.instances()[0].bindings().get("X"), Some(Symbol::from(5)));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Conflict {
    pub(super) cause: Cause,
    #[serde(rename = "conflict")]
    pub(super) statements: Vec<Statement>,
    pub(super) minimal: bool,
    pub(super) instances_minimal: bool,
    /// The names of the atoms in the listed instances, for the drawing.
    #[serde(skip)]
    pub(super) names: BTreeMap<Atom, Symbol>,
}

/// A statement of the source that takes part in a [`Conflict`].
#[derive(Clone, Debug, Serialize)]
pub struct Statement {
    #[serde(flatten)]
    pub(super) rule: Citation,
    pub(super) kind: StatementKind,
    pub(super) instances: Vec<Instance>,
    pub(super) omitted: usize,
}

/// A ground instance of a [`Statement`].
#[derive(Clone, Debug, Serialize)]
pub struct Instance {
    #[serde(rename = "values")]
    pub(super) bindings: Bindings,
    pub(super) text: String,
    /// The number of the ground rule.
    #[serde(skip)]
    pub(super) number: usize,
    /// The atoms of the body, each with whether it is under `not`.
    #[serde(skip)]
    pub(super) body: Vec<(Atom, bool)>,
    /// The atoms of the head, if this is a rule of an odd loop.
    #[serde(skip)]
    pub(super) head: Vec<Atom>,
}

impl Conflict {
    /// Whether the statements are constraints or the rules of an odd loop.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// The statements, in the order of the source.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    /// Whether it is proven that no statement can be left out. It is false only if the run was cancelled.
    pub fn is_minimal(&self) -> bool {
        self.minimal
    }

    /// Whether it is proven that no instance can be left out. That proof has a budget of a few seconds.
    pub fn are_instances_minimal(&self) -> bool {
        self.instances_minimal
    }
}

impl Statement {
    /// The statement and its place.
    pub fn rule(&self) -> &Citation {
        &self.rule
    }

    /// The role that it has in the conflict.
    pub fn kind(&self) -> StatementKind {
        self.kind
    }

    /// Its instances that take part in the conflict, up to the limit of the options.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The number of further instances that take part and are not listed.
    pub fn omitted(&self) -> usize {
        self.omitted
    }
}

impl Instance {
    /// The values of the variables. Ground input has none.
    pub fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    /// The ground rule.
    pub fn text(&self) -> &str {
        &self.text
    }
}
