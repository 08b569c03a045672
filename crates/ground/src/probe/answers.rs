//! The answers that a probe gives.

use loopsat_program::Symbol;
use loopsat_syntax::Span;

/// One conjunct of the body of an instance.
pub struct Premise {
    /// Its text, with values for the variables. An aggregate or a conditional literal is quoted from the source.
    pub text: String,
    /// Whether it is a literal over the one atom in `atoms`.
    pub is_literal: bool,
    /// The atoms that decide whether it holds.
    pub atoms: Vec<Symbol>,
}

/// Why some instances of a rule do not make their head true.
pub enum Cause {
    /// This conjunct is false.
    Blocked(Premise),
    /// The body needs an atom of this form, and none can be derived.
    Unmatched(String),
    /// The body holds, but the head is a choice.
    NotChosen,
    /// The body holds, and so does this other atom of the disjunction.
    Rival(Symbol),
    /// There is no instance with that head.
    NoInstance,
}

/// The instances of one rule in which some variables have given values, and why they fail.
pub struct Obstacle {
    /// The place of the rule.
    pub span: Span,
    /// The names of those variables, and their values.
    pub values: Vec<(String, String)>,
    /// Why the instances fail.
    pub cause: Cause,
}

/// Why an atom is false.
#[derive(Default)]
pub struct Obstacles {
    /// Together these cover every instance that has the atom in its head and whose positive body can be derived.
    pub list: Vec<Obstacle>,
    /// Whether the list is incomplete, because there are too many obstacles.
    pub is_cut: bool,
    /// The `#external` statements and the disjunctions with conditions that may contain the atom. They are not analysed.
    pub declarations: Vec<Span>,
}
