//! How much the grounder may simplify.

/// What the ground program must have in common with the source program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// It has the same stable models. Facts are removed from bodies, and instances with an underivable atom are dropped.
    #[default]
    Simplifying,
    /// It also has the same supported models and the same loops.
    ///
    /// A rule without variables is kept as written, and instances keep all their atoms. A variable that only
    /// recursive atoms bind ranges over the terms of the text and of the derivable atoms.
    LoopPreserving,
    /// It has the same classical models. Every variable of an atom ranges over those terms, and no atom is a fact.
    Classical,
    /// It has the same stable models, and shows how each atom is derived.
    ///
    /// Instances keep all their atoms, and the grounder can be turned into a [`Probe`](crate::Probe).
    Explaining,
}
