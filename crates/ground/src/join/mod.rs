//! Joins, which enumerate the instances of a body one at a time.
//!
//! `plan` orders the goals, `pattern` compiles their terms for matching, `search` runs the plan as a nested-loop join over
//! hash indexes, and `instance` turns each match into ground literals.

mod instance;
mod pattern;
mod plan;
mod search;

pub use instance::Purpose;
pub use plan::{Plan, Start};
pub use search::Join;
