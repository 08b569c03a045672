//! Integer bounds that linear comparisons put on variables, as in `1 <= X, X < Y, Y < 4`.
//!
//! The comparisons stay in the rule, so the bounds need only be valid, not tight.

use loopsat_program::Symbols;
use loopsat_syntax::ast::{BinaryOp, Relation, UnaryOp};

use crate::rule::Goal;
use crate::term::{Slot, Term};

/// `constant + Σ factor * variable >= 0`
#[derive(Default)]
struct Inequality {
    constant: i128,
    factors: Vec<(Slot, i128)>,
}

impl Inequality {
    /// `greater >= less + gap`, if it is linear.
    fn new(greater: &Term, less: &Term, gap: i128, symbols: &Symbols) -> Option<Self> {
        let mut inequality = Self { constant: -gap, factors: Vec::new() };
        inequality.add(greater, 1, symbols)?;
        inequality.add(less, -1, symbols)?;
        inequality.factors.retain(|&(_, factor)| factor != 0);
        Some(inequality)
    }

    fn add(&mut self, term: &Term, factor: i128, symbols: &Symbols) -> Option<()> {
        match term {
            Term::Constant(symbol) => {
                self.constant =
                    self.constant.checked_add(factor.checked_mul(symbols.as_integer(*symbol)?.into())?)?;
            }
            Term::Variable(slot) => match self.factors.iter_mut().find(|(known, _)| known == slot) {
                Some((_, sum)) => *sum = sum.checked_add(factor)?,
                None => self.factors.push((*slot, factor)),
            },
            Term::Unary(UnaryOp::Minus, operand, _) => self.add(operand, factor.checked_neg()?, symbols)?,
            Term::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operands, _) => {
                self.add(&operands[0], factor, symbols)?;
                self.add(
                    &operands[1],
                    if *op == BinaryOp::Add { factor } else { factor.checked_neg()? },
                    symbols,
                )?;
            }
            _ => {
                let (unknown, constant, _) = term.as_linear(symbols)?;
                self.add(unknown, factor.checked_mul(constant.into())?, symbols)?;
            }
        }
        Some(())
    }

    /// The least value of the `i`th summand, given the greatest values of the others.
    fn least_summand(&self, i: usize, ranges: &[[Option<i128>; 2]]) -> Option<i128> {
        let mut others = self.factors.iter().enumerate().filter(|&(j, _)| j != i);
        let greatest = others.try_fold(self.constant, |sum, (_, &(slot, factor))| {
            sum.checked_add(factor.checked_mul(ranges[slot][usize::from(factor > 0)]?)?)
        });
        greatest?.checked_neg()
    }
}

fn inequalities(goals: &[Goal], symbols: &Symbols) -> Vec<Inequality> {
    let mut found = Vec::new();
    let mut add =
        |greater: &Term, less: &Term, gap| found.extend(Inequality::new(greater, less, gap, symbols));
    for goal in goals {
        match goal {
            Goal::Compare(Relation::Less, [left, right]) => add(right, left, 1),
            Goal::Compare(Relation::LessEqual, [left, right]) => add(right, left, 0),
            Goal::Compare(Relation::Greater, [left, right]) => add(left, right, 1),
            Goal::Compare(Relation::GreaterEqual, [left, right]) => add(left, right, 0),
            Goal::Compare(Relation::Equal, [left, right]) => {
                add(left, right, 0);
                add(right, left, 0);
            }
            Goal::Range(slot, [low, high], _) => {
                add(&Term::Variable(*slot), low, 0);
                add(high, &Term::Variable(*slot), 0);
            }
            Goal::Compare(Relation::NotEqual, _)
            | Goal::BrokenChain(..)
            | Goal::Atom(..)
            | Goal::Call(..) => {}
        }
    }
    found
}

/// For each slot its least and greatest value, if it has both.
pub fn of_variables(goals: &[Goal], slots: usize, symbols: &Symbols) -> Vec<Option<[i64; 2]>> {
    let inequalities = inequalities(goals, symbols);
    let mut ranges = vec![[None::<i128>; 2]; slots];
    // Contradictory comparisons would tighten the bounds forever, so the loop continues only while some variable gets
    // its first lower or upper bound.
    let mut found_first = true;
    while std::mem::take(&mut found_first) {
        for inequality in &inequalities {
            for (i, &(slot, factor)) in inequality.factors.iter().enumerate() {
                let Some(least) = inequality.least_summand(i, &ranges) else { continue };
                let Some(floor) = factor.checked_abs().map(|factor| (-least).div_euclid(factor)) else {
                    continue;
                };
                let known = &mut ranges[slot][usize::from(factor < 0)];
                found_first |= known.is_none();
                *known = Some(match factor {
                    1.. => known.map_or(-floor, |known| known.max(-floor)),
                    _ => known.map_or(floor, |known| known.min(floor)),
                });
            }
        }
    }
    ranges.into_iter().map(|[low, high]| Some([low?.try_into().ok()?, high?.try_into().ok()?])).collect()
}
