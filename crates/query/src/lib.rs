//! Goal-directed execution of normal programs, without grounding.
//!
//! The method is that of Galliwasp and s(ASP), as Elmer Salazar's thesis gives it: coinductive resolution over the rules and
//! their duals. `read` makes a [`Program`] of the text, `analysis` reads its call graph, and `engine` proves the query with
//! the terms of `store` and the cycle rules of `semantics`. `answer` puts a proof into words.

mod analysis;
mod answer;
mod arithmetic;
mod engine;
mod index;
mod primitive;
mod program;
mod read;
mod semantics;
mod store;

pub use answer::{Answer, Ground, Speller, Step};
pub use engine::{Halt, Options, Search};
pub use program::Program;
pub use read::{ANSWER, Grounded, Input, Obstacle, Reading, Usage};
pub use semantics::Semantics;
