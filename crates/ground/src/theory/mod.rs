//! Theory atoms (Gebser et al., "Theory solving made easy with clingo 5", 2016).
//!
//! Lowering replaces each theory atom in a statement by an atom of an auxiliary predicate, and keeps an [`Occurrence`] for it. The
//! grounder knows nothing about the truth of a theory atom, so its elements play no part in evaluation. They are collected by
//! `emit` at the end of the call, when all predicates are complete. Recursion through their conditions therefore needs no care.

mod definitions;
mod emit;
mod template;

pub use definitions::{Operators, Theories};
pub use emit::emit;
use loopsat_program::Signature;
use loopsat_syntax::Span;
use loopsat_syntax::ast::Name;
pub use template::Template;

use crate::rule::Goal;
use crate::term::Term;

/// A theory atom in a statement without pools.
#[derive(Debug)]
pub struct Occurrence {
    /// Its arguments are the global variables of the elements, the name of the theory atom, and the leaves of the guard.
    pub predicate: Signature,
    /// The number of those global variables. They are the first slots of each element.
    pub globals: usize,
    pub place: Place,
    pub elements: Vec<Element>,
    pub guard: Option<(Name, Template)>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Head,
    Body,
    Directive,
}

#[derive(Debug)]
pub struct Element {
    pub tuple: Template,
    pub leaves: Vec<Term>,
    pub condition: Vec<Goal>,
    pub slots: usize,
}
