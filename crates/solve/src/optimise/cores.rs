//! Core-guided optimisation with OLL (Andres, Kaufmann, Matheis and Schaub, 2012), which raises the lower bound.
//!
//! The objective is read as *soft literals*: each costs its weight if it is false. The search assumes them all. If that
//! fails, it gets an unsatisfiable core, a set of soft literals of which at least one is false in every model. The least
//! weight in the core then moves from each of its literals into the lower bound, and a new soft literal with that weight
//! says that at most one of them is false.
//!
//! Two refinements follow Berg and Järvisalo (2017). With *stratification*, the heaviest soft literals are assumed first.
//! With *weight-aware core extraction*, new soft literals wait until no core is left among the old ones.
//!
//! Invariant: in every model in which each new soft literal holds if it can, the cost is at least the bound plus the
//! weights of the false soft literals. It is exactly the bound if none is false and none is waiting.

use std::sync::Arc;

use loopsat_sat::{Counter, Halt, Lit, Outcome, WeightConstraint, tuning};
use loopsat_translate::Sum;
use rustc_hash::FxHashMap;

use crate::portfolio::Budget;
use crate::refiner::Refiner;

/// The negations of the literals of a core, each with weight 1.
type Violations = Arc<[(Lit, u64)]>;

struct SoftLiteral {
    lit: Lit,
    weight: i128,
    /// For one that relaxes a core: it says that at most so many of these violations hold.
    cardinality: Option<(Violations, usize)>,
    /// The number of the soft literal that allows one violation more.
    successor: Option<usize>,
}

/// A soft literal that is yet to be added, with its weight.
enum Waiting {
    AtMostOne(Violations, i128),
    SuccessorOf(usize, i128),
}

#[derive(PartialEq, Eq)]
pub enum Progress {
    /// The refiner has a model, which may or may not be better than the best one.
    Model,
    /// A core was found, or the budget ran out.
    Other,
}

pub struct Cores {
    soft: Vec<SoftLiteral>,
    numbers: FxHashMap<Lit, usize>,
    waiting: Vec<Waiting>,
    /// Only the soft literals with at least this weight are assumed.
    stratum: i128,
    lower: i128,
}

impl Cores {
    pub fn new(sum: &Sum) -> Self {
        let (soft, numbers, waiting) = Default::default();
        let mut cores = Self { soft, numbers, waiting, stratum: i128::MAX, lower: sum.least() };
        sum.terms().iter().for_each(|&(lit, weight)| _ = cores.add(!lit, weight * sum.unit(), None));
        cores.lower_stratum();
        cores
    }

    /// No model costs less than this.
    pub fn lower(&self) -> i128 {
        self.lower
    }

    fn add(&mut self, lit: Lit, weight: i128, cardinality: Option<(Violations, usize)>) -> usize {
        self.numbers.insert(lit, self.soft.len());
        self.soft.push(SoftLiteral { lit, weight, cardinality, successor: None });
        self.soft.len() - 1
    }

    fn lower_stratum(&mut self) {
        let next = self.soft.iter().map(|soft| soft.weight).filter(|&weight| weight < self.stratum).max();
        self.stratum = (next.unwrap_or(0) * tuning::STRATUM_PERCENT / 100).max(1);
    }

    /// Makes each soft literal a unit clause of the call if a model without it would cost more than `best`.
    pub fn harden(&mut self, best: i128, refiner: &mut Refiner) {
        for soft in self.soft.iter_mut().filter(|soft| soft.weight > best - self.lower) {
            refiner.formula().add_for_call([soft.lit]);
            soft.weight = 0;
        }
    }

    /// Adds one core to the lower bound, or finds a model and moves on to more soft literals. Some model costs `best`.
    pub fn advance(
        &mut self,
        best: i128,
        refiner: &mut Refiner,
        budget: &mut Budget,
    ) -> Result<Progress, Halt> {
        let assumed = self.soft.iter().filter(|soft| soft.weight >= self.stratum).map(|soft| soft.lit);
        match refiner.solve_within(&assumed.collect::<Vec<_>>(), budget)? {
            None => {}
            Some(Outcome::Unsatisfiable) => {
                self.relax(&minimised_core(refiner, budget)?, best);
                refiner.solver.count(Counter::Cores);
            }
            Some(Outcome::Satisfiable) => {
                if self.waiting.is_empty() {
                    self.lower_stratum();
                }
                std::mem::take(&mut self.waiting)
                    .into_iter()
                    .for_each(|soft| self.add_waiting(soft, refiner));
                return Ok(Progress::Model);
            }
        }
        Ok(Progress::Other)
    }

    fn relax(&mut self, core: &[Lit], best: i128) {
        let Some(weight) = core.iter().map(|lit| self.soft[self.numbers[lit]].weight).min() else {
            // The user's clauses or propagators have excluded all models since the best one was found.
            self.lower = self.lower.max(best + 1);
            return;
        };
        self.lower += weight;
        for number in core.iter().map(|lit| self.numbers[lit]) {
            let soft = &mut self.soft[number];
            soft.weight -= weight;
            self.waiting.extend(soft.cardinality.as_ref().map(|_| Waiting::SuccessorOf(number, weight)));
        }
        if core.len() > 1 {
            self.waiting.push(Waiting::AtMostOne(core.iter().map(|&lit| (!lit, 1)).collect(), weight));
        }
    }

    fn add_waiting(&mut self, waiting: Waiting, refiner: &mut Refiner) {
        let mut add_at_most = |cores: &mut Self, terms: Violations, bound: usize, weight| {
            let guard = refiner.formula().temporary_lit();
            let constraint = WeightConstraint { guard, terms: terms.clone(), bound: bound as i128 };
            refiner.formula().add_native_constraint(constraint);
            cores.add(guard, weight, Some((terms, bound)))
        };
        match waiting {
            Waiting::AtMostOne(terms, weight) => _ = add_at_most(self, terms, 1, weight),
            Waiting::SuccessorOf(number, weight) => match &self.soft[number] {
                &SoftLiteral { successor: Some(successor), .. } => self.soft[successor].weight += weight,
                SoftLiteral { cardinality: Some((terms, bound)), .. } if bound + 1 < terms.len() => {
                    let (terms, bound) = (terms.clone(), bound + 1);
                    self.soft[number].successor = Some(add_at_most(self, terms, bound, weight));
                }
                _ => {}
            },
        }
    }
}

/// The core that has just been found, without the literals that a short search shows to be redundant.
fn minimised_core(refiner: &mut Refiner, budget: &mut Budget) -> Result<Vec<Lit>, Halt> {
    let mut core = refiner.native_core()?;
    // The first `kept` literals stay in the core. Each trial leaves out the last one.
    let mut kept = 0;
    while kept < core.len() && core.len() > 1 && budget.ticks > 0 {
        let mut trial = Budget { ticks: tuning::CORE_MINIMISATION_TICKS, is_native: true };
        if refiner.solve_within(&core[..core.len() - 1], &mut trial)? == Some(Outcome::Unsatisfiable) {
            let mut smaller = refiner.native_core()?;
            smaller.sort_unstable();
            let is_in = |lit: &Lit| smaller.binary_search(lit).is_ok();
            kept = core[..kept].iter().filter(|lit| is_in(lit)).count();
            core.retain(is_in);
        } else {
            core[kept..].rotate_right(1);
            kept += 1;
        }
        budget.ticks = budget.ticks.saturating_sub(tuning::CORE_MINIMISATION_TICKS - trial.ticks);
    }
    Ok(core)
}
