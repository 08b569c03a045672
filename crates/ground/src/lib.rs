//! The grounder: it turns statements with variables into a ground program, in one call or in many.
//!
//! [`Grounder`] is the entry point. Each call takes the requested parts of the program through these stages:
//!
//! 1. `lower` rewrites statements into safe rules over numbered variables (`rule`, `term`).
//! 2. `schedule` orders the rules by their dependencies.
//! 3. `instantiate` evaluates them semi-naively, with the joins of `join` and the encodings of `aggregate`.
//! 4. `output` appends the facts and the instances of directives to the program.
//!
//! `theory` has the definitions of theory atoms, and appends their instances at the end of stage 3.
//! `store` holds the derived atoms and the ground program from one call to the next. `job` has the extra state that the
//! commands `check`, `tableau` and `explain` need, and `probe` answers the questions of `explain`.

mod aggregate;
mod constants;
mod error;
mod functions;
mod grounder;
mod input;
mod instantiate;
mod job;
mod join;
mod lower;
mod meter;
mod mode;
mod output;
mod probe;
mod relation;
mod rule;
mod schedule;
mod statements;
mod store;
mod term;
mod theory;
mod warnings;

pub use error::{GroundError, StepFailure, no_tableau_rule, unsupported_theory_atom};
pub use functions::{Functions, NoFunctions, SharedFunctions};
pub use grounder::{Checkpoint, Grounder, Outline, SymbolicAtom};
pub use input::Input;
pub use meter::{Count, Progress, Reading};
pub use mode::Mode;
pub use probe::{Cause, Obstacle, Obstacles, Premise, Probe};
pub use rule::span;

/// The parts of the grounder that define the meaning of terms. The query engine shares them.
pub mod terms {
    pub use crate::constants::{Constants, constant, in_evaluation_order};
    pub use crate::lower::unpool;
    pub use crate::lower::variables::Variables;
    pub use crate::rule::{auxiliary_predicate, is_auxiliary};
    pub use crate::statements::plain_fact;
    pub use crate::term::{Fault, apply};
    pub use crate::warnings::Warnings;
}
