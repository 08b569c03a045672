//! Clauses, DIMACS files, and the SAT engines behind the [`Engine`] trait. This crate knows nothing about logic
//! programs.
//!
//! [`Varisat`], CaDiCaL and [`External`] solvers take clauses only. [`Native`] also takes weight constraints and
//! theories. All numbers that steer the search are in [`tuning`].

#[cfg(feature = "cadical")]
mod cadical;
mod cnf;
mod counters;
pub mod dimacs;
mod engine;
mod external;
mod lit;
mod native;
mod propagators;
mod simplify;
mod stoppable;
pub mod tuning;
mod varisat;

#[cfg(feature = "cadical")]
pub use self::cadical::Cadical;
pub use self::varisat::Varisat;
pub use cnf::{Cnf, Mark};
pub use counters::{Counter, Counters};
pub use engine::{Assignment, Engine, Halt, IsStopped, Outcome, Propagator, WeightConstraint};
pub use external::{External, SatCommand};
pub use lit::Lit;
pub use native::{
    ConstraintId, Exchange, Native, PartialAssignment, SearchMode, Theory, TheoryCall, TheoryControl,
};
pub use simplify::Equivalences;
pub use stoppable::Stoppable;
