//! Cardinality constraints as they were written, for whoever reasons about them and not about their encoding.

use crate::{Atom, Literal};

/// `lower { literals } upper`, and the auxiliary atom that stands for it in the rules. That atom has no rule.
#[derive(Clone, Debug)]
pub struct Cardinality {
    /// What stands for it.
    pub atom: Atom,
    /// The fewest literals that hold. It may be any number.
    pub lower: i64,
    /// The most.
    pub upper: i64,
    /// None comes twice.
    pub literals: Vec<Literal>,
    /// Whether it is a choice. Then `:- body, not atom.` stands for the rule that has it as its head.
    pub is_head: bool,
}
