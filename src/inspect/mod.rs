//! What `compare`, `analyze`, `wfs`, `fitting` and `check` say about a program, in the user's words.

pub mod audit;
pub mod comparison;
pub mod completion;
pub mod dot;
pub mod finding;
pub mod reasons;
mod words;

pub use loopsat::Citation;
pub use loopsat::moving::{abridged, braced, is_atom, name_outputs, plain, show_all_atoms};
use loopsat::{Cancel, Error, Program, Semantics};
pub use words::Words;

use crate::cli::Common;
pub use crate::format::{counted, write_json};

pub fn ground(common: &Common, statements: loopsat_ground::Input, cancel: &Cancel) -> Result<Program, Error> {
    loopsat::moving::ground_with_loops(common.input(Semantics::Supported, cancel).onto(statements))
}
