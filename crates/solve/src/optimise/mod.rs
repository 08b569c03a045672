//! Optimisation: one priority after the other, each by asking for a cheaper model until there is none.

use loopsat_program::Cost;
use loopsat_sat::{Halt, Lit, Outcome};
use loopsat_translate::{CostOverflow, Sum, levels};

use crate::refiner::Refiner;

/// A new model must close this share of the gap to the lower bound, so that large weights take few steps.
const STRIDE: i128 = 32;

pub struct Objective {
    /// From the highest priority down.
    levels: Vec<Sum>,
    /// Those of the last model.
    pub costs: Vec<i64>,
    /// The levels before this one are fixed at their optimum.
    level: usize,
    /// No model costs less at `level`.
    lower: Option<i128>,
}

impl Objective {
    /// `None` if there are no costs.
    pub fn new(costs: &[Cost], refiner: &Refiner) -> Result<Option<Self>, CostOverflow> {
        let levels: Vec<_> = levels(costs, &refiner.lits)?.into_iter().map(|level| level.sum).collect();
        Ok((!levels.is_empty()).then_some(Self { levels, costs: Vec::new(), level: 0, lower: None }))
    }

    /// Excludes the models whose costs come after `bounds` in lexicographic order.
    pub fn require(&mut self, bounds: &[i64], refiner: &mut Refiner) {
        let (cnf, mut cheaper) = (refiner.cnf(), Vec::<Lit>::new());
        let mut levels = self.levels.iter_mut().zip(bounds).peekable();
        while let Some((sum, &bound)) = levels.next() {
            let within = sum.at_most(bound.into(), cnf);
            cnf.add(cheaper.iter().copied().chain([within]));
            if levels.peek().is_some() {
                cheaper.push(sum.at_most(i128::from(bound) - 1, cnf));
            }
        }
    }

    /// Notes the costs of the model that has just been found.
    pub fn measure(&mut self, refiner: &Refiner) {
        self.costs.clear();
        self.costs.extend(self.levels.iter().map(|sum| sum.value(|lit| refiner.model.holds(lit)) as i64));
    }

    /// Finds a model that is cheaper than the last one measured. If there is none, just the optimal models are left.
    pub fn improve(&mut self, refiner: &mut Refiner) -> Result<Outcome, Halt> {
        if self.costs.is_empty() {
            return refiner.solve(&[]);
        }
        while let Some(sum) = self.levels.get_mut(self.level) {
            let (best, lower) = (i128::from(self.costs[self.level]), self.lower.unwrap_or(sum.least()));
            let target = if lower < best { best - ((best - lower) / STRIDE).max(1) } else { best };
            let within = sum.at_most(target, refiner.cnf());
            if target == best {
                refiner.cnf().add([within]);
                (self.level, self.lower) = (self.level + 1, None);
                continue;
            }
            if refiner.solve(&[within])? == Outcome::Satisfiable {
                refiner.cnf().add([within]);
                return Ok(Outcome::Satisfiable);
            }
            self.lower = Some(target + 1);
        }
        Ok(Outcome::Unsatisfiable)
    }
}
