//! What `query` needs around the engine: its input, the way through grounding, and its output.

pub mod grounded;
pub mod input;
pub mod report;
