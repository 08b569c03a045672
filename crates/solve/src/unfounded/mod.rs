//! Unfounded sets: in candidates, on partial assignments, and the loop formulas that exclude them.

mod candidate;
mod checker;
mod external;
#[cfg(feature = "cadical")]
mod source_pointers;

pub use candidate::unfounded_loops;
pub use checker::Checker;
pub use external::ExternalSupport;
#[cfg(feature = "cadical")]
pub use source_pointers::SourcePointers;
