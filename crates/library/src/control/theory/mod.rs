//! Theory atoms: reading those of a step, and adding ground ones.

mod atoms;
mod builder;
mod term;

pub use atoms::{TheoryAtom, TheoryAtoms, TheoryElement};
use loopsat_ground::{span, unsupported_theory_atom};
use loopsat_syntax::{Diagnostic, Topic};
pub use term::TheoryTermView;

use super::state::Control;
use crate::error::Error;

impl Control {
    /// The theory atoms that were added since the last solve call, in program text or in ground form.
    ///
    /// A theory atom that is in no head is free: it may be true or false, unless a [`Propagator`](super::Propagator) says
    /// otherwise. This takes time in proportion to the size of the atoms.
    ///
    /// ```
    /// use loopsat::{Control, Options};
    ///
    /// let mut control = Control::new();
    /// control.add("#theory times { term { - : 1, binary, left }; &diff/0 : term, {<=}, term, body }.")?;
    /// control.add("job(a). early(J) :- job(J), &diff { end(J) - start } <= 3.")?;
    /// control.ground_base()?;
    /// let atom = control.theory_atoms().get(0).expect("the rule has one instance");
    /// assert_eq!(atom.to_string(), "&diff{(end(a)-start)}<=3");
    /// assert_eq!(atom.guard().and_then(|(_, bound)| bound.as_integer()), Some(3));
    /// assert_eq!(control.solve(&Options::new())?.count(), 2);
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn theory_atoms(&self) -> TheoryAtoms {
        TheoryAtoms::new(&self.ground)
    }

    /// Fails if the program has a theory statement.
    pub(crate) fn refuse_theory(&self) -> Result<(), Error> {
        let theory = &self.ground.program().theory;
        let refusal = || Error::invalid([unsupported_theory_atom().at(span(theory.origin))], &self.sources);
        if theory.is_empty() { Ok(()) } else { Err(refusal()) }
    }

    /// Notes that a solve call has begun, whose propagators have seen the new theory atoms.
    ///
    /// A batch without propagators warns of its first theory atom, because the user may expect a theory to be solved.
    pub(super) fn pass_theory_atoms(&mut self) {
        let theory = &mut self.ground.program_mut().theory;
        let earlier = std::mem::replace(&mut theory.solved_atoms, theory.atoms.len());
        self.ground.share();
        let theory = &self.ground.program().theory;
        if earlier == 0 && !theory.atoms.is_empty() && self.is_batch && self.propagators.is_empty() {
            let warning = Diagnostic::warning(
                Topic::Other,
                "nothing interprets the theory atoms of this program",
            )
            .at(span(theory.origin))
            .help(
                "a theory atom that is in no head may be true or false; a propagator can give it a meaning",
            );
            self.warn(vec![warning]);
        }
    }
}
