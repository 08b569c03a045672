//! From a ground program to clauses whose models are its supported models, and to what the search for unfounded
//! sets needs to know.
//!
//! `simplify` decides the atoms that need no search. `normal` shifts disjunctions and gives each distinct body a
//! number. `completion` writes Clark's completion, `weight` the clauses of weight bodies, and `cycles` keeps the
//! positive loops. `translation` runs these on a whole program, and `incremental` runs them on each step of a growing
//! one. `minimality` writes the second formula that a head cycle needs. `eager` excludes all loops in advance, for a
//! formula that stands alone. `audit` checks a model against the original rules.

mod audit;
mod completion;
mod cycles;
mod eager;
mod edges;
mod incremental;
mod minimality;
mod module;
mod normal;
mod objective;
mod simplify;
mod translation;
mod weight;

pub use audit::{Flaw, audit};
pub use completion::Lits;
pub use cycles::{Cycles, CyclicAtom, CyclicBody, Disjunct};
pub use eager::{Loops, Refusal, exclude_loops, translate_eagerly};
pub use incremental::{Externals, Step, Translator};
pub use minimality::Minimality;
pub use objective::{CostOverflow, Level, LitCost, fold_priorities, levels, levels_of};
pub use translation::{Semantics, Translation, translate};
pub use weight::{Sum, Weights};
