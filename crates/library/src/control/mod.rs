//! Grounding and solving in several steps, like `Control` in clingo.
//!
//! A [`Control`] holds a growing program. A *step* is all that is added to it between two solve calls. The grounder, the
//! translation and the solver live across the steps, so each of them works only on what is new, and learnt clauses stay.
//!
//! | to | use |
//! |---|---|
//! | add and ground program text | [`Control::add`], [`Control::load`], [`Control::ground`], [`Control::ground_with`] |
//! | change the inputs of a program | [`Control::assign_external`], [`Options::assuming`](crate::Options::assuming) |
//! | find models, costs and cores | [`Control::solve`], [`Solving`], [`Model`] |
//! | look at the ground program | [`SymbolicAtoms`], [`AtomReader`], [`TheoryAtoms`], [`Observer`], [`AspifWriter`] |
//! | add ground rules | [`Control::add_rules`], [`RuleBuilder`] |
//! | take part in the search | [`Propagator`] |

mod atom_reader;
pub(crate) mod callback;
mod cleanup;
mod fact_literals;
mod ground_input;
mod ground_program;
mod grounding;
pub(crate) mod literal;
mod model;
mod observer;
mod propagator;
mod reading;
mod rules;
mod settings;
mod solve_call;
mod solving;
mod state;
mod statement;
mod statistics;
mod stepping;
pub(crate) mod symbol;
mod symbolic_atoms;
mod theory;
mod trees;

pub use atom_reader::AtomReader;
pub use callback::{CallbackError, CallbackFailure, CallbackResult};
pub use literal::{AnyLiteral, Atom, Literal};
pub use loopsat_program::{Compound, External, Modifier, TheoryTerm};
pub use loopsat_solve::{Counter, Counters};
pub use model::{Answer, Model};
pub use observer::{AspifWriter, Observer};
pub use propagator::{
    Assignment, CheckMode, PropagateControl, PropagateInit, Propagator, SolverLiteral, UndoMode,
};
pub(crate) use reading::ParsedInput;
pub use rules::RuleBuilder;
pub use solving::{Outcome, Solving};
pub use state::Control;
pub use statement::Statement;
pub use statistics::Statistics;
pub use symbol::{ParseSymbolError, Symbol, Value};
pub use symbolic_atoms::{Signature, SymbolicAtom, SymbolicAtoms};
pub use theory::{TheoryAtom, TheoryAtoms, TheoryElement, TheoryTermView};
