//! One file for each command.

pub mod ground;
pub mod solve;
