//! Propagators: constraints in the caller's code that take part in the search.
//!
//! The interface is that of clingo (Gebser et al., "Theory solving made easy with clingo 5", 2016).

mod assignment;
mod connection;
mod control;
mod init;
mod interface;
mod solver_literal;

pub use assignment::Assignment;
pub(super) use connection::Propagators;
pub use control::PropagateControl;
pub use init::{CheckMode, PropagateInit};
pub use interface::Propagator;
pub use solver_literal::SolverLiteral;
