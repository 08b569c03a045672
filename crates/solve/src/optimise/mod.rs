//! Optimisation, one priority after the other.
//!
//! Two searches take turns: one asks for a cheaper model, and one raises the lower bound by `cores`. A level is done
//! when they meet. Once the first has had a turn without getting there, `relaxation` adds a sum that prunes for it.

mod cores;
mod relaxation;

use loopsat_program::Cost;
use loopsat_sat::{Counter, Halt, Lit, Outcome, tuning};
use loopsat_translate::{CostOverflow, levels};

use self::cores::{Cores, Progress};
use self::relaxation::Relaxation;
use crate::engines::{Effort, LimitId, SumId};
use crate::refiner::Refiner;

pub struct Objective {
    /// From the highest priority down.
    levels: Vec<SumId>,
    /// Those of the last model.
    pub costs: Vec<i64>,
    /// The levels before this one are fixed at their optimum.
    level: usize,
    descent: Option<Descent>,
}

/// The demand for a model that costs at most `target`.
struct Demand {
    target: i128,
    guard: Lit,
    limits: Vec<LimitId>,
}

/// The search for the optimum of one level.
struct Descent {
    sum: SumId,
    /// No model costs less.
    lower: i128,
    stride: i128,
    demand: Option<Demand>,
    relaxation: Option<Relaxation>,
    cores: Option<Cores>,
    /// What is left of this turn, which is that of the cores if it is native, and its full length.
    effort: Effort,
    turn: u64,
}

impl Descent {
    fn new(sum: SumId, refiner: &Refiner) -> Self {
        let turn = if refiner.solver.has_native() {
            refiner.solver.allow(tuning::OPTIMISATION_FIRST_SLICE_TICKS)
        } else {
            u64::MAX
        };
        let (lower, effort) =
            (refiner.solver.formula().sum(sum).least(), Effort { ticks: turn, is_native: false });
        Self {
            sum,
            lower,
            stride: tuning::COST_GAP_DIVISOR,
            demand: None,
            relaxation: None,
            cores: None,
            effort,
            turn,
        }
    }

    /// Finds a model that costs less than `best`, or else leaves just those that cost as much.
    fn improve(&mut self, best: i128, refiner: &mut Refiner) -> Result<Outcome, Halt> {
        if let Some(demand) = &self.demand {
            self.withdraw(best <= demand.target, refiner);
        }
        while self.lower < best {
            if self.effort.ticks == 0 {
                self.next_turn(best, refiner);
                continue;
            }
            let is_found =
                if self.effort.is_native { self.raise(best, refiner) } else { self.ask(best, refiner) };
            if is_found? {
                return Ok(Outcome::Satisfiable);
            }
        }
        self.withdraw(false, refiner);
        self.bound(Lit::TRUE, best, refiner);
        self.cores.iter_mut().for_each(|cores| cores.harden(best, refiner));
        Ok(Outcome::Unsatisfiable)
    }

    fn next_turn(&mut self, best: i128, refiner: &mut Refiner) {
        if self.cores.is_none() {
            let formula = refiner.solver.formula();
            self.cores = Some(Cores::new(formula.sum(self.sum)));
            self.relaxation = Relaxation::new(formula, self.sum, best);
            if let Some(relaxation) = &self.relaxation {
                self.lower = self.lower.max(relaxation.lower());
                refiner.solver.count(Counter::Relaxations);
            }
            self.withdraw(false, refiner);
        }
        // Models have become hard to find, and a proof against a long stride would have to be done again.
        if self.demand.as_ref().is_some_and(|demand| demand.target < best - 1) {
            self.withdraw(false, refiner);
            self.stride = i128::MAX;
        }
        if self.effort.is_native {
            self.turn = self.turn.saturating_add(self.turn.div_ceil(2));
        }
        self.effort = Effort { ticks: self.turn, is_native: !self.effort.is_native };
    }

    fn bound(&self, guard: Lit, most: i128, refiner: &mut Refiner) -> Vec<LimitId> {
        let formula = refiner.solver.formula_mut();
        let exact = formula.bound(self.sum, guard, most);
        let relaxed = self.relaxation.iter().map(|of| formula.add_native_limit(of.limit(guard, most)));
        [exact].into_iter().chain(relaxed).collect()
    }

    /// Settles the guard of the demand. What was learnt under one that is met stays in force.
    fn withdraw(&mut self, is_met: bool, refiner: &mut Refiner) {
        if let Some(Demand { guard, limits, .. }) = self.demand.take() {
            refiner.cnf().add([guard.is(is_met)]);
            limits.into_iter().for_each(|limit| refiner.solver.formula_mut().drop_limit(limit));
        }
    }

    /// Asks for a cheaper model, and says whether it has got one.
    fn ask(&mut self, best: i128, refiner: &mut Refiner) -> Result<bool, Halt> {
        let demand = self.demand.take().unwrap_or_else(|| {
            let (target, guard) = (best - ((best - self.lower) / self.stride).max(1), refiner.cnf().fresh());
            Demand { target, guard, limits: self.bound(guard, target, refiner) }
        });
        let &mut Demand { target, guard, .. } = self.demand.insert(demand);
        let outcome = refiner.solve_within(&[guard], &mut self.effort)?;
        match outcome {
            Some(Outcome::Satisfiable) => self.stride = tuning::COST_GAP_DIVISOR,
            Some(Outcome::Unsatisfiable) => {
                self.withdraw(false, refiner);
                self.lower = self.lower.max(target + 1);
            }
            None => {}
        }
        Ok(outcome == Some(Outcome::Satisfiable))
    }

    /// Looks for a core, and says whether it has met a cheaper model instead.
    fn raise(&mut self, best: i128, refiner: &mut Refiner) -> Result<bool, Halt> {
        let Some(cores) = &mut self.cores else { unreachable!("they are set up before their first turn") };
        cores.harden(best, refiner);
        let progress = cores.advance(refiner, &mut self.effort)?;
        self.lower = self.lower.max(cores.lower());
        Ok(progress == Progress::Model && refiner.value(self.sum) < best)
    }
}

impl Objective {
    /// `None` if there are no costs.
    pub fn new(costs: &[Cost], refiner: &mut Refiner) -> Result<Option<Self>, CostOverflow> {
        let sums = levels(costs, &refiner.lits)?.into_iter().map(|level| level.sum);
        let formula = refiner.solver.formula_mut();
        let levels: Vec<_> = sums.map(|sum| formula.add_sum(sum)).collect();
        // The preference of the highest priority comes last, and wins.
        for &level in levels.iter().rev() {
            let cheap: Vec<_> = formula.sum(level).terms().iter().map(|term| !term.0).collect();
            formula.preferred.extend(cheap);
        }
        Ok((!levels.is_empty()).then_some(Self { levels, costs: Vec::new(), level: 0, descent: None }))
    }

    /// Excludes the models whose costs come after `bounds` in lexicographic order.
    pub fn require(&mut self, bounds: &[i64], refiner: &mut Refiner) {
        // `applies` holds unless a higher level is below its bound.
        let (formula, mut applies) = (refiner.solver.formula_mut(), Lit::TRUE);
        let mut levels = self.levels.iter().zip(bounds).peekable();
        while let Some((&sum, &bound)) = levels.next() {
            formula.bound(sum, applies, bound.into());
            if levels.peek().is_some() {
                let (is_below, next) = (formula.cnf.fresh(), formula.cnf.fresh());
                formula.bound(sum, is_below, i128::from(bound) - 1);
                formula.cnf.add([!applies, is_below, next]);
                applies = next;
            }
        }
    }

    /// Notes the costs of the model that has just been found.
    pub fn measure(&mut self, refiner: &Refiner) {
        self.costs.clear();
        self.costs.extend(self.levels.iter().map(|&sum| refiner.value(sum) as i64));
    }

    /// Finds a model that is cheaper than the last one measured. If there is none, just the optimal models are left.
    pub fn improve(&mut self, refiner: &mut Refiner) -> Result<Outcome, Halt> {
        if self.costs.is_empty() {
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
