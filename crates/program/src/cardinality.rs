//! Cardinality constraints as they were written, for the tableau calculi, which have rules for them.

use crate::{Atom, Literal};

/// `lower { literals } upper`, and the auxiliary atom that stands for it in the rules. That atom has no rule.
#[derive(Clone, Debug)]
pub struct Cardinality {
    /// The auxiliary atom that stands for the constraint.
    pub atom: Atom,
    /// The lower bound. It may be negative, or exceed the number of literals.
    pub lower: i64,
    /// The upper bound.
    pub upper: i64,
    /// The literals, without repeats.
    pub literals: Vec<Literal>,
    /// Whether it is a choice. Then `:- body, not atom.` stands for the rule that has it as its head.
    pub is_head: bool,
}
