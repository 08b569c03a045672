//! One solve call: first the descent to the optimum if there is an objective, then the models or the consequences.

use loopsat_program::Program;
use loopsat_sat::{Halt, Lit, Outcome};
use loopsat_translate::{CostOverflow, LitCost};

use crate::consequences::Consequences;
use crate::enumeration::Enumeration;
use crate::model_check::ModelCheck;
use crate::optimise::Objective;
use crate::options::{Optimisation, Options, Projection, Reasoning};
use crate::refiner::Refiner;
use crate::shown::{Outputs, printed};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    Descending,
    Enumerating,
    Exhausted,
    /// The call has failed, or there is none.
    #[default]
    Halted,
}

/// What a call reports once the costs are settled.
enum Goal {
    Models(Enumeration),
    Consequences(Consequences),
}

#[derive(Default)]
pub struct Call {
    objective: Option<Objective>,
    /// `None` if the call ends with the descent.
    goal: Option<Goal>,
    stage: Stage,
    has_model: bool,
    is_optimal: bool,
    /// The number of the thread that has found the last model that was reported.
    pub thread: usize,
}

/// The literals in which models have to differ, unless that is all atoms.
fn projected(
    projection: Projection,
    program: &Program,
    outputs: &Outputs,
    refiner: &mut Refiner,
) -> Option<Vec<Lit>> {
    match (projection, program.projection.is_empty()) {
        (Projection::None, _) => None,
        (Projection::Directive, _) | (Projection::Auto, false) => {
            Some(program.projection.iter().map(|atom| refiner.lit(atom.positive())).collect())
        }
        (Projection::Shown | Projection::Auto, _) => {
            let symbols = &program.symbols;
            let is_private = |symbol| {
                let of = symbols.as_function(symbol).map(|(of, _)| of);
                of.is_some_and(|of| symbols.name(of).starts_with('_') && !symbols.is_negated(of))
            };
            let printed = printed(outputs.of(program), refiner).into_iter();
            Some(printed.filter(|&(symbol, _)| !is_private(symbol)).map(|(_, lit)| lit).collect())
        }
    }
}

impl Call {
    /// Sets up the call that `refiner` has begun.
    pub fn new(
        program: &Program,
        outputs: &Outputs,
        options: &Options,
        refiner: &mut Refiner,
    ) -> Result<Self, CostOverflow> {
        let mut costs = Vec::new();
        if options.optimisation != Optimisation::Ignore {
            costs.extend(program.costs.iter().map(|cost| LitCost::new(cost, refiner.translator.lits())));
            costs.extend(&refiner.additions.costs);
        }
        let mut objective = Objective::new(costs, refiner)?;
        objective.iter_mut().for_each(|objective| objective.require(&options.bounds, refiner));
        let descends = objective.is_some() && options.optimisation != Optimisation::Measure;
        let goal = match options.reasoning {
            Reasoning::Models if descends && options.optimisation == Optimisation::Best => None,
            Reasoning::Models => {
                let projection = projected(options.projection, program, outputs, refiner);
                Some(Goal::Models(Enumeration::new(projection, refiner)))
            }
            kind => {
                let (is_brave, outputs) = (kind == Reasoning::Brave, outputs.of(program));
                Some(Goal::Consequences(Consequences::new(is_brave, program, outputs, refiner)))
            }
        };
        let stage = if descends { Stage::Descending } else { Stage::Enumerating };
        Ok(Self { objective, goal, stage, has_model: false, is_optimal: false, thread: 0 })
    }

    /// Looks for the next model, and says whether there is one. After an error there is none.
    pub fn step(
        &mut self,
        program: &Program,
        refiner: &mut Refiner,
        check: &mut ModelCheck,
    ) -> Result<bool, Halt> {
        let is_found = self.find(program, refiner, check);
        if is_found == Ok(true) {
            refiner.report_model();
            self.thread = refiner.solver.winning_thread();
        } else {
            refiner.restore_model();
        }
        is_found
    }

    #[inline]
    fn find(
        &mut self,
        program: &Program,
        refiner: &mut Refiner,
        check: &mut ModelCheck,
    ) -> Result<bool, Halt> {
        loop {
            // The call stays halted if the search fails, or if a callback in it panics.
            let stage = std::mem::replace(&mut self.stage, Stage::Halted);
            let outcome = match (stage, &mut self.objective, &mut self.goal) {
                (Stage::Exhausted | Stage::Halted, ..) => {
                    self.stage = stage;
                    return Ok(false);
                }
                (Stage::Descending, Some(objective), _) => objective.improve(refiner)?,
                (.., Some(Goal::Models(enumeration))) => enumeration.find(refiner)?,
                _ => refiner.solve(&[])?,
            };
            let work = std::mem::take(&mut refiner.work);
            if outcome == Outcome::Satisfiable && (stage == Stage::Descending || check.is_due(work)) {
                check.check(program, |atom| refiner.holds(atom.positive()))?;
            }
            self.stage = stage;
            match outcome {
                Outcome::Unsatisfiable if stage == Stage::Descending && self.has_model => {
                    self.is_optimal = true;
                    self.stage = if self.goal.is_some() { Stage::Enumerating } else { Stage::Exhausted };
                }
                Outcome::Unsatisfiable => self.stage = Stage::Exhausted,
                Outcome::Satisfiable if self.take_model(refiner) => return Ok(true),
                Outcome::Satisfiable => {}
            }
        }
    }

    /// Says whether the model is one to report. A model on the way to the optimum says nothing of the consequences.
    fn take_model(&mut self, refiner: &mut Refiner) -> bool {
        self.has_model = true;
        self.objective.iter_mut().for_each(|objective| objective.measure(refiner));
        let has_more = match (&mut self.goal, self.stage) {
            (Some(Goal::Models(enumeration)), Stage::Enumerating) => enumeration.pass(refiner),
            (Some(Goal::Consequences(consequences)), Stage::Enumerating) => consequences.update(refiner),
            (goal, _) => return !matches!(goal, Some(Goal::Consequences(_))),
        };
        if !has_more {
            self.stage = Stage::Exhausted;
        }
        true
    }

    pub fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    pub fn consequences(&self) -> Option<&Consequences> {
        if let Some(Goal::Consequences(consequences)) = &self.goal { Some(consequences) } else { None }
    }

    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    pub fn is_exhausted(&self) -> bool {
        self.stage == Stage::Exhausted
    }

    /// Whether the call has shown that there is no model at all.
    pub fn is_unsatisfiable(&self) -> bool {
        self.is_exhausted() && !self.has_model
    }
}
