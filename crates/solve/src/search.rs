//! The refinement loop.
//!
//! Every model that an engine returns is checked for unfounded loops here, even if the engine has propagated them
//! all along. So no answer depends on that propagation being complete.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat_program::{Atom, Literal, Program};
use loopsat_sat::{Assignment, Lit, Outcome};
use loopsat_translate::{Cycles, HeadCycle, Semantics, Translation, translate};

use crate::backend::Running;
use crate::trace::Observer;
use crate::unfounded::{ExternalSupport, unfounded_loops};
use crate::{Backend, Event, Tracer};

/// How to search.
#[derive(Clone, Default)]
pub struct Options {
    /// The engine.
    pub backend: Backend,
    /// Which models.
    pub semantics: Semantics,
    /// The search ends soon after this is raised.
    pub stop: Arc<AtomicBool>,
    /// Who hears of each step.
    pub tracer: Option<Tracer>,
}

/// The result of asking for one more model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// There is one; [`Search::holds`] reads it.
    Model,
    /// There are no more.
    Exhausted,
    /// The stop flag was raised. The search is over.
    Stopped,
}

/// Sizes and counts of a search so far.
#[derive(Clone, Copy, Debug)]
pub struct Statistics {
    /// The engine that ran last.
    pub backend: Backend,
    /// Whether no loop needs checking.
    pub is_tight: bool,
    /// The variables of the translation.
    pub variables: usize,
    /// The clauses of the translation.
    pub clauses: usize,
    /// The models of the clauses that were checked for stability.
    pub candidates: u64,
    /// The unfounded sets that were excluded.
    pub loop_formulas: u64,
}

/// The models of one program, each once.
pub struct Search {
    translation: Translation,
    cycles: Rc<Cycles>,
    external: ExternalSupport,
    running: Running,
    atoms: usize,
    /// The variables of the program's atoms. Only these tell models apart.
    distinguishing: Vec<usize>,
    model: Assignment,
    last: Option<Step>,
    stop: Arc<AtomicBool>,
    observer: Observer,
    statistics: Statistics,
}

impl Search {
    /// Translates `program`. Its objective plays no part.
    pub fn new(program: &Program, options: Options) -> Result<Self, HeadCycle> {
        let mut translation = translate(program, options.semantics)?;
        let cycles = Rc::new(std::mem::take(&mut translation.cycles));
        let observer = Observer { tracer: options.tracer, loop_formulas: Rc::default() };
        let running = Running::start(options.backend, &translation.cnf, &cycles, &options.stop, &observer);
        let mut is_atom = vec![false; translation.visible_variables];
        program.atoms().for_each(|atom| is_atom[translation.lit(atom.positive()).variable()] = true);
        let statistics = Statistics {
            backend: running.backend,
            is_tight: cycles.is_empty(),
            variables: translation.cnf.variables(),
            clauses: translation.cnf.clauses().len(),
            candidates: 0,
            loop_formulas: 0,
        };
        Ok(Self {
            external: ExternalSupport::new(&cycles),
            atoms: program.atoms().len(),
            distinguishing: (1..is_atom.len()).filter(|&variable| is_atom[variable]).collect(),
            model: Assignment(vec![false; translation.visible_variables]),
            last: None,
            stop: options.stop,
            translation,
            cycles,
            running,
            observer,
            statistics,
        })
    }

    /// Looks for a model that has not been returned yet.
    pub fn step(&mut self) -> Step {
        match self.last {
            None => {}
            Some(Step::Model) => {
                let differs =
                    self.distinguishing.iter().map(|&variable| Lit::new(variable, !self.model.0[variable]));
                self.translation.cnf.add(differs);
            }
            Some(end) => return end,
        }
        let step = self.refine_until_stable();
        *self.last.insert(step)
    }

    fn refine_until_stable(&mut self) -> Step {
        while !self.stop.load(Ordering::Relaxed) {
            self.running.load(&self.translation.cnf);
            match (self.running.engine.solve(&mut self.model), self.running.successor) {
                (Outcome::Unsatisfiable, _) => return Step::Exhausted,
                (Outcome::Satisfiable, _) if self.accept_or_refine() => return Step::Model,
                (Outcome::Satisfiable, _) => {}
                (Outcome::GaveUp, Some(next)) if !self.stop.load(Ordering::Relaxed) => {
                    self.running =
                        Running::start(next, &self.translation.cnf, &self.cycles, &self.stop, &self.observer);
                }
                (Outcome::GaveUp, _) => break,
            }
        }
        Step::Stopped
    }

    /// Whether the candidate is stable. If not, the formulas of its unfounded loops are added.
    fn accept_or_refine(&mut self) -> bool {
        self.statistics.candidates += 1;
        let atoms = (0..self.atoms).map(Atom::new).filter(|atom| self.holds(atom.positive()));
        self.observer.tell(|| Event::Candidate(atoms.collect()));
        let loops =
            if self.cycles.is_empty() { Vec::new() } else { unfounded_loops(&self.cycles, &self.model) };
        for atoms in &loops {
            self.external.find(&self.cycles, atoms, |lit| !self.model.holds(lit));
            self.external.add_loop_formula(&self.cycles, atoms, &mut self.translation.cnf);
            self.observer.tell_of_loop(&self.cycles, atoms, &self.external.bodies, false);
        }
        if loops.is_empty() {
            self.observer.tell(|| Event::Stable);
        }
        loops.is_empty()
    }

    /// Whether `literal` holds in the model that [`Self::step`] has just found.
    pub fn holds(&self, literal: Literal) -> bool {
        self.model.holds(self.translation.lit(literal))
    }

    /// Whether it is known that another [`Self::step`] would find nothing.
    pub fn is_exhausted(&self) -> bool {
        self.last == Some(Step::Exhausted) || self.last == Some(Step::Model) && self.distinguishing.is_empty()
    }

    /// Sizes and counts so far.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            backend: self.running.backend,
            loop_formulas: self.observer.loop_formulas.get(),
            ..self.statistics
        }
    }
}
