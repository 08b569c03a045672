//! What the user may choose of the engines.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use loopsat_sat::SatCommand;

/// The SAT engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// varisat for a small budget of work, and then the other engines in turns.
    #[default]
    Auto,
    /// varisat, with loop formulas for the candidates that it finds.
    Varisat,
    /// CaDiCaL, with unfounded sets propagated on partial assignments.
    #[cfg(feature = "cadical")]
    Cadical,
    /// loopsat's own engine, with unfounded sets and sums propagated on partial assignments.
    Native,
}

impl Backend {
    /// Every backend of this build.
    pub const ALL: &[Backend] = &[
        Backend::Auto,
        Backend::Varisat,
        #[cfg(feature = "cadical")]
        Backend::Cadical,
        Backend::Native,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Backend::Auto => "auto",
            Backend::Varisat => "varisat",
            #[cfg(feature = "cadical")]
            Backend::Cadical => "cadical",
            Backend::Native => "native",
        }
    }
}

/// How engines are set up.
#[derive(Clone, Debug, Default)]
pub struct Engines {
    /// Which.
    pub backend: Backend,
    /// An external solver, which takes the place of the backend.
    pub command: Option<SatCommand>,
    /// For random choices. varisat makes none.
    pub seed: u32,
    /// How many threads help the one that asks. varisat and an external solver get no help.
    pub helpers: usize,
    /// Each allowance of work is halved so many times. With it, tests meet on small programs what only hard ones do.
    pub haste: u32,
    /// The search ends soon after this is raised.
    pub stop: Arc<AtomicBool>,
}
