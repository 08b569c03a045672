//! The grounder: statements in, a ground program out.
//!
//! [`Input`] collects statements and [`Grounder`] grounds them. `lower` rewrites them into safe rules over numbered
//! variables, `schedule` orders those by their dependencies, and `instantiate` evaluates them semi-naively with the
//! joins of `join`.
//!
//! Passes over source terms recurse, so run this on a stack of [`loopsat_syntax::STACK_SIZE`].

mod aggregate;
mod constants;
mod given;
mod grounder;
mod input;
mod instantiate;
mod join;
mod lower;
mod output;
mod probe;
mod relation;
mod rule;
mod schedule;
mod store;
mod tally;
mod term;
mod warnings;

use loopsat_syntax::Diagnostic;

pub use aggregate::no_tableau_rule;
pub use given::Outline;
pub use grounder::Grounder;
pub use input::Input;
pub use probe::{Cause, Obstacle, Obstacles, Premise, Probe};
pub use rule::span;
pub use tally::{Count, Progress, Reading};

/// What gives terms their meaning, for a reader of programs that does not ground them.
pub mod terms {
    pub use crate::constants::{Constants, in_evaluation_order};
    pub use crate::input::plain_fact;
    pub use crate::lower::variables::Variables;
    pub use crate::lower::{constant, unpool};
    pub use crate::rule::{auxiliary_predicate, is_auxiliary};
    pub use crate::term::{Fault, apply};
    pub use crate::warnings::Warnings;
}

/// What the ground program must have in common with the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// The stable models. Facts are evaluated away, and so is whatever cannot be derived.
    #[default]
    Simplifying,
    /// The supported models too, and the loops.
    ///
    /// A rule without variables is kept as written, and instances keep all their atoms. A variable that only
    /// recursion binds ranges over the terms of the text and of the atoms that can be derived.
    LoopPreserving,
    /// The classical models. Every variable of an atom ranges over those terms, and no atom is known.
    Classical,
    /// The stable models, and how each atom is derived. Instances keep all their atoms, and a [`Probe`] can be had.
    Explaining,
}

/// Why there is no ground program.
#[derive(Debug)]
pub enum GroundError {
    /// The program is at fault.
    Invalid(Vec<Diagnostic>),
    /// The stop flag was raised.
    Stopped,
}

impl From<Diagnostic> for GroundError {
    fn from(error: Diagnostic) -> Self {
        Self::Invalid(vec![error])
    }
}
