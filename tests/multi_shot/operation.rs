//! The calls that a scenario makes on a `Control`, as plain data that can be written as JSON.

use std::fmt;

use serde::{Deserialize, Serialize};

/// An atom in clingo's syntax, and a truth value.
pub type Signed = (String, bool);

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case", tag = "call")]
pub enum Operation {
    Add {
        part: String,
        parameters: Vec<String>,
        text: String,
    },
    /// Grounds parts with integer arguments. `@both(..)` returns 1 and 2, `@fail(..)` fails and `@cancel(..)` cancels.
    Ground {
        parts: Vec<(String, Vec<i64>)>,
    },
    /// Without a value the external becomes free.
    Assign {
        atom: String,
        value: Option<bool>,
    },
    Release {
        atom: String,
    },
    /// Adds ground rules and false externals through the backend.
    Backend {
        rules: Vec<GroundRule>,
        externals: Vec<String>,
    },
    Solve(Solve),
    /// A call that must fail with this error and leave no trace.
    Misuse {
        error: Misuse,
        operation: Box<Operation>,
    },
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct GroundRule {
    pub is_choice: bool,
    pub head: Vec<String>,
    pub body: Vec<Signed>,
    /// How many body literals must hold, if not all.
    pub bound: Option<i64>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, PartialEq, Eq)]
pub enum Misuse {
    Syntax,
    Redefinition,
    LoopAcrossSteps,
    UnknownExternal,
    FailedFunction,
    Cancelled,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Solve {
    pub mode: Mode,
    pub assumptions: Vec<Signed>,
    /// A single-step program that is equivalent to all calls so far.
    pub flat: String,
    /// All models of the program without the assumptions. Whoever plays the scenario fills them in.
    pub reference: Vec<Model>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    Enumerate,
    /// Takes at most this many models, and then drops the search.
    Drop(usize),
    /// Takes at most this many models, and then cancels the search.
    Cancel(usize),
    /// Adds a clause after the first model.
    AddClause(Vec<Signed>),
    ProjectOnShown,
    /// Projects on `#project`, which has these atoms.
    ProjectOn(Vec<String>),
    Consequences {
        is_brave: bool,
        of_optimal_models: bool,
    },
    Optimum,
    AllOptimal,
    /// Enumerates the models whose costs do not exceed these.
    Bounded(Vec<i64>),
}

/// The lists of symbols are sorted as strings, and have no repeats.
#[derive(Clone, Debug, Deserialize, Serialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Model {
    pub atoms: Vec<String>,
    pub shown: Vec<String>,
    pub costs: Vec<i64>,
}

impl Model {
    pub fn satisfies(&self, (atom, value): &Signed) -> bool {
        self.atoms.contains(atom) == *value
    }
}

/// A short form for the report of a failure.
impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Add { part, parameters, text } => {
                write!(f, "add {part}{parameters:?}: {}", text.replace('\n', "\n    "))
            }
            Self::Solve(Solve { mode, assumptions, .. }) => {
                write!(f, "solve {mode:?} assuming {assumptions:?}")
            }
            Self::Misuse { error, operation } => write!(f, "{operation}, which must fail with {error:?}"),
            _ => write!(f, "{self:?}"),
        }
    }
}
