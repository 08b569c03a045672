//! The numeric format of lparse and smodels: rules, names, the compute statement and a number of models.
//!
//! clasp and gringo extend it, and so does this reader. Rule type 90 marks a step, 91 and 92 are external atoms, and a text
//! that starts with one of those may have several steps. The names `_edge(U,V)`, `_acyc_N_U_V`, `_heuristic(..)` and
//! `_atom(..)` are directives.

mod read;

pub use read::is_smodels;
pub(crate) use read::step;
