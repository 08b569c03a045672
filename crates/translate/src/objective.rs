//! The objective as sums of literals.

use loopsat_program::{Cost, Origin};
use loopsat_sat::Lit;

use crate::{Lits, Sum};

/// The costs of one priority can leave the range of 64 bits.
#[derive(Debug, thiserror::Error)]
#[error("integer overflow: the weights of the objective do not add up within 64 bits")]
pub struct CostOverflow(pub Origin);

/// A term of the objective over a literal of the formula.
#[derive(Clone, Copy)]
pub struct LitCost {
    /// The weight counts if this literal holds.
    pub lit: Lit,
    /// It may be negative.
    pub weight: i64,
    /// Higher priorities are minimised first.
    pub priority: i64,
    /// The statement to blame for an overflow.
    pub origin: Origin,
}

impl LitCost {
    /// Translates a term of the program's objective.
    pub fn new(cost: &Cost, lits: &Lits) -> Self {
        Self { lit: lits.of(cost.literal), weight: cost.weight, priority: cost.priority, origin: cost.origin }
    }
}

/// One priority of the objective.
pub struct Level {
    /// Its value fits in 64 bits.
    pub sum: Sum,
    origin: Origin,
}

/// The levels of an objective, from the highest priority down.
pub fn levels(costs: &[Cost], lits: &Lits) -> Result<Vec<Level>, CostOverflow> {
    levels_of(costs.iter().map(|cost| LitCost::new(cost, lits)).collect())
}

/// The same for costs of the formula's literals.
pub fn levels_of(mut costs: Vec<LitCost>) -> Result<Vec<Level>, CostOverflow> {
    costs.sort_by_key(|cost| std::cmp::Reverse(cost.priority));
    let level = |costs: &[LitCost]| {
        for side in [i64::min, i64::max] {
            let add = |sum: i64, cost: &LitCost| {
                sum.checked_add(side(cost.weight, 0)).ok_or(CostOverflow(cost.origin))
            };
            costs.iter().try_fold(0, add)?;
        }
        let sum = Sum::new(costs.iter().map(|cost| (cost.lit, cost.weight.into())).collect());
        Ok(Level { sum, origin: costs[0].origin })
    };
    costs.chunk_by(|a, b| a.priority == b.priority).map(level).collect()
}

/// One sum with positive weights that orders models as the `levels` do: a step at one level outweighs all below it.
/// The weights add up to less than 2^63.
pub fn fold_priorities(levels: &[Level]) -> Result<Vec<(Lit, i64)>, CostOverflow> {
    let (mut folded, mut total) = (Vec::new(), 0i64);
    for Level { sum, origin } in levels.iter().rev() {
        let step = i128::from(total) + 1;
        for &(lit, weight) in sum.terms() {
            let weight = weight.checked_mul(step).and_then(|weight| i64::try_from(weight).ok());
            let weight = weight.ok_or(CostOverflow(*origin))?;
            total = total.checked_add(weight).ok_or(CostOverflow(*origin))?;
            folded.push((lit, weight));
        }
    }
    Ok(folded)
}
