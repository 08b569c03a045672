//! The ways in which grounding fails.

use loopsat_program::Symbol;
use loopsat_syntax::Diagnostic;

/// Why a call of the grounder failed.
#[derive(Debug)]
pub enum GroundError {
    /// The program has errors.
    Invalid(Vec<Diagnostic>),
    /// The stop flag was raised.
    Stopped,
    /// An [external function](crate::Functions) failed. The diagnostic has its message and the place of the call.
    Function(Diagnostic),
    /// The new rules do not fit the earlier steps.
    Step(Box<StepFailure>),
}

/// A redefinition of an atom of an earlier step, or a positive loop through the rules of several steps.
#[derive(Debug)]
pub struct StepFailure {
    /// Whether it is a loop.
    pub is_loop: bool,
    /// The redefined atom, or the atoms on the loop. Auxiliary atoms are left out.
    pub atoms: Vec<Symbol>,
    /// The message for the user.
    pub diagnostic: Diagnostic,
}

impl GroundError {
    /// The messages for the user, or `None` if grounding was stopped.
    pub fn into_diagnostics(self) -> Option<Vec<Diagnostic>> {
        match self {
            Self::Invalid(errors) => Some(errors),
            Self::Stopped => None,
            Self::Function(error) => Some(vec![error]),
            Self::Step(failure) => Some(vec![failure.diagnostic]),
        }
    }
}

impl From<Diagnostic> for GroundError {
    fn from(error: Diagnostic) -> Self {
        Self::Invalid(vec![error])
    }
}

/// The error for a construct that the tableau calculi do not cover.
pub fn no_tableau_rule(construct: &str) -> Diagnostic {
    Diagnostic::error(format!("there is no tableau rule for {construct}"))
        .help("a tableau has rules and constraints over literals, disjunctions, and `1 { a; not b } 2`")
}

/// The error for a theory atom where the program is not just grounded and solved.
pub fn unsupported_theory_atom() -> Diagnostic {
    Diagnostic::error("theory atoms are not supported here").help(
        "a program with theory atoms can only be grounded and solved, and only under the stable semantics",
    )
}
