//! Unfounded sets: in candidates, on partial assignments, and the loop formulas that exclude them.

mod candidate;
mod checker;
mod external;
mod propagator;
mod sources;
mod votes;

pub use candidate::unfounded_loops;
pub use checker::Checker;
pub use external::ExternalSupport;
pub use propagator::SourcePointers;
pub use votes::Votes;
