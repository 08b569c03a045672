//! Ground logic programs: symbols, atoms and rules in flat arenas, and their formats.

pub mod aspif;
mod cardinality;
mod external;
mod graph;
mod loops;
mod numeric;
mod program;
mod rows;
pub mod smodels;
mod steps;
mod symbol;
mod table;
pub mod text;

pub use cardinality::Cardinality;
pub use external::{Assigned, External, Externals};
pub use graph::Components;
pub use loops::{MOST_LOOPS, TooManyLoops, loops, some_loops};
pub use numeric::ReadError;
pub use program::{Atom, Body, Cost, Edge, HeadKind, Literal, Origin, Program, Rule, Shown, WeightOverflow};
pub use rows::{RowSet, Rows};
pub use steps::Steps;
pub use symbol::{Signature, Symbol, Symbols, Value};
