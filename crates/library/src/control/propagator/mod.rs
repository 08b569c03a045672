//! Propagators: constraints in the caller's code that take part in the search.
//!
//! The interface is that of clingo (Gebser et al., "Theory solving made easy with clingo 5", 2016).

mod assignment;
mod connection;
mod control;
mod init;
mod interface;
mod literals;
mod modes;
mod registry;
mod solver_literal;

pub use assignment::Assignment;
pub use control::PropagateControl;
pub use init::PropagateInit;
pub use interface::Propagator;
pub use modes::{CheckMode, UndoMode};
pub(super) use registry::Propagators;
pub use solver_literal::SolverLiteral;
