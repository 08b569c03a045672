//! The search for stable models: ask an engine for a model of the completion, and refine with loop formulas.

mod backend;
mod search;
mod trace;
mod unfounded;

pub use backend::Backend;
pub use loopsat_translate::{HeadCycle, Semantics};
pub use search::{Options, Search, Statistics, Step};
pub use trace::{Event, Tracer};
