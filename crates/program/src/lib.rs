//! Ground logic programs: symbols, atoms and rules in flat arenas, and their formats.

pub mod aspif;
mod graph;
mod program;
mod rows;
mod symbol;
pub mod text;

pub use graph::Components;
pub use program::{Atom, Body, Cost, HeadKind, Literal, Origin, Program, Rule, Shown, WeightOverflow};
pub use rows::{RowSet, Rows};
pub use symbol::{Signature, Symbol, Symbols, Value};
