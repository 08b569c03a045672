//! Lexicographic optimisation: the priority levels are minimised one after the other, each by a `descent`.

mod cores;
mod descent;
mod relaxation;

use loopsat_sat::{Halt, Outcome};
use loopsat_translate::{CostOverflow, LitCost, levels_of};

use self::descent::Descent;
use crate::portfolio::SumId;
use crate::refiner::Refiner;

pub struct Objective {
    /// The sums, from the highest priority down.
    levels: Vec<SumId>,
    /// The costs of the last model.
    pub costs: Vec<i64>,
    /// The levels before this one are fixed at their optimum.
    level: usize,
    descent: Option<Descent>,
}

impl Objective {
    /// Returns `None` if there are no costs.
    pub fn new(costs: Vec<LitCost>, refiner: &mut Refiner) -> Result<Option<Self>, CostOverflow> {
        if costs.is_empty() {
            return Ok(None);
        }
        let sums = levels_of(costs)?.into_iter().map(|level| level.sum);
        let formula = refiner.formula();
        let levels: Vec<_> = sums.map(|sum| formula.add_sum(sum)).collect();
        // Each literal is tried at its cheaper value first. The highest priority comes last, and so overrides the others.
        let terms = levels.iter().rev().flat_map(|&level| formula.sum(level).terms());
        formula.set_initial_phases(terms.map(|term| !term.0).collect());
        Ok(Some(Self { levels, costs: Vec::new(), level: 0, descent: None }))
    }

    /// Excludes the models whose costs come after `bounds` in lexicographic order.
    pub fn require(&mut self, bounds: &[i64], refiner: &mut Refiner) {
        if bounds.is_empty() {
            return;
        }
        let formula = refiner.formula();
        // The bound of a level applies unless a higher level is below its own bound.
        let mut applies = formula.guard();
        let mut levels = self.levels.iter().zip(bounds).peekable();
        while let Some((&sum, &bound)) = levels.next() {
            formula.add_bound(sum, applies, bound.into());
            if levels.peek().is_some() {
                let (is_below, next) = (formula.temporary_lit(), formula.temporary_lit());
                formula.add_bound(sum, is_below, i128::from(bound) - 1);
                formula.add_conservative([!applies, is_below, next]);
                applies = next;
            }
        }
    }

    /// Records the costs of the model that has just been found.
    pub fn measure(&mut self, refiner: &Refiner) {
        self.costs.clear();
        self.costs.extend(self.levels.iter().map(|&sum| refiner.value(sum) as i64));
    }

    /// For each level, a proven lower bound on its cost in an optimal model.
    pub fn lower_bounds(&self, refiner: &Refiner) -> Vec<i64> {
        let bound = |(level, &sum): (usize, &SumId)| match &self.descent {
            _ if level < self.level => self.costs[level],
            Some(descent) if level == self.level => descent.lower.min(self.costs[level].into()) as i64,
            _ => refiner.solver.formula().sum(sum).least() as i64,
        };
        self.levels.iter().enumerate().map(bound).collect()
    }

    /// Finds a model that is cheaper than the last one measured. If there is none, only the optimal models are left.
    pub fn improve(&mut self, refiner: &mut Refiner) -> Result<Outcome, Halt> {
        if self.costs.is_empty() {
            // The last model of the previous call is usually cheap, and much of it usually fits the new assumptions.
            refiner.start_from_last_model()?;
            return refiner.solve(&[]);
        }
        while let Some(&sum) = self.levels.get(self.level) {
            let descent = self.descent.get_or_insert_with(|| Descent::new(sum, refiner));
            if descent.improve(self.costs[self.level].into(), refiner)? == Outcome::Satisfiable {
                return Ok(Outcome::Satisfiable);
            }
            (self.level, self.descent) = (self.level + 1, None);
        }
        Ok(Outcome::Unsatisfiable)
    }
}
