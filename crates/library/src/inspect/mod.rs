//! The code that `explain`, `compare`, `check`, `analyze` and `three_valued` share.
//!
//! All of them describe a ground program in the terms of its source. [`grounding`] produces the program, [`view`] names
//! its atoms and cites its rules, and [`reasons`] describes why a set of atoms is not a stable model. Wherever they
//! print a formula or a rule, an auxiliary atom of the grounder is replaced by its definition.

pub mod grounding;
pub mod reasons;
pub mod symbols;
pub mod view;
