//! Enumeration of models, each once.
//!
//! The first few models are excluded by a blocking clause each, so that any engine can find the next. Those clauses make
//! each model cost more than the last. So the native engine finds the rest by backtracking, in polynomial space (Gebser,
//! Kaufmann, Neumann and Schaub, 2007). It does so along a *path* of assumptions, which says which models are left and has
//! at most one literal for each variable.
//!
//! Models also differ in the variables that a theory adds during the search, unless they are projected. Only one engine
//! knows such a variable, so no blocking clause can mention it. That engine then enumerates by backtracking at once.

use loopsat_sat::{Counter, Halt, Lit, Native, Outcome, tuning};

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
    /// Whether it goes through the variables that theories have added, too.
    has_theory_variables: bool,
}

impl Path {
    /// Follows the decisions that have led `engine` to a model under this path.
    #[inline]
    fn extend(&mut self, engine: &Native) {
        let added = if self.has_theory_variables { engine.theory_variables() } else { &[] };
        // The decisions imply the rest of the model. But after a decision that cannot be on the path, the path has to
        // name the implied literals too.
        let mut is_implied = true;
        for (lit, is_decided) in engine.branch() {
            let is_determined = self.is_determined.get(lit.variable()) == Some(&true)
                || added.binary_search(&lit.variable()).is_ok();
            is_implied &= is_determined || !is_decided;
            self.lits.extend((is_determined && (is_decided || !is_implied)).then_some(lit));
        }
        self.is_flipped.resize(self.lits.len(), false);
    }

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
    variables: Option<Vec<usize>>,
    is_projected: bool,
    blocked: usize,
    /// Whether the last model still needs its blocking clause. Most calls want only one model, and never write it.
    is_unblocked: bool,
    path: Option<Path>,
}

impl Enumeration {
    /// An enumeration of models that differ in the `projection`, or else in any atom or enumerated variable.
    pub fn new(projection: Option<Vec<Lit>>, refiner: &Refiner) -> Self {
        let (is_projected, added) = (projection.is_some(), &refiner.additions.enumerated);
        let mut variables: Option<Vec<usize>> = match projection {
            Some(lits) => {
                Some(lits.iter().filter(|lit| !lit.is_constant()).map(|lit| lit.variable()).collect())
            }
            None => (!added.is_empty()).then(|| [refiner.translator.atom_variables(), added].concat()),
        };
        if let Some(variables) = &mut variables {
            variables.sort_unstable();
            variables.dedup();
        }
        Self { variables, is_projected, blocked: 0, is_unblocked: false, path: None }
    }

    /// Switches to backtracking on the leading engine, and returns the empty path.
    fn begin_path(&self, refiner: &mut Refiner) -> Result<Path, Halt> {
        let variables = self.variables.as_deref().unwrap_or(refiner.translator.atom_variables());
        let engine = refiner.solver.native()?;
        engine.restore_eliminated();
        variables.iter().for_each(|&variable| engine.make_decision_variable(variable));
        let mut is_determined = refiner.is_visible.clone();
        if self.is_projected {
            is_determined = vec![false; refiner.model.0.len()];
            variables.iter().for_each(|&variable| is_determined[variable] = true);
        }
        Ok(Path { is_determined, has_theory_variables: !self.is_projected, ..Path::default() })
    }

    /// Blocks the last model, and switches to backtracking when that is due.
    fn block(&mut self, refiner: &mut Refiner) -> Result<(), Halt> {
        let variables = self.variables.as_deref().unwrap_or(refiner.translator.atom_variables());
        let other = variables.iter().map(|&variable| Lit::new(variable, !refiner.model.0[variable]));
        refiner.solver.formula_mut().add_for_call(other);
        self.blocked += 1;
        let is_due = self.blocked as u64 >= refiner.solver.scaled(tuning::MAX_BLOCKING_CLAUSES)
            || self.blocked * variables.len() >= tuning::MAX_BLOCKING_LITERALS;
        if is_due && refiner.solver.has_native() {
            self.path = Some(self.begin_path(refiner)?);
            refiner.solver.native()?.set_saved_phases(&refiner.model);
        }
        Ok(())
    }

    /// Finds a model that has not been [passed](Self::pass).
    pub fn find(&mut self, refiner: &mut Refiner) -> Result<Outcome, Halt> {
        if std::mem::take(&mut self.is_unblocked) {
            self.block(refiner)?;
        }
        let Some(path) = &mut self.path else {
            let outcome = refiner.solve(&[])?;
            if outcome == Outcome::Satisfiable
                && !self.is_projected
                && refiner.solver.winner_has_theory_variables()
            {
                refiner.solver.follow_winner();
                let mut path = self.begin_path(refiner)?;
                path.extend(refiner.solver.native()?);
                self.path = Some(path);
            }
            return Ok(outcome);
        };
        while refiner.solve_within(&path.lits, &mut { Budget::NATIVE })? != Some(Outcome::Satisfiable) {
            if !path.backtrack(refiner.failed_prefix()?) {
                return Ok(Outcome::Unsatisfiable);
            }
        }
        path.extend(refiner.solver.native()?);
        refiner.solver.count(Counter::Backtracked);
        Ok(Outcome::Satisfiable)
    }

    /// Moves past the model that has just been found. Returns false if it is known to be the last.
    pub fn pass(&mut self, refiner: &mut Refiner) -> bool {
        if let Some(path) = &mut self.path {
            return path.backtrack(path.lits.len());
        }
        self.is_unblocked = true;
        if refiner.solver.has_theory() {
            let variables = self.variables.as_deref().unwrap_or(refiner.translator.atom_variables());
            return self.blocked > 0 || !refiner.solver.winner_has_implied(variables);
        }
        // If the check is stopped, the next query reports that.
        self.blocked > 0 || refiner.are_implied(self.variables.as_deref()) != Ok(true)
    }
}
