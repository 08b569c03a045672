//! Lowering: from syntax trees to safe [`Rules`](crate::rule::Rules) over numbered variables.
//!
//! It replaces constants, expands pools, turns intervals and calls into goals, checks safety, and splits each aggregate into
//! a magic predicate and a result predicate. `state` has the type `Lowering`, and most other files add methods to it.

mod body;
mod bounds;
mod choice;
mod definitions;
mod directive;
mod disjunction;
mod element;
mod lints;
mod literal;
mod projection;
mod safety_advice;
mod scope;
mod state;
mod statement;
mod tableau;
mod term;
mod theory;
pub mod unpool;
pub mod variables;

pub use definitions::Definitions;
pub use lints::near_predicate;
pub use scope::bind_all;
pub use state::{Predicates, Settings};
pub use statement::{BlockInstance, Text, lower};
