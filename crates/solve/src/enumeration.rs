//! Enumeration of models, each once.
//!
//! The first few models are excluded by a blocking clause each, so that any engine can find the next. Those clauses make
//! each model cost more than the last. So the native engine finds the rest by backtracking, in polynomial space (Gebser,
//! Kaufmann, Neumann and Schaub, 2007). It does so along a *path* of assumptions, which says which models are left and has
//! at most one literal for each variable.

use loopsat_sat::{Counter, Halt, Lit, Outcome, tuning};

use crate::portfolio::Budget;
use crate::refiner::Refiner;

/// The models under `lits` come next. Those under a prefix and the negation of the literal after it come later, unless
/// that literal has been flipped: then they have been enumerated already.
#[derive(Default)]
struct Path {
    lits: Vec<Lit>,
    is_flipped: Vec<bool>,
    /// By variable: whether the projection determines its value. A path through another variable would repeat a model.
    is_determined: Vec<bool>,
}

impl Path {
    /// Moves on when all models under the first `length` literals are enumerated. Returns false if no model is left.
    fn backtrack(&mut self, length: usize) -> bool {
        let Some(last) = self.is_flipped[..length].iter().rposition(|is_flipped| !is_flipped) else {
            return false;
        };
        self.lits.truncate(last + 1);
        self.is_flipped.truncate(last + 1);
        (self.lits[last], self.is_flipped[last]) = (!self.lits[last], true);
        true
    }
}

pub struct Enumeration {
    /// The variables in which models differ, in ascending order. `None` stands for those of all atoms.
    projection: Option<Vec<usize>>,
    blocked: usize,
    /// Whether the last model still needs its blocking clause. Most calls want only one model, and never write it.
    is_unblocked: bool,
    path: Option<Path>,
}

impl Enumeration {
    /// An enumeration of models that differ in the `projection`, or else in any atom.
    pub fn new(projection: Option<Vec<Lit>>) -> Self {
        let projection = projection.map(|lits| {
            let mut variables =
                Vec::from_iter(lits.iter().filter(|lit| !lit.is_constant()).map(|lit| lit.variable()));
            variables.sort_unstable();
            variables.dedup();
            variables
        });
        Self { projection, blocked: 0, is_unblocked: false, path: None }
    }

    /// Blocks the last model, and switches to backtracking when that is due.
    fn block(&mut self, refiner: &mut Refiner) -> Result<(), Halt> {
        let variables = self.projection.as_deref().unwrap_or(refiner.translator.atom_variables());
        let other = variables.iter().map(|&variable| Lit::new(variable, !refiner.model.0[variable]));
        refiner.solver.formula_mut().add_for_call(other);
        self.blocked += 1;
        let is_due = self.blocked as u64 >= refiner.solver.scaled(tuning::MAX_BLOCKING_CLAUSES)
            || self.blocked * variables.len() >= tuning::MAX_BLOCKING_LITERALS;
        if is_due && refiner.solver.has_native() {
            let engine = refiner.solver.native()?;
            engine.restore_eliminated();
            variables.iter().for_each(|&variable| engine.make_decision_variable(variable));
            engine.set_saved_phases(&refiner.model);
            let mut is_determined = refiner.is_visible.clone();
            if self.projection.is_some() {
                is_determined = vec![false; refiner.model.0.len()];
                variables.iter().for_each(|&variable| is_determined[variable] = true);
            }
            self.path = Some(Path { is_determined, ..Path::default() });
        }
        Ok(())
    }

    /// Finds a model that has not been [passed](Self::pass).
    pub fn find(&mut self, refiner: &mut Refiner) -> Result<Outcome, Halt> {
        if std::mem::take(&mut self.is_unblocked) {
            self.block(refiner)?;
        }
        let Some(path) = &mut self.path else { return refiner.solve(&[]) };
        while refiner.solve_within(&path.lits, &mut { Budget::NATIVE })? != Some(Outcome::Satisfiable) {
            if !path.backtrack(refiner.failed_prefix()?) {
                return Ok(Outcome::Unsatisfiable);
            }
        }
        // The decisions imply the rest of the model. But after a decision that cannot be on the path, the path has to
        // name the implied literals too.
        let mut is_implied = true;
        for (lit, is_decided) in refiner.solver.native()?.branch() {
            let is_determined = path.is_determined.get(lit.variable()) == Some(&true);
            is_implied &= is_determined || !is_decided;
            path.lits.extend((is_determined && (is_decided || !is_implied)).then_some(lit));
        }
        refiner.solver.count(Counter::Backtracked);
        path.is_flipped.resize(path.lits.len(), false);
        Ok(Outcome::Satisfiable)
    }

    /// Moves past the model that has just been found. Returns false if it is known to be the last.
    pub fn pass(&mut self, refiner: &mut Refiner) -> bool {
        if let Some(path) = &mut self.path {
            return path.backtrack(path.lits.len());
        }
        self.is_unblocked = true;
        // If the check is stopped, the next query reports that.
        self.blocked > 0 || refiner.are_implied(self.projection.as_deref()) != Ok(true)
    }
}
