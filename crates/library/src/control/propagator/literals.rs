//! The solver literals that `init` has given out.
//!
//! A watched literal that is true for good is reported only once. If a new fact got a literal that the propagator has heard
//! of in an earlier call, the propagator would never learn of that fact. So each call after the first has a true literal of
//! its own, for the atoms that are new to the propagators and whose values are known. clasp does the same.

use loopsat_sat::Lit;
use loopsat_solve::Session;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Literals {
    /// The literal that was given out for the program atom with this number.
    of_atoms: FxHashMap<u32, Lit>,
    /// The variables that were given out one by one. The solver may reuse others for another purpose in a later call.
    variables: FxHashSet<usize>,
    /// The number of variables that the current call has given out all at once, in an assignment.
    pub assigned: usize,
    calls: u64,
    /// The true literal of the current call, once it is needed.
    truth: Option<Lit>,
}

impl Literals {
    pub fn begin_call(&mut self) {
        (self.truth, self.assigned) = ((self.calls == 0).then_some(Lit::TRUE), 0);
        self.calls += 1;
    }

    /// The literal for the program atom with this `number`, which has `lit` in the translation. It never changes.
    pub fn of_atom(&mut self, number: u32, lit: Lit, session: &mut Session) -> Lit {
        let lit = *self.of_atoms.entry(number).or_insert_with(|| {
            let known = match lit {
                Lit::TRUE | Lit::FALSE => Some(lit == Lit::TRUE),
                _ if self.calls == 1 => None,
                _ => session.known_value(lit),
            };
            let Some(value) = known else { return lit };
            let new_truth = || {
                let truth = session.fresh_lit();
                session.add_permanent_clause(&[truth]);
                truth
            };
            self.truth.get_or_insert_with(new_truth).is(value)
        });
        self.give_out(lit)
    }

    pub fn give_out(&mut self, lit: Lit) -> Lit {
        self.variables.insert(lit.variable());
        lit
    }

    pub fn contains(&self, lit: Lit) -> bool {
        lit.is_constant() || lit.variable() < self.assigned || self.variables.contains(&lit.variable())
    }
}
