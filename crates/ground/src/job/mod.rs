//! What a grounding is for, with the state that only that job needs.

mod check;
mod provenance;

use loopsat_program::Cardinality;

pub use check::CandidateSets;
pub use provenance::Provenance;

#[derive(Clone, Debug, Default)]
pub enum Job {
    /// The ground program is the only result.
    #[default]
    Solve,
    /// The ground program only has to decide whether these sets are models.
    Check(CandidateSets),
    /// Choices and aggregates are not encoded as rules, but collected here as cardinality constraints.
    Tableau(Vec<Cardinality>),
    /// The source of each ground rule is recorded.
    Explain(Provenance),
}

impl Job {
    #[inline]
    pub fn is_tableau(&self) -> bool {
        matches!(self, Self::Tableau(_))
    }

    pub fn candidates(&self) -> Option<&CandidateSets> {
        if let Self::Check(candidates) = self { Some(candidates) } else { None }
    }

    /// Drops what was recorded for the atoms and rules beyond these numbers.
    pub fn truncate(&mut self, atoms: usize, rules: usize) {
        match self {
            Self::Solve | Self::Check(_) => {}
            Self::Tableau(cardinalities) => cardinalities.retain(|of| of.atom.index() < atoms),
            Self::Explain(provenance) => provenance.truncate(rules),
        }
    }
}
