//! The options that choose and set up the SAT engines.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use loopsat_sat::{Counters, SatCommand};

/// The SAT engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// varisat for a small budget of work, and then the other engines in time slices.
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

/// Receives a message for each thread that drops out of a search. The default ignores them.
#[derive(Clone, Default)]
pub struct FailureListener(Option<Arc<AssertUnwindSafe<Listen>>>);

type Listen = Box<dyn Fn(&str) + Send + Sync>;

impl FailureListener {
    /// `listen` may be called on any thread.
    pub fn new(listen: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(AssertUnwindSafe(Box::new(listen)))))
    }

    pub(super) fn tell(&self, failure: fmt::Arguments) {
        self.0.iter().for_each(|listen| listen.0(&failure.to_string()));
    }
}

impl fmt::Debug for FailureListener {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("FailureListener")
    }
}

/// How engines are set up.
#[derive(Clone, Debug, Default)]
pub struct Engines {
    /// The built-in engine.
    pub backend: Backend,
    /// An external solver, which takes the place of the backend.
    pub command: Option<SatCommand>,
    /// The seed for random choices. varisat makes none.
    pub seed: u32,
    /// How many threads search beside the calling one. varisat and an external solver use none.
    pub extra_threads: usize,
    /// Is told of each thread that fails. The others go on without them.
    pub on_failure: FailureListener,
    /// Each budget of work and each threshold is halved so many times, so that tests reach with small programs the
    /// techniques that only hard ones need.
    pub budget_halvings: u32,
    /// The search ends soon after this is raised.
    pub stop: Arc<AtomicBool>,
    /// Where all engines count their work, including those that check minimality.
    pub counters: Counters,
}

impl Engines {
    /// Whether engines that were set up for `self` can serve `other` too. They go on counting where they did.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let key =
            |of: &Self| (of.backend, of.seed, of.extra_threads, of.budget_halvings, of.counters.is_enabled());
        key(self) == key(other) && self.command == other.command
    }
}
