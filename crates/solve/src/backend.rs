//! Which engine runs, and when one hands over to the other.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use loopsat_sat::{Cnf, Engine, Varisat};
use loopsat_translate::Cycles;

use crate::trace::{Event, Observer};

/// Under [`Backend::Auto`], formulas with more literals than this go straight to CaDiCaL.
#[cfg(feature = "cadical")]
const VARISAT_LITERALS: usize = 20_000;

/// Under [`Backend::Auto`], the bytes of proof after which varisat hands over: some thousand conflicts.
#[cfg(feature = "cadical")]
const VARISAT_BUDGET: usize = 100_000;

/// The SAT engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    /// varisat for a small budget of work, then CaDiCaL, which inherits the loop formulas.
    /// Without CaDiCaL in the build, varisat.
    #[default]
    Auto,
    /// varisat, with loop formulas for the candidates that it finds.
    Varisat,
    /// CaDiCaL, with unfounded sets propagated on partial assignments.
    #[cfg(feature = "cadical")]
    Cadical,
}

impl Backend {
    /// Every backend of this build.
    pub const ALL: &[Backend] = &[
        Backend::Auto,
        Backend::Varisat,
        #[cfg(feature = "cadical")]
        Backend::Cadical,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Backend::Auto => "auto",
            Backend::Varisat => "varisat",
            #[cfg(feature = "cadical")]
            Backend::Cadical => "cadical",
        }
    }
}

/// An engine at work.
pub(crate) struct Running {
    pub engine: Box<dyn Engine>,
    /// Never [`Backend::Auto`].
    pub backend: Backend,
    /// Who takes over if its budget is spent.
    pub successor: Option<Backend>,
    /// How many clauses of the formula it has.
    loaded: usize,
}

impl Running {
    #[cfg_attr(not(feature = "cadical"), expect(unused_variables))]
    pub fn start(
        backend: Backend,
        cnf: &Cnf,
        cycles: &Rc<Cycles>,
        stop: &Arc<AtomicBool>,
        observer: &Observer,
    ) -> Self {
        let varisat = |budget| -> Box<dyn Engine> { Box::new(Varisat::new(budget, stop.clone())) };
        let (engine, backend, successor) = match backend {
            #[cfg(feature = "cadical")]
            Backend::Auto if cnf.size() <= VARISAT_LITERALS => {
                (varisat(Some(VARISAT_BUDGET)), Backend::Varisat, Some(Backend::Cadical))
            }
            #[cfg(feature = "cadical")]
            Backend::Auto | Backend::Cadical => {
                let mut engine = loopsat_sat::Cadical::new(stop.clone());
                if !cycles.is_empty() {
                    engine.connect(crate::unfounded::SourcePointers::new(cycles.clone(), observer.clone()));
                }
                (Box::new(engine) as _, Backend::Cadical, None)
            }
            _ => (varisat(None), Backend::Varisat, None),
        };
        observer.tell(|| Event::Engine(backend));
        Self { engine, backend, successor, loaded: 0 }
    }

    /// Gives the engine the clauses that it does not have yet.
    pub fn load(&mut self, cnf: &Cnf) {
        self.engine.reserve(cnf.variables());
        cnf.clauses_from(self.loaded).for_each(|clause| self.engine.add_clause(clause));
        self.loaded = cnf.clauses().len();
    }
}
