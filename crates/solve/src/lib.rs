//! The search for stable models: ask an engine for a model of the completion, and refine with loop formulas.
//!
//! A [`Session`] lives across solve calls, and a [`Search`] is a session with a single call. In a `call`, `optimise`,
//! `enumeration` or `consequences` says which model is wanted next. The `refiner` finds that model with the SAT engines of
//! the `portfolio`, and checks it with `unfounded` and `minimality`. `conflict` says why there is no model.

mod call;
mod conflict;
mod consequences;
mod enumeration;
mod minimality;
mod model_check;
mod optimise;
mod options;
mod phase_voting;
mod portfolio;
mod refiner;
mod root;
mod search;
mod session;
mod shown;
mod trace;
mod unfounded;
mod uniqueness;

pub use conflict::{Conflict, minimal_conflict};
pub use loopsat_sat::{Counter, Counters, Halt, SatCommand};
pub use loopsat_translate::{CostOverflow, Semantics};
pub use options::{Optimisation, Options, Projection, Reasoning};
pub use portfolio::{Backend, Engines, FailureListener};
pub use refiner::Statistics;
pub use search::Search;
pub use session::Session;
pub use trace::{Event, Tracer};
