use loopsat_program::Program;
use loopsat_semantics::Interpretation;
use loopsat_solve::{Backend, Engines, Search};

/// Each backend as it is, and then with budgets so small that every time slice of the schedule is reached, on one thread
/// and on several.
pub fn engines() -> Vec<Engines> {
    let plain = Backend::ALL.iter().map(|&backend| Engines { backend, ..Engines::default() });
    let scaled = [
        (Backend::Native, 0, 20),
        (Backend::Native, 0, 15),
        (Backend::Auto, 1, 20),
        (Backend::Native, 3, 20),
    ];
    let scaled = scaled.map(|(backend, extra_threads, budget_halvings)| Engines {
        backend,
        extra_threads,
        budget_halvings,
        ..Engines::default()
    });
    plain.chain(scaled).collect()
}

pub fn true_atoms(program: &Program, search: &Search) -> Interpretation {
    program.atoms().filter(|atom| search.holds(atom.positive())).collect()
}
