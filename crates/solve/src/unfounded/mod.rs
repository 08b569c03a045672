//! Unfounded sets: in candidates, on partial assignments, and the external support that their loop formulas require.

mod candidate;
mod external;
mod propagator;
mod renumbered;
mod sources;

pub use candidate::unfounded_loops;
pub use external::ExternalSupport;
pub use propagator::SourcePointers;
pub use renumbered::Renumbered;
