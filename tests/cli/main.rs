//! The command line, end to end.

mod common;
mod diagnostics;
mod files;
mod ground;
mod reasoning;
mod solve;
mod stopping;
