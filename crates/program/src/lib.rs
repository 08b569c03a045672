//! Ground logic programs: symbols, atoms and rules in flat arenas, and their formats.
//!
//! A [`Program`] only grows, in steps. A later stage keeps a [`Mark`] and reads what was added since, either directly or
//! as the statements of a [`Sink`]. [`StepReader`] reads aspif and the smodels format, and [`aspif::Writer`] writes aspif.

pub mod aspif;
mod cardinality;
mod directive;
mod error;
mod external;
mod graph;
mod loops;
mod numeric;
mod program;
mod rows;
mod rule;
mod sink;
pub mod smodels;
mod steps;
mod symbol;
mod table;
pub mod text;
mod theory;

pub use cardinality::Cardinality;
pub use directive::{Cost, Edge, Heuristic, Modifier, Shown};
pub use error::ReadError;
pub use external::{Assigned, External, Externals};
pub use graph::Components;
pub use loops::{MOST_LOOPS, TooManyLoops, loops, some_loops};
pub use program::{Checkpoint, Mark, Program, StepError};
pub use rows::{RowSet, Rows};
pub use rule::{Atom, Body, HeadKind, Literal, Origin, Rule, WeightOverflow};
pub use sink::Sink;
pub use steps::{StepReader, Steps};
pub use symbol::{Signature, Symbol, Symbols, TermView, Value, write_term};
pub use theory::{Compound, Theory, TheoryAtom, TheoryElement, TheoryPrinter, TheoryTerm};
