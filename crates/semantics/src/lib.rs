//! The semantics of ground programs. This crate shares no code with the translation or the search, so that tests and
//! `loopsat check` can use it to check their results.
//!
//! `models` and `operators` are the definitions, written plainly. `checker` and `three_valued` compute the same quickly.
//! `unfolding` reads the rules as formulas over the user's atoms, for `completion` and `structure`. `derivation` and
//! `odd_loops` serve `loopsat explain`.

mod checker;
mod completion;
mod derivation;
mod formula;
mod graph;
mod head_cycles;
mod index;
mod models;
mod odd_loops;
mod operators;
mod structure;
mod three_valued;
mod unfolding;

pub use checker::{Checker, Verdict};
pub use completion::{Completion, Definition, Entry, Subject};
pub use derivation::Derivation;
pub use formula::{Formula, Spelt};
pub use index::Index;
pub use models::{
    Interpretation, Reduct, costs, holds, is_acyclic, is_classical_model, is_stable_model,
    is_supported_model, models, supports,
};
pub use odd_loops::rules_in_odd_loops;
pub use operators::{Partial, fitting_operator, well_founded_operator};
pub use structure::Structure;
pub use three_valued::{Operator, Valuation};
pub use unfolding::{Support, Unfolding};
