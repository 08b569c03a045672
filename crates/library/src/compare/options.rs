//! The options of a comparison.

/// The options of [`compare`](crate::compare()) and [`models`](super::models()).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) max_models: u64,
    pub(super) all_atoms: bool,
}

impl Options {
    /// The default: all supported models, each with the atoms that `#show` selects.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this many supported models. Zero means that there is no limit.
    pub fn max_models(self, max_models: u64) -> Self {
        Self { max_models, ..self }
    }

    /// Lists every true atom of a model, whatever `#show` says.
    pub fn all_atoms(self, all_atoms: bool) -> Self {
        Self { all_atoms, ..self }
    }
}
