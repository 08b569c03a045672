//! The search for the optimum of one priority level.
//!
//! Two searches alternate in time slices. The *model-guided* one is branch and bound: it asks for a model whose cost is
//! below the best so far. The *core-guided* one raises the lower bound. The level is done when the two bounds meet. Once
//! the first slice has not been enough, a Lagrangian relaxation adds a redundant constraint that prunes for the first.

use loopsat_sat::{Counter, Halt, Lit, Outcome, tuning};

use super::cores::{Cores, Progress};
use super::relaxation::Relaxation;
use crate::portfolio::{Budget, ConstraintId, SumId};
use crate::refiner::Refiner;

/// Weight constraints which say that the cost is at most `target` if `guard` holds.
struct CostBound {
    target: i128,
    guard: Lit,
    constraints: Vec<ConstraintId>,
}

pub struct Descent {
    sum: SumId,
    /// No model costs less than this.
    pub lower: i128,
    /// The next model has to improve on the best by the gap between the bounds, divided by this.
    gap_divisor: i128,
    /// The bound that the model-guided search is trying to meet.
    bound: Option<CostBound>,
    relaxation: Option<Relaxation>,
    cores: Option<Cores>,
    /// What is left of the current time slice, which is the core-guided search's if it is for the native engine.
    budget: Budget,
    /// The full length of that slice.
    slice: u64,
}

impl Descent {
    pub fn new(sum: SumId, refiner: &Refiner) -> Self {
        let solver = &refiner.solver;
        let slice = if solver.has_native() {
            solver.scaled(tuning::OPTIMISATION_FIRST_SLICE_TICKS)
        } else {
            u64::MAX
        };
        Self {
            sum,
            lower: solver.formula().sum(sum).least(),
            gap_divisor: tuning::COST_GAP_DIVISOR,
            bound: None,
            relaxation: None,
            cores: None,
            budget: Budget { ticks: slice, is_native: false },
            slice,
        }
    }

    /// Finds a model that costs less than `best`. If there is none, it excludes all models that cost more.
    pub fn improve(&mut self, best: i128, refiner: &mut Refiner) -> Result<Outcome, Halt> {
        if let Some(bound) = &self.bound {
            self.retire_bound(best <= bound.target, refiner);
        }
        while self.lower < best {
            if self.budget.ticks == 0 {
                self.next_slice(best, refiner);
                continue;
            }
            let is_found = match self.budget.is_native {
                true => self.search_core_guided(best, refiner)?,
                false => self.search_model_guided(best, refiner)?,
            };
            if is_found {
                return Ok(Outcome::Satisfiable);
            }
        }
        self.retire_bound(false, refiner);
        let guard = refiner.formula().guard();
        self.add_bound(guard, best, refiner);
        self.cores.iter_mut().for_each(|cores| cores.harden(best, refiner));
        Ok(Outcome::Unsatisfiable)
    }

    fn next_slice(&mut self, best: i128, refiner: &mut Refiner) {
        if self.cores.is_none() {
            let formula = refiner.solver.formula();
            self.cores = Some(Cores::new(formula.sum(self.sum)));
            self.relaxation = Relaxation::new(formula, self.sum, best);
            if let Some(relaxation) = &self.relaxation {
                self.lower = self.lower.max(relaxation.lower());
                refiner.solver.count(Counter::Relaxations);
            }
            self.retire_bound(false, refiner);
        }
        // Models have become hard to find. Refuting a bound far below the best would not prove the optimum, so the next
        // bound is just below it.
        if self.bound.as_ref().is_some_and(|bound| bound.target < best - 1) {
            self.retire_bound(false, refiner);
            self.gap_divisor = i128::MAX;
        }
        if self.budget.is_native {
            self.slice = self.slice.saturating_add(self.slice.div_ceil(2));
        }
        self.budget = Budget { ticks: self.slice, is_native: !self.budget.is_native };
    }

    fn add_bound(&self, guard: Lit, cost: i128, refiner: &mut Refiner) -> Vec<ConstraintId> {
        let formula = refiner.formula();
        let exact = formula.add_bound(self.sum, guard, cost);
        let relaxed =
            self.relaxation.iter().map(|of| formula.add_native_constraint(of.constraint(guard, cost)));
        [exact].into_iter().chain(relaxed).collect()
    }

    /// Fixes the guard of the cost bound. If the bound was met, the guard becomes true for the rest of the call, so that
    /// the clauses which were learnt under it stay in force.
    fn retire_bound(&mut self, is_met: bool, refiner: &mut Refiner) {
        if let Some(CostBound { guard, constraints, .. }) = self.bound.take() {
            let formula = refiner.formula();
            if is_met {
                formula.add_for_call([guard])
            } else {
                formula.add_conservative([!guard])
            }
            constraints.into_iter().for_each(|constraint| formula.remove_constraint(constraint));
        }
    }

    /// Asks for a cheaper model, and says whether it has found one.
    fn search_model_guided(&mut self, best: i128, refiner: &mut Refiner) -> Result<bool, Halt> {
        let bound = self.bound.take().unwrap_or_else(|| {
            let target = best - ((best - self.lower) / self.gap_divisor).max(1);
            let guard = refiner.formula().temporary_lit();
            CostBound { target, guard, constraints: self.add_bound(guard, target, refiner) }
        });
        let &mut CostBound { target, guard, .. } = self.bound.insert(bound);
        let outcome = refiner.solve_within(&[guard], &mut self.budget)?;
        match outcome {
            Some(Outcome::Satisfiable) => self.gap_divisor = tuning::COST_GAP_DIVISOR,
            Some(Outcome::Unsatisfiable) => {
                self.retire_bound(false, refiner);
                self.lower = self.lower.max(target + 1);
            }
            None => {}
        }
        Ok(outcome == Some(Outcome::Satisfiable))
    }

    /// Looks for a core, and says whether it has found a cheaper model instead.
    fn search_core_guided(&mut self, best: i128, refiner: &mut Refiner) -> Result<bool, Halt> {
        let Some(cores) = &mut self.cores else { unreachable!("they are set up before their first slice") };
        cores.harden(best, refiner);
        let progress = cores.advance(best, refiner, &mut self.budget)?;
        self.lower = self.lower.max(cores.lower());
        Ok(progress == Progress::Model && refiner.value(self.sum) < best)
    }
}
