//! The derivable atoms and the ground program, which all stages of a call share.

mod atoms;
mod auxiliary;
mod conditions;
mod state;

pub use state::{Instance, Store};
