//! Answer set solvers as tableau calculi, after Gebser and Schaub, "Tableau Calculi for Logic Programs under Answer
//! Set Semantics".
//!
//! A [`Theory`] is a ground program as the calculi see it: `lift` builds one from the grounder's program, and `notation`
//! from text. [`prove`] grows the tableau of a [`Calculus`] for it, and `proof` is that tree as data and as JSON. [`verify`]
//! checks such a proof. It shares the theory and the names of the rules with `search`, and no reasoning.

mod calculus;
mod graph;
mod lift;
mod notation;
mod proof;
mod rule;
mod search;
mod theory;
mod verify;

pub use calculus::{Calculus, Cut, Semantics};
pub use lift::{Lifted, Unsupported, lift};
pub use notation::Misread;
pub use proof::{Counts, End, Entry, Models, Node, Sign, Tableau};
pub use rule::{Rule, Rules};
pub use search::{Halt, Keep, Request, prove};
pub use theory::{Signed, Theory, Var};
pub use verify::{Fault, Verified, verify};
