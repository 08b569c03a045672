//! What a model prints.

use std::sync::OnceLock;

use loopsat_program::{Literal, Program, Shown, Signature, Symbol};
use loopsat_sat::Lit;

use crate::refiner::Refiner;

/// A symbol that is printed always, or when a literal holds.
pub type Output = (Symbol, Option<Literal>);

/// The sorted outputs of a program. They are computed on first use, and kept until the program changes.
#[derive(Default)]
pub struct Outputs {
    sorted: OnceLock<Vec<Output>>,
    /// The numbers of atoms, facts and shown terms of the program that they belong to.
    counts: [usize; 3],
    /// Its shown predicates, unless all are shown.
    predicates: Option<Vec<Signature>>,
}

impl Outputs {
    /// Forgets the outputs if `program` has changed.
    pub fn update(&mut self, program: &Program) {
        let predicates = if let Shown::Only(predicates) = &program.shown { Some(predicates) } else { None };
        let counts = [program.atoms().len(), program.facts.len(), program.shown_terms.len()];
        if self.counts != counts || self.predicates.as_ref() != predicates {
            *self = Self { sorted: OnceLock::new(), counts, predicates: predicates.cloned() };
        }
    }

    pub fn of(&self, program: &Program) -> &[Output] {
        self.sorted.get_or_init(|| program.sorted_outputs())
    }
}

/// Each symbol among the sorted `outputs`, with a literal that says that it is printed.
pub fn printed(outputs: &[Output], refiner: &mut Refiner) -> Vec<(Symbol, Lit)> {
    let lit = |same: &[Output]| (same[0].0, refiner.any_of(same.iter().map(|output| output.1)));
    outputs.chunk_by(|a, b| a.0 == b.0).map(lit).collect()
}
