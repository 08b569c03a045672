//! The refinement loop: one stable model of the clauses so far.
//!
//! Every model that an engine returns is checked for unfounded loops here, even if the engine has propagated them
//! all along. So no answer depends on that propagation being complete.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use loopsat_program::{Atom, Literal, Program};
use loopsat_sat::{Assignment, Cnf, Halt, Lit, Outcome, tuning};
use loopsat_translate::{Cycles, Lits, Loops, Translation, translate};

use crate::engines::{Effort, Formula, Solver, SumId};
use crate::trace::Observer;
use crate::unfounded::{Checker, ExternalSupport, Votes, unfounded_loops};
use crate::{Event, Options, Tracer};

/// Sizes and counts of a search so far.
#[derive(Clone, Copy, Debug)]
pub struct Statistics {
    /// The name of the engine that ran last.
    pub engine: &'static str,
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

pub struct Refiner {
    /// After [`Outcome::Satisfiable`], a stable model.
    pub model: Assignment,
    pub lits: Lits,
    pub solver: Solver,
    atoms: usize,
    cycles: Arc<Cycles>,
    checkers: Vec<Checker>,
    external: ExternalSupport,
    votes: Votes,
    pub observer: Observer,
    statistics: Statistics,
    /// The work of the search since this was last reset: the ticks of the engines, and one for each value of a model.
    pub work: u64,
}

impl Refiner {
    pub fn new(program: &Program, options: &Options, tracer: Option<Tracer>) -> Self {
        let (mut translation, weights) = translate(program, options.semantics);
        if options.engines.command.is_some() {
            // Each call of an external solver starts from nothing, so few are wanted. What is too large for this is
            // left to loop formulas, like the head cycles.
            _ = translation.exclude_loops(Loops::Auto);
        }
        let Translation { cnf, cycles, visible_variables, lits } = translation;
        let cycles = Arc::new(cycles);
        let (atoms, rules) = (program.atoms().len(), program.rules().len());
        let observer = Observer { tracer, loop_formulas: Arc::default(), rules };
        let statistics = Statistics {
            engine: options.engines.backend.name(),
            is_tight: cycles.is_empty(),
            variables: cnf.variables(),
            clauses: cnf.clauses().len(),
            candidates: 0,
            loop_formulas: 0,
        };
        let formula = Formula::new(cnf, weights);
        Self {
            model: Assignment(vec![false; visible_variables]),
            solver: Solver::new(formula, &options.engines, cycles.clone(), observer.clone()),
            checkers: cycles
                .head_cycles
                .iter()
                .map(|of| Checker::new(&cycles, of, &options.engines))
                .collect(),
            external: ExternalSupport::new(&cycles),
            votes: Votes::default(),
            lits,
            atoms,
            cycles,
            observer,
            statistics,
            work: 0,
        }
    }

    pub fn lit(&self, literal: Literal) -> Lit {
        self.lits.of(literal)
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.model.holds(self.lit(literal))
    }

    pub fn cnf(&mut self) -> &mut Cnf {
        &mut self.solver.formula_mut().cnf
    }

    /// What `sum` is in [`Self::model`].
    pub fn value(&self, sum: SumId) -> i128 {
        self.solver.formula().sum(sum).value(|lit| self.model.holds(lit))
    }

    /// A literal for the disjunction of `conditions`, which [`Self::model`] has a value for.
    pub fn any_of(&mut self, conditions: impl Iterator<Item = Option<Literal>>) -> Lit {
        let lit = self.lits.any_of(conditions, &mut self.solver.formula_mut().cnf);
        self.model.0.resize(self.model.0.len().max(lit.variable() + 1), false);
        lit
    }

    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Outcome, Halt> {
        self.solve_within(assumptions, &mut { Effort::ANY })?.ok_or(Halt::GaveUp)
    }

    /// `None` if the effort is spent first.
    pub fn solve_within(
        &mut self,
        assumptions: &[Lit],
        effort: &mut Effort,
    ) -> Result<Option<Outcome>, Halt> {
        loop {
            let before = effort.ticks;
            let outcome = self.solver.solve(assumptions, &mut self.model, effort)?;
            self.work = self.work.saturating_add(before - effort.ticks + self.model.0.len() as u64);
            match outcome {
                Some(Outcome::Satisfiable) => {}
                other => return Ok(other),
            }
            self.statistics.candidates += 1;
            let atoms = (0..self.atoms).map(Atom::new).filter(|atom| self.holds(atom.positive()));
            self.observer.tell(|| Event::Candidate(atoms.collect()));
            let sets = self.unfounded_sets()?;
            if sets.is_empty() {
                self.observer.tell(|| Event::Stable);
                return Ok(Some(Outcome::Satisfiable));
            }
            for mut atoms in sets {
                self.external.find(&self.cycles, &atoms, |lit| !self.model.holds(lit));
                self.observer.tell_of_loop(&self.cycles, &atoms, &self.external.bodies, false);
                atoms.retain(|&atom| self.model.holds(self.cycles.atoms[atom as usize].lit));
                self.cycles.add_loop_formula(&atoms, &self.external.lits, &mut self.solver.formula_mut().cnf);
                if !self.checkers.is_empty() && self.solver.has_native() {
                    let leading = self.votes.count(&self.external.lits);
                    if self.votes.clauses >= self.solver.allow(tuning::FAILED_CANDIDATES_BEFORE_PHASE_VOTING)
                    {
                        let engine = self.solver.native()?;
                        leading.into_iter().for_each(|lit| engine.set_initial_phase(lit));
                    }
                }
            }
        }
    }

    /// Some unfounded sets of the candidate, unless it is stable.
    fn unfounded_sets(&mut self) -> Result<Vec<Vec<u32>>, Halt> {
        let mut sets =
            if self.cycles.is_empty() { Vec::new() } else { unfounded_loops(&self.cycles, &self.model) };
        if sets.is_empty() {
            for checker in &mut self.checkers {
                sets.extend(
                    Some(checker.unfounded_set(&self.cycles, &self.model)?).filter(|set| !set.is_empty()),
                );
            }
        }
        Ok(sets)
    }

    pub fn statistics(&self) -> Statistics {
        let (engine, loop_formulas) =
            (self.solver.engine_name(), self.observer.loop_formulas.load(Ordering::Relaxed));
        Statistics { engine, loop_formulas, ..self.statistics }
    }
}
