use loopsat_program::Program;
use loopsat_semantics::Interpretation;
use loopsat_solve::Search;

pub fn true_atoms(program: &Program, search: &Search) -> Interpretation {
    program.atoms().filter(|atom| search.holds(atom.positive())).collect()
}
