//! aspif 1.0, the ground format between gringo and clasp.

mod read;
mod write;

pub use read::{ReadError, is_aspif, read};
pub use write::write;
