//! The command line, end to end.

mod analyze;
mod check;
mod common;
mod compare;
mod decode;
mod definitions;
mod diagnostics;
mod dimacs;
mod external;
mod files;
mod formula;
mod ground;
mod guide;
mod reasoning;
mod solve;
mod stopping;
