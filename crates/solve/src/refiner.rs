//! The refinement loop of ASSAT (Lin and Zhao, 2004), which finds one stable model of the formula so far.
//!
//! An engine gives a model of the completion, the *candidate*. If the candidate has an unfounded loop, the loop formula is
//! added and the engine is asked again. Every candidate is checked here, even if the engine has propagated unfounded
//! sets all along, so no answer depends on that propagation being complete.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use loopsat_program::{Atom, Literal, Program};
use loopsat_sat::{Assignment, Halt, Lit, Outcome, tuning};
use loopsat_translate::{Cycles, Externals, LitCost, Loops, Semantics, Step, Translator, exclude_loops};

use crate::minimality::MinimalityChecker;
use crate::options::Options;
use crate::phase_voting::Votes;
use crate::portfolio::{Backend, Budget, Engines, Formula, Solver, Stop, SumId};
use crate::root::Root;
use crate::trace::{Event, Events, Tracer};
use crate::unfounded::{ExternalSupport, unfounded_loops};
use crate::uniqueness::Uniqueness;

/// The size of the translation, and the counts of the current solve call.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// The name of the engine that ran last.
    pub engine: &'static str,
    /// Whether no loop needs checking.
    pub is_tight: bool,
    /// The strongly connected components with a loop that needs checking.
    pub components: usize,
    /// Those of them with a head cycle.
    pub head_cycle_components: usize,
    /// The variables of the translation.
    pub variables: usize,
    /// The clauses of the translation.
    pub clauses: usize,
    /// The models of the clauses that were checked for stability.
    pub candidates: u64,
    /// The unfounded sets that were excluded.
    pub loop_formulas: u64,
}

/// The loops of one step of the program, with what it takes to check a candidate against them.
struct NonTightStep {
    cycles: Arc<Cycles>,
    checkers: Vec<MinimalityChecker>,
    external: ExternalSupport,
    /// Whether the formula has clauses that exclude all its unfounded sets in advance, as far as that was possible.
    is_encoded: bool,
}

/// Where the last model that the current call has reported is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LastModel {
    None,
    Current,
    /// It is set aside, because the search has found a further candidate.
    Aside,
    /// It has changed places with that candidate, because the call has no further model.
    Restored,
}

/// What the users of theories have added to the problem, beside constraints.
#[derive(Default)]
pub struct Additions {
    /// Variables in which models differ, as they do in atoms. They are in ascending order.
    pub enumerated: Vec<usize>,
    /// Further terms of the objective.
    pub costs: Vec<LitCost>,
    /// Whether each call needs a guard as its first assumption.
    pub needs_guard: bool,
}

pub struct Refiner {
    /// After [`Outcome::Satisfiable`], a stable model.
    pub model: Assignment,
    /// The last model that was reported, while `model` holds a later candidate.
    reported: Assignment,
    last_model: LastModel,
    /// Whether any call has found a stable model.
    has_had_model: bool,
    pub translator: Translator,
    pub solver: Solver,
    /// By variable: whether it stands for an atom or a body. The atoms determine the values of these variables.
    pub is_visible: Vec<bool>,
    pub additions: Additions,
    /// The assumptions of the current call. They come before those of each query.
    assumptions: Vec<Lit>,
    /// The assumptions and the guard of the call, followed by those of the last query. It is stale if `prefix` is 0.
    all_assumptions: Vec<Lit>,
    /// How many literals at the start of `all_assumptions` belong to the call.
    prefix: usize,
    atoms: usize,
    steps: Vec<NonTightStep>,
    votes: Votes,
    pub uniqueness: Uniqueness,
    pub root: Root,
    stop: Stop,
    pub events: Events,
    statistics: Statistics,
    /// The work of the search since this was last reset: the ticks of the engines, and one for each value of a model.
    pub work: u64,
}

impl Refiner {
    /// A refiner for the empty program. It serves several calls if it assumes the values of external atoms.
    pub fn new(semantics: Semantics, externals: Externals) -> Self {
        let (stop, events) = (Stop::default(), Events::default());
        Self {
            model: Assignment(Vec::new()),
            reported: Assignment(Vec::new()),
            last_model: LastModel::None,
            has_had_model: false,
            additions: Additions::default(),
            translator: Translator::new(semantics, externals),
            solver: Solver::new(Formula::new(externals == Externals::Assumed), stop.clone(), events.clone()),
            is_visible: vec![true],
            assumptions: Vec::new(),
            all_assumptions: Vec::new(),
            prefix: 0,
            atoms: 0,
            steps: Vec::new(),
            votes: Votes::default(),
            uniqueness: Uniqueness::default(),
            root: Root::default(),
            stop,
            events,
            statistics: Statistics { variables: 1, clauses: 1, ..Statistics::default() },
            work: 0,
        }
    }

    /// A refiner whose only call, on `program`, has begun.
    pub fn for_one_call(program: &Program, options: &Options) -> Self {
        let mut refiner = Self::new(options.semantics, Externals::Fixed);
        refiner.extend(program);
        refiner.begin_call(&options.engines, Vec::new(), None);
        refiner
    }

    /// Translates what is new in `program`. No call may be running.
    pub fn extend(&mut self, program: &Program) {
        let formula = self.solver.formula_mut();
        let clauses = formula.cnf().clauses().len();
        let Step { weights, cycles, variables, completion } =
            self.translator.extend(program, formula.cnf_mut());
        formula.add_step(weights);
        self.uniqueness.add_step(completion);
        self.root.add_step(program);
        self.statistics.variables += variables.len();
        self.statistics.clauses += formula.cnf().clauses().len() - clauses;
        if !variables.is_empty() {
            self.is_visible.resize(variables.start, false);
            self.is_visible.resize(variables.end, true);
        }
        self.atoms = program.atoms().len();
        if !cycles.is_empty() {
            self.statistics.components += cycles.components.len();
            self.statistics.head_cycle_components += cycles.head_cycles.len();
            let cycles = Arc::new(cycles);
            formula.add_loops(&cycles);
            let checker = |atoms| MinimalityChecker::new(&cycles, atoms, self.stop.clone());
            let (checkers, external) =
                (cycles.head_cycles.iter().map(checker).collect(), ExternalSupport::new(&cycles));
            self.steps.push(NonTightStep { cycles, checkers, external, is_encoded: false });
        }
    }

    /// Begins a solve call in which `assumptions` hold. The last call must have ended.
    pub fn begin_call(&mut self, engines: &Engines, assumptions: Vec<Lit>, tracer: Option<Tracer>) {
        self.stop.follow(&engines.stop);
        self.events.begin_call(tracer);
        self.solver.begin_call(engines);
        if self.solver.engines().command.is_some() {
            self.encode_loops();
        }
        if self.solver.has_theory() {
            self.solver.begin_call_of_theories(self.additions.needs_guard, assumptions.len());
        }
        self.model.0.resize(self.is_visible.len(), false);
        (self.assumptions, self.statistics.candidates) = (assumptions, 0);
    }

    /// Each run of an external solver starts from nothing, so the loops are excluded in advance to save runs. A
    /// component that is too large for that is left to loop formulas, like the head cycles.
    fn encode_loops(&mut self) {
        let cnf = self.solver.formula_mut().cnf_mut();
        let (variables, clauses) = (cnf.variables(), cnf.clauses().len());
        for step in self.steps.iter_mut().filter(|step| !step.is_encoded) {
            _ = exclude_loops(&step.cycles, Loops::Auto, cnf);
            step.is_encoded = true;
        }
        self.statistics.variables += cnf.variables() - variables;
        self.statistics.clauses += cnf.clauses().len() - clauses;
    }

    /// Disables all that was added for the current call.
    pub fn end_call(&mut self) {
        // The next call starts from the last candidate, whether or not that was reported.
        if std::mem::replace(&mut self.last_model, LastModel::None) == LastModel::Restored {
            std::mem::swap(&mut self.model, &mut self.reported);
        }
        self.solver.end_call();
        self.events.set_tracer(None);
        self.stop.follow(&Arc::default());
    }

    /// Notes that [`Self::model`] is reported, so that [`Self::restore_model`] can bring it back.
    pub fn report_model(&mut self) {
        self.last_model = LastModel::Current;
    }

    /// Makes [`Self::model`] the last one that was reported. The call must not search any more.
    pub fn restore_model(&mut self) {
        if self.last_model == LastModel::Aside {
            std::mem::swap(&mut self.model, &mut self.reported);
            self.last_model = LastModel::Restored;
        }
    }

    pub fn lit(&self, literal: Literal) -> Lit {
        self.translator.lits().of(literal)
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.model.holds(self.lit(literal))
    }

    pub fn formula(&mut self) -> &mut Formula {
        self.solver.formula_mut()
    }

    /// The value of `sum` in [`Self::model`].
    pub fn value(&self, sum: SumId) -> i128 {
        self.solver.formula().sum(sum).value(|lit| self.model.holds(lit))
    }

    /// A literal for the disjunction of `conditions`, in which `None` always holds. [`Self::model`] will have its value.
    pub fn any_of(&mut self, conditions: impl Iterator<Item = Option<Literal>>) -> Lit {
        let lits = self.translator.lits();
        let lit = self
            .solver
            .formula_mut()
            .any_of(conditions.map(|when| when.map_or(Lit::TRUE, |when| lits.of(when))));
        self.model.0.resize(self.model.0.len().max(lit.variable() + 1), false);
        lit
    }

    /// Has the native engine, if it is in use, try the values of the last model first.
    pub fn start_from_last_model(&mut self) -> Result<(), Halt> {
        if self.has_had_model && self.solver.engine_name() == Backend::Native.name() {
            self.solver.native()?.set_saved_phases(&self.model);
        }
        Ok(())
    }

    /// Searches for a stable model under the assumptions of the call and these.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Outcome, Halt> {
        self.solve_within(assumptions, &mut { Budget::UNLIMITED })?.ok_or(Halt::GaveUp)
    }

    /// The same, but returns `None` if the budget is spent first.
    pub fn solve_within(
        &mut self,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<Option<Outcome>, Halt> {
        let guard = self.solver.formula().assumed_guard();
        self.prefix = self.assumptions.len() + usize::from(guard.is_some());
        if self.prefix > 0 {
            self.all_assumptions.clone_from(&self.assumptions);
            self.all_assumptions.extend(guard);
            if self.additions.needs_guard && guard.is_some() {
                self.all_assumptions.rotate_right(1);
            }
            self.all_assumptions.extend(assumptions);
        }
        loop {
            let (before, all) =
                (budget.ticks, if self.prefix > 0 { &self.all_assumptions } else { assumptions });
            let outcome = if self.last_model == LastModel::Current {
                // The engine writes to the other buffer, so keeping the reported model takes no copy.
                self.reported.0.resize(self.model.0.len(), false);
                let outcome = self.solver.solve(all, &mut self.reported, budget)?;
                if outcome == Some(Outcome::Satisfiable) {
                    std::mem::swap(&mut self.model, &mut self.reported);
                    self.last_model = LastModel::Aside;
                }
                outcome
            } else {
                self.solver.solve(all, &mut self.model, budget)?
            };
            self.work = self.work.saturating_add(before - budget.ticks + self.model.0.len() as u64);
            if outcome != Some(Outcome::Satisfiable) {
                return Ok(outcome);
            }
            self.statistics.candidates += 1;
            let atoms = (0..self.atoms).map(Atom::new).filter(|atom| self.holds(atom.positive()));
            self.events.tell(|| Event::Candidate(atoms.collect()));
            if !self.add_loop_formulas()? {
                self.events.tell(|| Event::Stable);
                self.has_had_model = true;
                return Ok(outcome);
            }
        }
    }

    /// After a query to the native engine without a model: how many of the query's first assumptions are enough for that.
    pub fn failed_prefix(&mut self) -> Result<usize, Halt> {
        Ok(self.solver.native()?.failed_prefix().saturating_sub(self.prefix))
    }

    /// After such a query: some of its assumptions that are enough for that, together with those of the call.
    pub fn native_core(&mut self) -> Result<Vec<Lit>, Halt> {
        let mut core = self.solver.native()?.core();
        if self.prefix > 0 {
            let mut of_call = self.all_assumptions[..self.prefix].to_vec();
            of_call.sort_unstable();
            core.retain(|lit| of_call.binary_search(lit).is_err());
        }
        Ok(core)
    }

    /// The value that propagation gives `lit` without any assumption. No call may be running.
    pub fn root_value(&mut self, lit: Lit) -> Option<bool> {
        self.solver.root_value(lit).ok().flatten()
    }

    /// Says whether unit propagation from the assumptions of the call assigns all of `variables`. Call it directly after a
    /// model. The variables are in ascending order, and `None` stands for the variables of all atoms.
    pub fn are_implied(&mut self, variables: Option<&[usize]>) -> Result<bool, Halt> {
        let variables = variables.unwrap_or(self.translator.atom_variables());
        // A program that was translated in one piece has no fixed variables left.
        if variables.is_empty() || self.translator.externals() == Externals::Fixed && self.prefix == 0 {
            return Ok(variables.is_empty());
        }
        let assumptions = if self.prefix > 0 { &self.all_assumptions[..self.prefix] } else { &[] };
        if self.solver.has_branched(assumptions, variables.len())? {
            return Ok(false);
        }
        self.uniqueness.are_implied(self.solver.formula().cnf(), &self.assumptions, variables)
    }

    /// Adds the loop formulas of some unfounded sets of the candidate. Returns false if it has none, and so is stable.
    fn add_loop_formulas(&mut self) -> Result<bool, Halt> {
        let mut sets = Vec::new();
        for (number, step) in self.steps.iter().enumerate() {
            sets.extend(unfounded_loops(&step.cycles, &self.model).into_iter().map(|set| (number, set)));
        }
        // The minimality checks are expensive, so they run only on a candidate that has passed the linear check.
        if sets.is_empty() {
            for (number, step) in self.steps.iter_mut().enumerate() {
                for checker in &mut step.checkers {
                    let set = checker.unfounded_set(&step.cycles, &self.model, self.solver.engines())?;
                    sets.extend((!set.is_empty()).then_some((number, set)));
                }
            }
        }
        let is_unstable = !sets.is_empty();
        sets.into_iter().try_for_each(|(step, atoms)| self.add_loop_formula(step, atoms))?;
        Ok(is_unstable)
    }

    fn add_loop_formula(&mut self, step: usize, mut atoms: Vec<u32>) -> Result<(), Halt> {
        let NonTightStep { cycles, checkers, external, .. } = &mut self.steps[step];
        external.find(cycles, &atoms, |lit| !self.model.holds(lit));
        self.events.tell_of_loop(cycles, &atoms, &external.bodies, false);
        atoms.retain(|&atom| self.model.holds(cycles.atoms[atom as usize].lit));
        cycles.add_loop_formula(&atoms, &external.lits, self.solver.formula_mut().cnf_mut());
        if !checkers.is_empty() && self.solver.has_native() {
            let leading = self.votes.count(&external.lits);
            if self.votes.clauses >= self.solver.scaled(tuning::FAILED_CANDIDATES_BEFORE_PHASE_VOTING) {
                let engine = self.solver.native()?;
                leading.into_iter().for_each(|lit| engine.set_initial_phase(lit));
            }
        }
        Ok(())
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            engine: self.solver.engine_name(),
            is_tight: self.steps.is_empty(),
            loop_formulas: self.events.loop_formulas.load(Ordering::Relaxed),
            ..self.statistics
        }
    }
}
