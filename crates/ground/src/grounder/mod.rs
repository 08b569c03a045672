//! The public grounder, with one file for each of its jobs.

mod add;
mod atoms;
mod cleanup;
mod ground;
mod incmode;
mod one_shot;
mod parts;
mod state;
mod transaction;

pub use atoms::SymbolicAtom;
pub use one_shot::Outline;
pub use state::Grounder;
pub use transaction::Checkpoint;
