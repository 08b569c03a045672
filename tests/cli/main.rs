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
mod explain;
mod explanations;
mod external;
mod files;
mod formula;
mod fuzzed;
mod ground;
mod guide;
mod limits;
mod manual;
mod mistakes;
mod query;
mod reasoning;
mod runaway;
mod solve;
mod stopping;
mod tableau;
