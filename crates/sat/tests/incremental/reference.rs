//! Random constraints, and their models by a truth table.

use std::sync::Arc;

use fastrand::Rng;
use loopsat_sat::{Assignment, Counters, Engine, Lit, Native, Outcome, SearchMode, WeightConstraint};

pub const MODES: [SearchMode; 4] =
    [SearchMode::LIGHTWEIGHT, SearchMode::POSITIVE_PHASE, SearchMode::STABLE, SearchMode::FOCUSED];

/// A native engine that restarts, reduces and simplifies even on the smallest formulas.
pub fn eager_native(random: &mut Rng, counters: &Counters) -> Native {
    let mut engine = Native::new(Arc::new(|| false));
    engine.set_counters(counters);
    engine.set_mode(MODES[random.usize(..MODES.len())]);
    engine.halve_thresholds([0, 6, 9, 20][random.usize(..4)]);
    engine
}

/// Literals of different variables, as many as `count` if there are enough.
pub fn random_lits(random: &mut Rng, variables: &[usize], count: usize) -> Vec<Lit> {
    let mut chosen = random.choose_multiple(variables.iter().copied(), count);
    random.shuffle(&mut chosen);
    chosen.into_iter().map(|variable| Lit::new(variable, random.bool())).collect()
}

/// Most have three literals, and a few have one.
pub fn random_clause(random: &mut Rng, variables: &[usize]) -> Vec<Lit> {
    let length = if random.u32(..60) == 0 { 1 } else { [2, 3, 3, 3, 3, 4][random.usize(..6)] };
    random_lits(random, variables, length)
}

pub fn random_clauses(random: &mut Rng, variables: &[usize], count: usize) -> Vec<Vec<Lit>> {
    (0..count).map(|_| random_clause(random, variables)).collect()
}

/// They may be repeated, contradictory or constant.
pub fn random_assumptions(random: &mut Rng, variables: usize) -> Vec<Lit> {
    (0..random.usize(..5)).map(|_| Lit::new(random.usize(..variables), random.bool())).collect()
}

#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub variables: usize,
    pub clauses: Vec<Vec<Lit>>,
    pub weight_constraints: Vec<WeightConstraint>,
}

impl Formula {
    pub fn new(variables: usize) -> Self {
        Self { variables, ..Self::default() }
    }

    /// Whether the values of the first variables violate a constraint, whatever the others are.
    fn is_violated(&self, values: &[bool]) -> bool {
        let holds = |lit: Lit| values.get(lit.variable()) == Some(&lit.is_positive());
        let is_exceeded = |constraint: &WeightConstraint| {
            let true_terms = constraint.terms.iter().filter(|term| holds(term.0));
            holds(constraint.guard)
                && true_terms.map(|term| i128::from(term.1)).sum::<i128>() > constraint.bound
        };
        holds(Lit::FALSE)
            || self.clauses.iter().any(|clause| clause.iter().all(|&lit| holds(!lit)))
            || self.weight_constraints.iter().any(is_exceeded)
    }

    /// The rows of the truth table that satisfy the formula and the assumptions, in ascending order.
    pub fn models(&self, assumptions: &[Lit]) -> impl Iterator<Item = Vec<bool>> + use<> {
        let mut formula = self.clone();
        formula.clauses.splice(..0, assumptions.iter().map(|&lit| vec![lit]));
        let mut prefixes = vec![Vec::new()];
        std::iter::from_fn(move || {
            loop {
                let prefix = prefixes.pop()?;
                match formula.is_violated(&prefix) {
                    true => {}
                    false if prefix.len() == formula.variables => return Some(prefix),
                    false => prefixes.extend([true, false].map(|value| [&prefix[..], &[value]].concat())),
                }
            }
        })
    }

    pub fn is_satisfiable(&self, assumptions: &[Lit]) -> bool {
        self.models(assumptions).next().is_some()
    }

    pub fn blank_model(&self) -> Assignment {
        Assignment(vec![false; self.variables])
    }

    /// Checks the model or the core that an engine has just found. Returns the core, if there is one.
    pub fn check(
        &self,
        engine: &mut dyn Engine,
        assumptions: &[Lit],
        outcome: Outcome,
        model: &Assignment,
    ) -> Option<Vec<Lit>> {
        if outcome == Outcome::Satisfiable {
            let is_model = !self.is_violated(&model.0) && assumptions.iter().all(|&lit| model.holds(lit));
            assert!(is_model, "{model:?} is no model of {self:?} under {assumptions:?}");
            return None;
        }
        let core = engine.failed_assumptions().expect("the engine knows its cores");
        assert!(core.iter().all(|lit| assumptions.contains(lit)), "{core:?} is not in {assumptions:?}");
        assert!(!self.is_satisfiable(&core), "{core:?} of {assumptions:?} is no core of {self:?}");
        Some(core)
    }

    pub fn solve_and_check(&self, engine: &mut dyn Engine, assumptions: &[Lit]) -> Option<Vec<Lit>> {
        let mut model = self.blank_model();
        let outcome = engine.solve(assumptions, &mut model).unwrap();
        self.check(engine, assumptions, outcome, &model)
    }
}
