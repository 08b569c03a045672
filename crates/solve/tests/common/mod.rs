use loopsat_program::Program;
use loopsat_semantics::Interpretation;
use loopsat_solve::{Backend, Engines, Search};

/// Each backend as it is; then in such haste that it meets every turn of its schedule, alone and with helpers.
pub fn engines() -> Vec<Engines> {
    let plain = Backend::ALL.iter().map(|&backend| Engines { backend, ..Engines::default() });
    let hasty = [
        (Backend::Native, 0, 20),
        (Backend::Native, 0, 15),
        (Backend::Auto, 1, 20),
        (Backend::Native, 3, 20),
    ];
    let hasty =
        hasty.map(|(backend, helpers, haste)| Engines { backend, helpers, haste, ..Engines::default() });
    plain.chain(hasty).collect()
}

pub fn true_atoms(program: &Program, search: &Search) -> Interpretation {
    program.atoms().filter(|atom| search.holds(atom.positive())).collect()
}
