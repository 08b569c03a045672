//! The portfolio: one formula that grows, and the SAT engines that work on it.
//!
//! No single engine or search mode is best on all problems, so several share the time, as in portfolio solvers since
//! ManySAT (Hamadi, Jabbour and Sais, 2009). Under [`Backend::Auto`], varisat tries a small formula first. After that a
//! `worker` runs the native engine and CaDiCaL in the time slices of a `schedule`. With several `threads`, each has a
//! worker of its own, and the first answer wins.
//!
//! All engines read the same `formula`, so each inherits the loop formulas and blocking clauses found with the others.
//! Time slices are measured in ticks and not in seconds, so a run with one thread is reproducible.

mod backend;
mod formula;
mod loaded;
mod schedule;
mod solver;
mod stop;
mod threads;
mod worker;

pub use backend::{Backend, Engines, FailureListener};
pub use formula::{ConstraintId, Formula, SumId};
pub use solver::{Budget, Solver};
pub use stop::Stop;
