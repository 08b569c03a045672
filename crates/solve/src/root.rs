//! What holds in all solve calls: the atoms that are fixed, and whether there can be a model at all.
//!
//! The values come from unit propagation on the completion alone. They decide which later steps the grounder accepts, so
//! they must not depend on the engine or on what it has learnt. That there is no model is also known once a call without
//! any condition has shown it, which every engine does alike.

use loopsat_program::{Atom, Program};
use loopsat_sat::Lit;
use loopsat_translate::Externals;

use crate::refiner::Refiner;

#[derive(Default)]
pub struct Root {
    /// The numbers of translated steps and atoms.
    steps: usize,
    atoms: usize,
    /// Whether the values have been taken since the last step.
    is_taken: bool,
    /// Whether the steps are known to have no model. It is `None` if nothing has looked since the last step.
    is_inconsistent: Option<bool>,
}

impl Root {
    pub fn add_step(&mut self, program: &Program) {
        (self.steps, self.atoms, self.is_taken) = (self.steps + 1, program.atoms().len(), false);
        self.is_inconsistent.take_if(|is_inconsistent| !*is_inconsistent);
    }

    /// A model saves the propagation that would look for a conflict.
    pub fn note_model(&mut self) {
        self.is_inconsistent = Some(false);
    }

    /// A call without any condition has found no model.
    pub fn note_refutation(&mut self) {
        self.is_inconsistent = Some(true);
    }
}

impl Refiner {
    pub fn is_inconsistent(&mut self) -> bool {
        self.translator.externals() == Externals::Assumed
            && *self.root.is_inconsistent.get_or_insert_with(|| {
                matches!(self.uniqueness.engine(self.solver.formula().cnf()).implied(&[]), Ok(None))
            })
    }

    pub fn take_fixed_atoms(&mut self) -> Option<impl FnMut(Atom) -> Option<bool>> {
        let is_taken = std::mem::replace(&mut self.root.is_taken, true);
        if is_taken || self.translator.externals() == Externals::Fixed || self.is_inconsistent() {
            return None;
        }
        // The translation of a first step has propagated already, and has replaced the fixed atoms by constants.
        let mut engine = (self.root.steps > 1).then(|| self.uniqueness.engine(self.solver.formula().cnf()));
        engine.iter_mut().for_each(|engine| _ = engine.implied(&[]));
        let (lits, atoms) = (self.translator.lits(), self.root.atoms);
        Some(move |atom: Atom| match (atom.index() < atoms).then(|| lits.of(atom.positive()))? {
            lit if lit.is_constant() => Some(lit == Lit::TRUE),
            lit => engine.as_mut()?.root_value(lit),
        })
    }
}
