//! At most one of some literals: pairwise for a few, else Chen's product encoding (2010).
//!
//! The literals are laid out in a grid, and each implies its row and its column, of which at most one may be true.
//! That is `2n + O(√n)` binary clauses and `O(√n)` variables. The recursion is `log log n` deep.

use loopsat_sat::{Cnf, Lit, tuning};

use super::Auxiliary;

pub fn encode(lits: &[Lit], auxiliary: Auxiliary, cnf: &mut Cnf) {
    if lits.len() <= tuning::MAX_PAIRWISE_AT_MOST_ONE {
        for (i, &first) in lits.iter().enumerate() {
            lits[i + 1..].iter().for_each(|&second| cnf.add([!first, !second]));
        }
        return;
    }
    let columns: Vec<Lit> = (0..lits.len().isqrt()).map(|_| cnf.fresh()).collect();
    let mut rows = Vec::new();
    for members in lits.chunks(columns.len()) {
        let row = cnf.fresh();
        rows.push(row);
        for (&lit, &column) in members.iter().zip(&columns) {
            cnf.add([!lit, row]);
            cnf.add([!lit, column]);
        }
    }
    if auxiliary == Auxiliary::Determined {
        for (members, &row) in lits.chunks(columns.len()).zip(&rows) {
            cnf.add(members.iter().copied().chain([!row]));
        }
        for (first, &column) in columns.iter().enumerate() {
            cnf.add(lits[first..].iter().step_by(columns.len()).copied().chain([!column]));
        }
    }
    encode(&rows, auxiliary, cnf);
    encode(&columns, auxiliary, cnf);
}
