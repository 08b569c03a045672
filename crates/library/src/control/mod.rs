//! Grounding and solving in several steps.

mod symbol;

pub use symbol::{ParseSymbolError, Symbol, Value};
