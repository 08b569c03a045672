//! The external support of an unfounded set, which its loop formula asks for.

use loopsat_sat::Lit;
use loopsat_translate::Cycles;

/// The result of the last [`find`](Self::find), and buffers for the next.
pub struct ExternalSupport {
    /// The bodies that could derive an atom of the set without the set.
    pub bodies: Vec<u32>,
    /// False literals, of which one must be true if any atom of the set is.
    pub lits: Vec<Lit>,
    is_member: Vec<bool>,
    is_seen: Vec<bool>,
}

impl ExternalSupport {
    pub fn new(cycles: &Cycles) -> Self {
        let (is_member, is_seen) = (vec![false; cycles.atoms.len()], vec![false; cycles.bodies.len()]);
        Self { bodies: Vec::new(), lits: Vec::new(), is_member, is_seen }
    }

    /// `atoms` must be unfounded under the assignment that `is_false` reads.
    pub fn find(&mut self, cycles: &Cycles, atoms: &[u32], is_false: impl Fn(Lit) -> bool) {
        self.bodies.clear();
        self.lits.clear();
        let supports =
            atoms.iter().flat_map(|&atom| &cycles.supports[atom as usize]).map(|&body| body as usize);
        atoms.iter().for_each(|&atom| self.is_member[atom as usize] = true);
        for number in supports.clone().filter(|&body| !std::mem::replace(&mut self.is_seen[body], true)) {
            let body = cycles.bodies[number];
            let others = cycles.inner[number].iter().filter(|term| !self.is_member[term.0 as usize]);
            if others.clone().map(|term| term.1).sum::<i64>() < body.inner_bound {
                continue;
            }
            self.bodies.push(number as u32);
            let mut disjuncts = cycles.disjuncts[number].iter().filter(|disjunct| {
                disjunct.atom.is_none_or(|atom| !self.is_member[atom as usize]) && is_false(!disjunct.lit)
            });
            if disjuncts.clone().any(|disjunct| disjunct.lit == Lit::TRUE) {
                continue;
            } else if is_false(body.lit) {
                self.lits.push(body.lit);
            } else if let Some(disjunct) = disjuncts.next() {
                self.lits.push(!disjunct.lit);
            } else {
                // A weight body that holds only thanks to the set needs one more of its other literals.
                let others = others.map(|term| cycles.atoms[term.0 as usize].lit);
                self.lits.extend(
                    others.chain(cycles.outer[number].iter().map(|term| term.0)).filter(|&lit| is_false(lit)),
                );
            }
        }
        supports.for_each(|body| self.is_seen[body] = false);
        atoms.iter().for_each(|&atom| self.is_member[atom as usize] = false);
    }
}
