//! Whether the first model of a call is known to be the only one, which decides between the exit codes 10 and 30.
//!
//! That is known if unit propagation on the completion fixes every atom. A program that is translated in one piece shows
//! it by having no variable left. In a later step, or under assumptions, the propagation is done here. Learnt clauses and
//! loop formulas take no part, so the answer does not depend on the engine or on earlier calls.

use std::ops::Range;
use std::sync::Arc;

use loopsat_sat::{Cnf, Engine, Halt, Lit, Native};

#[derive(Default)]
pub struct Uniqueness {
    /// An engine that never searches. It is made on first use.
    engine: Option<Box<Native>>,
    /// The numbers of the completion's clauses that it lacks.
    pending: Vec<Range<usize>>,
}

impl Uniqueness {
    /// Notes that the clauses with these numbers are the completion of a step.
    pub fn add_step(&mut self, completion: Range<usize>) {
        self.pending.push(completion);
    }

    /// The engine, with the completion of all steps.
    pub fn engine(&mut self, cnf: &Cnf) -> &mut Native {
        let engine = self.engine.get_or_insert_with(|| Box::new(Native::new(Arc::new(|| false))));
        engine.reserve(cnf.variables());
        for clauses in self.pending.drain(..) {
            cnf.clauses_from(clauses.start).take(clauses.len()).for_each(|clause| engine.add_clause(clause));
        }
        engine
    }

    /// Whether propagation from `assumptions` assigns all of `variables`, which are in ascending order.
    pub fn are_implied(&mut self, cnf: &Cnf, assumptions: &[Lit], variables: &[usize]) -> Result<bool, Halt> {
        let engine = self.engine(cnf);
        let is_listed = |lit: &&Lit| variables.binary_search(&lit.variable()).is_ok();
        Ok(engine
            .implied(assumptions)?
            .is_some_and(|lits| lits.iter().filter(is_listed).count() == variables.len()))
    }
}
