//! aspif, the ground format between gringo and clasp. Versions 1 and 2 are read, and version 1 is written.

mod read;
mod theory;
mod words;
mod write;

pub use read::is_aspif;
pub(crate) use read::step;
pub use write::{Writer, write};
