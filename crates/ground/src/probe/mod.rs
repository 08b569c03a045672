//! Questions about the source rules and one model, asked after grounding.
//!
//! The ground program cannot say why an atom is false. The instances that would tell are those that grounding drops, and
//! the values of the variables are gone. So the lowered rules and the relations are kept, and are joined again for the few
//! atoms that the user asks about. A *model* is a truth value for each atom of the ground program.

mod answers;
mod obstacles;
mod premises;
mod print;
mod questions;
mod state;

pub use answers::{Cause, Obstacle, Obstacles, Premise};
pub use questions::Probe;
