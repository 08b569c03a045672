//! The library of loopsat. Users reach it through the `loopsat` crate, which re-exports every item.

// Programs, and the search for their models.
mod cancel;
pub mod control;
mod error;
mod input;
mod message;
mod models;
mod options;
mod program;
mod shown;
mod steps;
mod symbol;

pub use cancel::Cancel;
pub use error::Error;
pub use input::Input;
pub use loopsat_solve::{Backend, Optimisation, Projection, Reasoning, Semantics};
pub use loopsat_syntax::Topic;
pub use message::{Message, Place};
pub use models::{Model, Models};
pub use options::Options;
pub use program::Program;
pub use steps::Steps;
#[doc(hidden)]
pub use steps::on_large_stack;
pub use symbol::{Symbol, Value};

// Explanations, and the comparison of semantics.
mod citation;
mod dot;
mod inspect;
mod reading;
mod text;

pub use citation::Citation;

/// The helpers of the commands that have not moved into the library yet.
#[doc(hidden)]
pub mod moving {
    pub use crate::dot::*;
    pub use crate::inspect::grounding::*;
    pub use crate::reading::*;
    pub use crate::text::*;
}

// Queries, tableaux and DIMACS.
mod context;
pub mod dimacs;
mod names;
pub mod query;
pub mod tableau;

pub use dimacs::dimacs;
pub use query::query;
pub use tableau::tableau;

// Progress.
mod watch;

pub use watch::{Phase, RuleProgress, SearchProgress, Watch};
