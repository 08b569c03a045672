//! Clauses that exclude every unfounded set at once, for a solver that cannot be asked again.
//!
//! Each encoding makes the true atoms of a component derivable in the sense of [`Cycles`]. Every stable model passes
//! that test, and without head cycles no other supported model does.

mod acyclic;
mod elimination;
mod loop_formulas;
mod ranks;

use loopsat_program::{Origin, Program, TooManyLoops};
use loopsat_sat::{Cnf, tuning};

use crate::weight::Auxiliary;
use crate::{Cycles, Semantics, Translation, translate};

/// The most literals in all clauses: 2 GB of them.
const MAX_LITERALS: usize = 500_000_000;

/// How unfounded sets are excluded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loops {
    /// In each component, [`Self::Acyclic`] unless that is much larger than [`Self::Ranks`].
    Auto,
    /// By the loop formula of every loop.
    All,
    /// By a choice of supports that has no cycle.
    Acyclic,
    /// By the step at which each atom is derived. The atoms decide every other variable.
    Ranks,
}

/// Why there is no formula for exactly the stable models.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    /// The rule at this place has a head cycle.
    #[error(
        "this rule has a head cycle, so no CNF of polynomial size is known to have just the stable models"
    )]
    HeadCycle(Origin),
    /// The program has too many loops for [`Loops::All`].
    #[error(transparent)]
    TooManyLoops(#[from] TooManyLoops),
    /// The encoding passes the limit on its size.
    #[error("the CNF would have more than {MAX_LITERALS} literals, which is the limit")]
    TooLarge,
}

/// One component of [`Cycles`], whose atoms and bodies have places of their own.
struct Component<'a> {
    cycles: &'a Cycles,
    /// In ascending order.
    atoms: &'a [u32],
    /// The bodies that have inner atoms, in ascending order. The others are external.
    bodies: Vec<u32>,
}

impl<'a> Component<'a> {
    fn new(cycles: &'a Cycles, atoms: &'a [u32]) -> Self {
        let uses = atoms.iter().flat_map(|&atom| &cycles.uses[atom as usize]);
        let mut bodies: Vec<u32> = uses.map(|&(body, _)| body).collect();
        bodies.sort_unstable();
        bodies.dedup();
        Self { cycles, atoms, bodies }
    }

    fn place_of_atom(&self, atom: u32) -> usize {
        self.atoms.partition_point(|&other| other < atom)
    }

    /// `None` for an external body.
    fn place_of_body(&self, body: u32) -> Option<usize> {
        self.bodies.binary_search(&body).ok()
    }

    fn encode(&self, loops: Loops, cnf: &mut Cnf) -> Result<(), Refusal> {
        let (room, of_ranks) = (MAX_LITERALS.saturating_sub(cnf.size()), ranks::size(self));
        let allowance = if loops == Loops::Auto {
            room.min(tuning::VERTEX_ELIMINATION_SIZE_FACTOR * of_ranks)
        } else {
            room
        };
        if loops != Loops::Ranks && acyclic::encode(self, allowance, cnf) {
            return Ok(());
        }
        if loops == Loops::Acyclic || of_ranks > room {
            return Err(Refusal::TooLarge);
        }
        ranks::encode(self, cnf);
        Ok(())
    }
}

/// Adds clauses that exclude the unfounded sets of `cycles`. After an error the clauses still allow every stable model.
pub fn exclude_loops(cycles: &Cycles, loops: Loops, cnf: &mut Cnf) -> Result<(), Refusal> {
    if loops == Loops::All {
        return loop_formulas::encode(cycles, cnf);
    }
    cycles.components.iter().try_for_each(|atoms| Component::new(cycles, atoms).encode(loops, cnf))
}

/// Clauses whose models, restricted to the atoms, are exactly those of `program`.
pub fn translate_eagerly(
    program: &Program,
    semantics: Semantics,
    loops: Loops,
) -> Result<Translation, Refusal> {
    let auxiliary = if loops == Loops::Ranks { Auxiliary::Determined } else { Auxiliary::Free };
    let (mut translation, weights) = translate(program, semantics);
    weights.encode_with(auxiliary, &mut translation.cnf);
    let Cycles { disjuncts, bodies, .. } = &translation.cycles;
    if let Some(body) = disjuncts.iter().position(|disjuncts| !disjuncts.is_empty()) {
        let origin = bodies[body].rule.map(|rule| program.rule(rule as usize).origin);
        return Err(Refusal::HeadCycle(origin.unwrap_or_default()));
    }
    exclude_loops(&translation.cycles, loops, &mut translation.cnf)?;
    Ok(translation)
}
