//! The command line, end to end.

mod common;
mod diagnostics;
mod ground;
mod solve;
mod stopping;
