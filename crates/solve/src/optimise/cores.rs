//! A lower bound from unsatisfiable cores (OLL: Andres, Kaufmann, Matheis and Schaub, 2012).
//!
//! Each *wish* is a literal whose failure has a price. A core is a set of wishes that cannot all hold, so the least
//! price among them is certain. That much moves from each into the bound, and a new wish says that at most one fails.
//! The heaviest wishes are assumed first, and new ones wait until no core is left (Berg and Järvisalo, 2017).
//!
//! Invariant: in every model in which each new wish holds if it can, the cost is at least the bound plus the prices of
//! the failed wishes. It is exactly the bound if none fails and none is waiting.

use std::sync::Arc;

use loopsat_sat::{Counter, Halt, Lit, Outcome, WeightConstraint, tuning};
use loopsat_translate::Sum;
use rustc_hash::FxHashMap;

use crate::engines::Effort;
use crate::refiner::Refiner;

type Failures = Arc<[(Lit, u64)]>;

struct Wish {
    lit: Lit,
    price: i128,
    /// It says that at most so many of these hold.
    meaning: Option<(Failures, usize)>,
    /// The wish that allows one more.
    successor: Option<usize>,
}

/// A wish that is yet to be made, with its price.
enum Waiting {
    AtMostOne(Failures, i128),
    SuccessorOf(usize, i128),
}

#[derive(PartialEq, Eq)]
pub enum Progress {
    /// The refiner has a model, which may or may not be a good one.
    Model,
    Other,
}

pub struct Cores {
    wishes: Vec<Wish>,
    numbers: FxHashMap<Lit, usize>,
    waiting: Vec<Waiting>,
    /// The least price that is assumed.
    stratum: i128,
    lower: i128,
}

impl Cores {
    pub fn new(sum: &Sum) -> Self {
        let (wishes, numbers, waiting) = Default::default();
        let mut cores = Self { wishes, numbers, waiting, stratum: i128::MAX, lower: sum.least() };
        sum.terms().iter().for_each(|&(lit, weight)| _ = cores.add(!lit, weight * sum.unit(), None));
        cores.lower_stratum();
        cores
    }

    /// No model costs less.
    pub fn lower(&self) -> i128 {
        self.lower
    }

    fn add(&mut self, lit: Lit, price: i128, meaning: Option<(Failures, usize)>) -> usize {
        self.numbers.insert(lit, self.wishes.len());
        self.wishes.push(Wish { lit, price, meaning, successor: None });
        self.wishes.len() - 1
    }

    fn lower_stratum(&mut self) {
        let next = self.wishes.iter().map(|wish| wish.price).filter(|&price| price < self.stratum).max();
        self.stratum = (next.unwrap_or(0) * 3 / 4).max(1);
    }

    /// Grants for good the wishes whose failure would cost more than `best`.
    pub fn harden(&mut self, best: i128, refiner: &mut Refiner) {
        for wish in self.wishes.iter_mut().filter(|wish| wish.price > best - self.lower) {
            refiner.cnf().add([wish.lit]);
            wish.price = 0;
        }
    }

    /// Takes one core into the bound, or finds a model and goes on to more wishes.
    pub fn advance(&mut self, refiner: &mut Refiner, effort: &mut Effort) -> Result<Progress, Halt> {
        let assumed = self.wishes.iter().filter(|wish| wish.price >= self.stratum).map(|wish| wish.lit);
        match refiner.solve_within(&assumed.collect::<Vec<_>>(), effort)? {
            None => {}
            Some(Outcome::Unsatisfiable) => {
                self.take(&shrunk(refiner, effort)?);
                refiner.solver.count(Counter::Cores);
            }
            Some(Outcome::Satisfiable) => {
                if self.waiting.is_empty() {
                    self.lower_stratum();
                }
                std::mem::take(&mut self.waiting).into_iter().for_each(|wish| self.make(wish, refiner));
                return Ok(Progress::Model);
            }
        }
        Ok(Progress::Other)
    }

    fn take(&mut self, core: &[Lit]) {
        let prices = core.iter().map(|lit| self.wishes[self.numbers[lit]].price);
        let price = prices.min().expect("the best model so far satisfies the formula");
        self.lower += price;
        for number in core.iter().map(|lit| self.numbers[lit]) {
            self.wishes[number].price -= price;
            self.waiting
                .extend(self.wishes[number].meaning.as_ref().map(|_| Waiting::SuccessorOf(number, price)));
        }
        if core.len() > 1 {
            self.waiting.push(Waiting::AtMostOne(core.iter().map(|&lit| (!lit, 1)).collect(), price));
        }
    }

    fn make(&mut self, wish: Waiting, refiner: &mut Refiner) {
        let mut at_most = |cores: &mut Self, terms: Failures, most: usize, price| {
            let guard = refiner.cnf().fresh();
            refiner.solver.formula_mut().add_native_limit(WeightConstraint {
                guard,
                terms: terms.clone(),
                bound: most as i128,
            });
            cores.add(guard, price, Some((terms, most)))
        };
        match wish {
            Waiting::AtMostOne(terms, price) => _ = at_most(self, terms, 1, price),
            Waiting::SuccessorOf(number, price) => match &self.wishes[number] {
                &Wish { successor: Some(successor), .. } => self.wishes[successor].price += price,
                Wish { meaning: Some((terms, most)), .. } if most + 1 < terms.len() => {
                    let (terms, most) = (terms.clone(), most + 1);
                    self.wishes[number].successor = Some(at_most(self, terms, most, price));
                }
                _ => {}
            },
        }
    }
}

/// The core that has just been found, without the wishes that are quickly seen to play no part.
fn shrunk(refiner: &mut Refiner, effort: &mut Effort) -> Result<Vec<Lit>, Halt> {
    let mut core = refiner.solver.native()?.core();
    // The first `kept` stay. Each trial leaves out the last.
    let mut kept = 0;
    while kept < core.len() && core.len() > 1 && effort.ticks > 0 {
        let mut trial = Effort { ticks: tuning::CORE_MINIMISATION_TICKS, is_native: true };
        if refiner.solve_within(&core[..core.len() - 1], &mut trial)? == Some(Outcome::Unsatisfiable) {
            let mut smaller = refiner.solver.native()?.core();
            smaller.sort_unstable();
            let is_in = |lit: &Lit| smaller.binary_search(lit).is_ok();
            kept = core[..kept].iter().filter(|lit| is_in(lit)).count();
            core.retain(is_in);
        } else {
            core[kept..].rotate_right(1);
            kept += 1;
        }
        effort.ticks = effort.ticks.saturating_sub(tuning::CORE_MINIMISATION_TICKS - trial.ticks);
    }
    Ok(core)
}
