//! The Lagrangian relaxation (Held and Karp, 1971): a sum that is never above the cost, and often near it.
//!
//! A clause or a weight constraint over literals of the objective is a row `Σ a·x - b ≤ 0`, which holds in every model. So any
//! positive multiples of rows can be added to the cost without raising it. Good multipliers give the bound of linear
//! programming, and weights that say what each literal costs beyond that bound. Clause learning finds neither: it needs
//! exponential time for a knapsack.
//!
//! Floating point only picks the multipliers. They are rounded first, and the sum is exact.

use loopsat_program::Rows;
use loopsat_sat::{Lit, WeightConstraint, tuning};
use loopsat_translate::Sum;
use rustc_hash::FxHashMap;

use crate::portfolio::{Formula, SumId};

/// Larger numbers could overflow when they are multiplied, so an objective or a row with one is left out.
const LARGEST: i128 = 1 << 40;

/// `sum` is at most `scale` times the cost.
pub struct Relaxation {
    sum: Sum,
    scale: i128,
}

/// Rows over the places of the terms of the objective.
#[derive(Default)]
struct Matrix {
    rows: Rows<(usize, i128)>,
    bounds: Vec<i128>,
    entries: usize,
}

impl Matrix {
    fn new(formula: &Formula, terms: &[(Lit, i128)]) -> Self {
        let places: FxHashMap<_, _> =
            terms.iter().zip(0..).map(|(term, place)| (term.0.variable(), place)).collect();
        let mut matrix = Self::default();
        let mut add = |row: &mut dyn Iterator<Item = (Lit, i128)>, mut bound: i128| {
            let entry = |(lit, weight): (Lit, i128)| {
                let place: usize = *places.get(&lit.variable()).filter(|_| weight < LARGEST)?;
                bound -= if lit == terms[place].0 { 0 } else { weight };
                Some((place, if lit == terms[place].0 { weight } else { -weight }))
            };
            if let Some(row) = row.map(entry).collect::<Option<Vec<_>>>().filter(|row| !row.is_empty()) {
                matrix.entries += row.len();
                matrix.rows.push(row);
                matrix.bounds.push(bound);
            }
        };
        for clause in formula.cnf().clauses() {
            add(&mut clause.iter().map(|&lit| (!lit, 1)), clause.len() as i128 - 1);
        }
        for WeightConstraint { terms, bound: most, .. } in
            formula.unconditional_constraints().filter(|of| of.bound.abs() < LARGEST)
        {
            add(&mut terms.iter().map(|&(lit, weight)| (lit, weight.into())), *most);
        }
        matrix
    }

    /// The multipliers with the best bound that subgradient steps find. `goal` is the cost of some model.
    fn multipliers(&self, costs: &[f64], goal: f64) -> Vec<f64> {
        let rows = || self.rows.iter().zip(&self.bounds);
        // Each row is treated as if its largest entry were 1.
        let norms =
            self.rows.iter().map(|row| row.iter().map(|entry| entry.1.abs()).fold(1, i128::max) as f64);
        let norms: Vec<f64> = norms.collect();
        let (mut multipliers, mut subgradient) = (vec![0.0; norms.len()], vec![0.0; norms.len()]);
        let (mut best, mut weights) = ((0.0, multipliers.clone()), Vec::new());
        let (mut step_size, mut stalled) = (1.0, 0);
        let steps =
            (tuning::LAGRANGIAN_MAX_WORK / (self.entries + costs.len())).min(tuning::LAGRANGIAN_MAX_STEPS);
        for _ in 0..steps {
            costs.clone_into(&mut weights);
            let mut bound = 0.0;
            for ((row, &most), &multiplier) in
                rows().zip(&multipliers).filter(|(_, multiplier)| **multiplier > 0.0)
            {
                row.iter().for_each(|&(place, entry)| weights[place] += multiplier * entry as i64 as f64);
                bound -= multiplier * most as f64;
            }
            bound += weights.iter().map(|weight| weight.min(0.0)).sum::<f64>();
            stalled += 1;
            if bound > best.0 {
                (best, stalled) = ((bound, multipliers.clone()), 0);
            } else if stalled > steps / 50 {
                (step_size, stalled) = (step_size / 2.0, 0);
            }
            for (i, (row, &most)) in rows().enumerate() {
                let used: i128 = row.iter().filter(|entry| weights[entry.0] < 0.0).map(|entry| entry.1).sum();
                let slope = (used - most) as f64 / norms[i] + 0.5 * subgradient[i];
                subgradient[i] = if multipliers[i] > 0.0 { slope } else { slope.max(0.0) };
            }
            let length: f64 = subgradient.iter().map(|slope| slope * slope).sum();
            if length < 1e-9 || step_size < 1e-5 {
                break;
            }
            for ((multiplier, slope), norm) in multipliers.iter_mut().zip(&subgradient).zip(&norms) {
                *multiplier = (*multiplier + step_size * (goal - bound) / length * slope / norm).max(0.0);
            }
        }
        best.1
    }
}

impl Relaxation {
    /// Returns `None` unless it gives a better lower bound than the objective alone. Some model costs `best`.
    pub fn new(formula: &Formula, cost: SumId, best: i128) -> Option<Self> {
        let cost = formula.sum(cost);
        let mut terms: Vec<_> =
            cost.terms().iter().map(|&(lit, weight)| (lit, weight * cost.unit())).collect();
        let scale =
            (tuning::LAGRANGIAN_PRECISION / terms.first().filter(|heaviest| heaviest.1 < LARGEST)?.1).max(1);
        let matrix = Matrix::new(formula, &terms);
        let costs: Vec<f64> = terms.iter().map(|term| term.1 as f64).collect();
        let multipliers = matrix.multipliers(&costs, (best - cost.least()) as f64);

        terms.iter_mut().for_each(|term| term.1 *= scale);
        let mut constant = scale * cost.least();
        for ((row, bound), multiplier) in matrix.rows.iter().zip(matrix.bounds).zip(multipliers) {
            let multiplier = ((multiplier * scale as f64).round() as i128).clamp(0, LARGEST);
            row.iter().for_each(|&(place, entry)| terms[place].1 += multiplier * entry);
            constant -= multiplier * bound;
        }
        let fits = terms.iter().all(|term| i64::try_from(term.1).is_ok());
        terms.push((Lit::TRUE, constant));
        fits.then(|| Self { sum: Sum::new(terms), scale }).filter(|of| of.lower() > cost.least())
    }

    /// No model costs less.
    pub fn lower(&self) -> i128 {
        (self.sum.least() + self.scale - 1).div_euclid(self.scale)
    }

    /// What follows if `guard` says that the cost is at most `most`.
    pub fn constraint(&self, guard: Lit, most: i128) -> WeightConstraint {
        self.sum.constraint(guard, most * self.scale)
    }
}
