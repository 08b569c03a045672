//! When a model is checked against the rules of the ground program.
//!
//! The check takes one pass over the program. That is little beside finding a model, but much beside enumerating the next
//! one. So the checks have a budget, which grows with the work of the search. The first model after each change of the
//! program is always checked, and so is each model on the way to an optimum.

use loopsat_program::{Atom, Program};
use loopsat_sat::Halt;
use loopsat_sat::tuning::{MODEL_CHECK_INITIAL_UNITS, MODEL_CHECK_TICKS_PER_UNIT};
use loopsat_translate::{Flaw, Semantics, audit};

#[derive(Default)]
pub struct ModelCheck {
    semantics: Semantics,
    /// The cost of one check, and what checks may still spend, both in ticks of the search.
    cost: u64,
    budget: u64,
}

impl ModelCheck {
    pub fn new(program: &Program, semantics: Semantics) -> Self {
        let size = program.size() as u64;
        let [cost, budget] =
            [size, size.max(MODEL_CHECK_INITIAL_UNITS)].map(|units| units * MODEL_CHECK_TICKS_PER_UNIT);
        Self { semantics, cost, budget }
    }

    /// Whether the budget allows a check of a model that took the search so many `ticks`.
    pub fn is_due(&mut self, ticks: u64) -> bool {
        self.budget = self.budget.saturating_add(ticks);
        let rest = self.budget.checked_sub(self.cost);
        self.budget = rest.unwrap_or(self.budget);
        rest.is_some()
    }

    /// Fails with an internal error unless the true atoms are a supported model of `program`.
    pub fn check(&self, program: &Program, is_true: impl Fn(Atom) -> bool) -> Result<(), Halt> {
        let spelt = |atom| match program.name(atom) {
            Some(name) => format!("`{}`", program.symbols.display(name)),
            None => "an auxiliary atom".into(),
        };
        let flaw = match audit(program, self.semantics, is_true) {
            Ok(()) => return Ok(()),
            Err(Flaw::Violated(rule)) => format!("violates rule {} of the ground program", rule + 1),
            Err(Flaw::Unsupported(atom)) => format!("has {} without support", spelt(atom)),
            Err(Flaw::MissingExternal(atom)) => format!("lacks {}, which is a true external", spelt(atom)),
        };
        let message =
            format!("internal error: the search found a set that {flaw}; this is a fault in loopsat");
        Err(Halt::failed(message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn check_of_a_large_program_is_due_at_first_and_then_in_proportion_to_the_search() {
        let mut program = Program::default();
        (0..200_000).for_each(|_| _ = program.add_atom(None));
        let mut check = ModelCheck::new(&program, Semantics::Stable);
        assert!(check.is_due(0));
        assert_eq!((0..1000).filter(|_| check.is_due(256_000)).count(), 10);
        assert!(check.is_due(u64::MAX));
    }
}
