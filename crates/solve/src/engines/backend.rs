//! Which engine runs, and when one hands over to the other.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat_sat::{Assignment, Cnf, Engine, External, Halt, Lit, Outcome, SatCommand, Varisat};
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
#[non_exhaustive]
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

/// How engines are set up.
#[derive(Clone, Debug, Default)]
pub struct Engines {
    /// Which.
    pub backend: Backend,
    /// An external solver, which takes the place of the backend.
    pub command: Option<SatCommand>,
    /// For CaDiCaL's random choices. varisat makes none.
    pub seed: u32,
    /// The search ends soon after this is raised.
    pub stop: Arc<AtomicBool>,
}

/// An engine at work.
struct Running {
    engine: Box<dyn Engine>,
    name: &'static str,
    /// Who takes over if its budget is spent.
    successor: Option<Backend>,
    /// How many clauses of the formula it has.
    loaded: usize,
}

/// What the engine of the main search gets beside the clauses.
#[cfg_attr(not(feature = "cadical"), expect(dead_code))]
pub(crate) struct Guidance {
    pub cycles: Rc<Cycles>,
    pub observer: Observer,
}

/// A formula that grows, and whichever engine is at work on it.
pub(crate) struct Solver {
    pub cnf: Cnf,
    engines: Engines,
    guidance: Option<Guidance>,
    running: Running,
}

impl Running {
    #[cfg_attr(not(feature = "cadical"), expect(unused_variables))]
    fn start(backend: Backend, cnf: &Cnf, engines: &Engines, guidance: Option<&Guidance>) -> Self {
        let varisat = |budget| -> Box<dyn Engine> { Box::new(Varisat::new(budget, engines.stop.clone())) };
        let (engine, name, successor) = match (backend, &engines.command) {
            (_, Some(command)) => {
                (Box::new(External::new(command.clone(), engines.stop.clone())) as _, "external", None)
            }
            #[cfg(feature = "cadical")]
            (Backend::Auto, _) if cnf.size() <= VARISAT_LITERALS => {
                (varisat(Some(VARISAT_BUDGET)), Backend::Varisat.name(), Some(Backend::Cadical))
            }
            #[cfg(feature = "cadical")]
            (Backend::Auto | Backend::Cadical, _) => {
                let mut engine = loopsat_sat::Cadical::new(engines.seed, engines.stop.clone());
                if let Some(Guidance { cycles, observer }) = guidance.filter(|of| !of.cycles.is_empty()) {
                    engine.connect(crate::unfounded::SourcePointers::new(cycles.clone(), observer.clone()));
                }
                (Box::new(engine) as _, Backend::Cadical.name(), None)
            }
            _ => (varisat(None), Backend::Varisat.name(), None),
        };
        guidance.into_iter().for_each(|guidance| guidance.observer.tell(|| Event::Engine(name)));
        Self { engine, name, successor, loaded: 0 }
    }
}

impl Solver {
    pub fn new(cnf: Cnf, engines: &Engines, guidance: Option<Guidance>) -> Self {
        let running = Running::start(engines.backend, &cnf, engines, guidance.as_ref());
        Self { cnf, engines: engines.clone(), guidance, running }
    }

    pub fn engine_name(&self) -> &'static str {
        self.running.name
    }

    /// It gives up only when the stop flag is raised.
    pub fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt> {
        let is_stopped = || self.engines.stop.load(Ordering::Relaxed);
        while !is_stopped() {
            let Running { engine, loaded, successor, .. } = &mut self.running;
            engine.reserve(self.cnf.variables());
            self.cnf.clauses_from(*loaded).for_each(|clause| engine.add_clause(clause));
            *loaded = self.cnf.clauses().len();
            match (engine.solve(assumptions, model), *successor) {
                (Err(Halt::GaveUp), Some(next)) if !is_stopped() => {
                    self.running = Running::start(next, &self.cnf, &self.engines, self.guidance.as_ref());
                }
                (outcome, _) => return outcome,
            }
        }
        Err(Halt::GaveUp)
    }
}
