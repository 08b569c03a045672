//! The library of loopsat. Users reach it through the `loopsat` crate, which re-exports every item.

// Programs, and the search for their models.
pub mod ast;
mod cancel;
pub mod control;
mod error;
mod functions;
mod input;
mod message;
mod models;
mod options;
mod program;
mod script;
mod shown;
mod steps;
mod symbol;
mod trace;

pub use cancel::Cancel;
pub use control::Control;
pub use error::Error;
pub use input::Input;
pub use loopsat_solve::{Backend, Optimisation, Projection, Reasoning, SatCommand, Semantics};
pub use loopsat_syntax::Topic;
pub use message::{Message, Place};
pub use models::{Model, Models};
pub use options::Options;
pub use program::{GroundStatistics, Program, StatementStatistics};
pub use script::Script;
pub use steps::Steps;
pub use symbol::{Symbol, Value};

// Explanations, and the comparison of semantics.
pub mod analyze;
pub mod check;
mod citation;
pub mod compare;
mod dot;
pub mod explain;
mod inspect;
mod layout;
mod reading;
mod text;
pub mod three_valued;

pub use analyze::analyze;
pub use check::check;
pub use citation::Citation;
pub use compare::compare;
pub use explain::explain;
pub use three_valued::three_valued;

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
