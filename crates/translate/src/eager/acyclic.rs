//! Each true atom picks a true body, and the picks have no cycle (Rankooh and Janhunen, 2022).
//!
//! The graph has the atoms and the bodies of the component. An arc leads from an atom to the body that it picks, from a
//! conjunction to each of its inner atoms, and from a weight body to enough of them.

use loopsat_sat::{Cnf, Lit};

use super::Component;
use super::elimination::Graph;
use crate::weight::{self, Auxiliary};

/// Returns false, with nothing written, if the encoding takes more than `allowance` literals.
pub fn encode(component: &Component, allowance: usize, cnf: &mut Cnf) -> bool {
    let Component { cycles, atoms, bodies } = component;
    let (start, limit) = (cnf.mark(), cnf.size() + allowance);
    let mut graph = Graph::new(atoms.len() + bodies.len());

    for (node, &atom) in atoms.iter().enumerate() {
        let (is_true, supports) = (cycles.atoms[atom as usize].lit, &cycles.supports[atom as usize]);
        let mut clause = vec![!is_true];
        for &body in supports {
            let holds = cycles.bodies[body as usize].lit;
            let Some(place) = component.place_of_body(body) else {
                clause.push(holds);
                continue;
            };
            let is_picked = if supports.len() == 1 { is_true } else { cnf.fresh() };
            cnf.add([!is_picked, holds]);
            graph.add_arc(node, atoms.len() + place, [is_picked, Lit::TRUE], cnf);
            clause.push(is_picked);
        }
        cnf.add(clause);
    }

    let mut sums = Vec::new();
    for (&body, node) in bodies.iter().zip(atoms.len()..) {
        let about = cycles.bodies[body as usize];
        let mut arc_to = |atom: u32| {
            let mut is_used = Lit::TRUE;
            if about.is_weighted {
                is_used = cnf.fresh();
                cnf.add([!is_used, cycles.atoms[atom as usize].lit]);
            }
            graph.add_arc(node, component.place_of_atom(atom), [is_used, Lit::TRUE], cnf);
            is_used
        };
        let used: Vec<Lit> = cycles.inner[body as usize].iter().map(|term| arc_to(term.0)).collect();
        if about.is_weighted {
            sums.push(cycles.weight_constraint(body, about.lit, used));
        }
    }
    weight::encode(sums.into_iter(), Auxiliary::Free, cnf);

    let fits = graph.forbid_cycles(limit, cnf);
    if !fits {
        cnf.undo(start);
    }
    fits
}
