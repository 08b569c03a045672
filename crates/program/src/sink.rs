//! The interface between the stages, which has the statements of aspif.

use crate::{
    Atom, Edge, External, Heuristic, Literal, Origin, Rule, Symbol, Symbols, TheoryAtom, TheoryElement,
    TheoryTerm,
};

/// A receiver of ground statements. Each method does nothing unless it is overridden.
///
/// A producer calls `init` once, and then brackets the statements of each step with `begin_step` and `end_step`.
/// Atoms need no declaration.
#[allow(unused_variables)]
pub trait Sink {
    /// Starts a program. Only an incremental one may have more than one step.
    fn init(&mut self, is_incremental: bool) {}

    /// Starts a step.
    fn begin_step(&mut self) {}

    /// A rule with either kind of body.
    fn rule(&mut self, rule: Rule) {}

    /// Weighted literals that are added to one level of the objective. There is at least one.
    fn minimize(&mut self, priority: i64, terms: &[(Literal, i64)], origin: Origin) {}

    /// Atoms that are added to the projection. There is at least one.
    fn project(&mut self, atoms: &[Atom]) {}

    /// A shown atom and its name.
    fn output_atom(&mut self, symbols: &Symbols, name: Symbol, atom: Atom) {}

    /// A shown fact, which has no [`Atom`].
    fn output_fact(&mut self, symbols: &Symbols, name: Symbol) {}

    /// A term that is shown always, or when a literal holds.
    fn output_term(&mut self, symbols: &Symbols, term: Symbol, condition: Option<Literal>) {}

    /// Declares an external atom, changes its value or releases it.
    fn external(&mut self, atom: Atom, value: External, origin: Origin) {}

    /// Assumptions for the solve call that ends this step.
    fn assume(&mut self, literals: &[Literal], origin: Origin) {}

    /// A `#heuristic` statement.
    fn heuristic(&mut self, heuristic: &Heuristic) {}

    /// An edge of the graph that must be acyclic.
    fn edge(&mut self, edge: Edge) {}

    /// A theory term. Terms are numbered consecutively from 0, over all steps.
    fn theory_term(&mut self, number: u32, term: &TheoryTerm) {}

    /// A theory element. Elements are numbered consecutively from 0, over all steps.
    fn theory_element(&mut self, number: u32, element: &TheoryElement) {}

    /// A theory atom or directive.
    fn theory_atom(&mut self, atom: &TheoryAtom) {}

    /// Ends a step.
    fn end_step(&mut self) {}
}
