//! aspif 1.0, the ground format between gringo and clasp.

mod read;
mod write;

pub use read::{Steps, is_aspif};
pub use write::write;
