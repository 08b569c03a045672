//! The search for stable models: ask an engine for a model of the completion, and refine with loop formulas.
//!
//! `refiner` finds one model with the `engines`. `search` asks it for many, and has `listing`, `optimise` or
//! `consequences` say which are wanted. `conflict` says why there is none.

mod conflict;
mod consequences;
mod engines;
mod listing;
mod optimise;
mod options;
mod refiner;
mod search;
mod shown;
mod trace;
mod unfounded;

pub use conflict::{Conflict, minimal_conflict};
pub use engines::{Backend, Engines, FailureListener};
pub use loopsat_sat::{Counter, Counters, Halt, SatCommand};
pub use loopsat_translate::{CostOverflow, Semantics};
pub use options::{Optimisation, Options, Projection, Reasoning};
pub use refiner::Statistics;
pub use search::Search;
pub use trace::{Event, Tracer};
