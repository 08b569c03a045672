//! Sets of atoms.

use loopsat_program::Program;
use loopsat_semantics::{Interpretation, models};

pub fn subsets(program: &Program) -> impl Iterator<Item = Interpretation> + use<> {
    models(program, |_, _| true).into_iter()
}

pub fn bits(program: &Program, set: &Interpretation) -> Vec<bool> {
    program.atoms().map(|atom| set.contains(&atom)).collect()
}
