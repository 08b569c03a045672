//! The command line, end to end.

mod analyze;
mod check;
mod common;
mod compare;
mod decode;
mod definitions;
mod diagnostics;
mod dimacs;
mod encodings;
mod external;
mod files;
mod formula;
mod fuzzed;
mod ground;
mod guide;
mod mistakes;
mod reasoning;
mod solve;
mod stopping;
