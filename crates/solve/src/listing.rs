//! Listing models, each once.
//!
//! The first few are excluded by a clause each, so that any engine can find the next. Such clauses make each model cost
//! more than the last. So the native engine finds the rest by backtracking along a *path* of assumptions, which says
//! what is left to list and has at most one literal for each variable.

use loopsat_sat::{Counter, Halt, Lit, Outcome, tuning};

use crate::engines::Effort;
use crate::refiner::Refiner;

/// The models under `lits` are next. Those under a prefix and the negation of the literal after it come later, unless
/// that literal is a second choice: then they have been listed.
#[derive(Default)]
struct Path {
    lits: Vec<Lit>,
    is_second: Vec<bool>,
}

impl Path {
    /// Goes on when all models under the first `length` literals are listed. False if none is left.
    fn turn(&mut self, length: usize) -> bool {
        let Some(last) = self.is_second[..length].iter().rposition(|is_second| !is_second) else {
            return false;
        };
        self.lits.truncate(last + 1);
        self.is_second.truncate(last + 1);
        (self.lits[last], self.is_second[last]) = (!self.lits[last], true);
        true
    }
}

pub struct Models {
    /// Those that tell models apart.
    variables: Vec<usize>,
    /// By variable: whether those decide its value. A path through any other would let a model come again.
    is_determined: Vec<bool>,
    excluded: usize,
    path: Option<Path>,
}

impl Models {
    /// Models differ in `lits`. With `are_all`, those decide every variable that a model has a value for.
    pub fn new(lits: Vec<Lit>, are_all: bool, refiner: &Refiner) -> Self {
        let mut matters = vec![false; refiner.model.0.len()];
        lits.into_iter().for_each(|lit| matters[lit.variable()] = true);
        let variables = (1..matters.len()).filter(|&variable| matters[variable]).collect();
        if are_all {
            matters.fill(true);
        }
        Self { variables, is_determined: matters, excluded: 0, path: None }
    }

    /// Finds a model that has not been [passed](Self::pass).
    pub fn find(&mut self, refiner: &mut Refiner) -> Result<Outcome, Halt> {
        let is_due = self.excluded as u64 >= refiner.solver.allow(tuning::MAX_BLOCKING_CLAUSES)
            || self.excluded * self.variables.len() >= tuning::MAX_BLOCKING_LITERALS;
        if self.path.is_none() && is_due && refiner.solver.has_native() {
            let engine = refiner.solver.native()?;
            self.variables.iter().for_each(|&variable| engine.make_decision_variable(variable));
            engine.set_saved_phases(&refiner.model);
            self.path = Some(Path::default());
        }
        let Some(path) = &mut self.path else { return refiner.solve(&[]) };
        while refiner.solve_within(&path.lits, &mut { Effort::NATIVE })? != Some(Outcome::Satisfiable) {
            if !path.turn(refiner.solver.native()?.failed_prefix()) {
                return Ok(Outcome::Unsatisfiable);
            }
        }
        // Propagation from the decisions gives the rest of the model, up to a decision that cannot be on the path.
        let mut is_implied = true;
        for (lit, is_decided) in refiner.solver.native()?.branch() {
            let is_determined = self.is_determined.get(lit.variable()) == Some(&true);
            is_implied &= is_determined || !is_decided;
            path.lits.extend((is_determined && (is_decided || !is_implied)).then_some(lit));
        }
        refiner.solver.count(Counter::Backtracked);
        path.is_second.resize(path.lits.len(), false);
        Ok(Outcome::Satisfiable)
    }

    /// Moves past the model that has just been found. False if it is known to be the last.
    pub fn pass(&mut self, refiner: &mut Refiner) -> bool {
        if let Some(path) = &mut self.path {
            return path.turn(path.lits.len());
        }
        let other = self.variables.iter().map(|&variable| Lit::new(variable, !refiner.model.0[variable]));
        refiner.solver.formula_mut().cnf.add(other);
        self.excluded += 1;
        !self.variables.is_empty()
    }
}
