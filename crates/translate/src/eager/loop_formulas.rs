//! The loop formula of every loop (Lin and Zhao, 2004): if an atom of the loop is true, a body holds without the loop.

use loopsat_program::loops;
use loopsat_sat::{Cnf, Lit};

use super::{MAX_LITERALS, Refusal};
use crate::Cycles;
use crate::weight::{self, Auxiliary};

pub fn encode(cycles: &Cycles, cnf: &mut Cnf) -> Result<(), Refusal> {
    let edges = cycles.heads.iter().zip(cycles.inner.iter()).flat_map(|(heads, inner)| {
        heads.iter().flat_map(move |&head| inner.iter().map(move |term| (head, term.0)))
    });
    for atoms in loops(cycles.atoms.len(), edges)?.iter() {
        let is_member = |atom: u32| atoms.binary_search(&atom).is_ok();
        let mut bodies: Vec<u32> =
            atoms.iter().flat_map(|&atom| &cycles.supports[atom as usize]).copied().collect();
        bodies.sort_unstable();
        bodies.dedup();
        let (mut supports, mut sums) = (Vec::new(), Vec::new());
        for body in bodies {
            let (about, inner) = (cycles.bodies[body as usize], &cycles.inner[body as usize]);
            if !inner.iter().any(|term| is_member(term.0)) {
                supports.push(about.lit);
            } else if about.is_weighted {
                let counts = |&(atom, _): &(u32, i64)| {
                    if is_member(atom) { Lit::FALSE } else { cycles.atoms[atom as usize].lit }
                };
                let suffices = cnf.fresh();
                sums.push(cycles.weight_constraint(body, suffices, inner.iter().map(counts)));
                supports.push(suffices);
            }
        }
        weight::encode(sums.into_iter(), Auxiliary::Free, cnf);
        cycles.add_loop_formula(atoms, &supports, cnf);
        if cnf.size() > MAX_LITERALS {
            return Err(Refusal::TooLarge);
        }
    }
    Ok(())
}
