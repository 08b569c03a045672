//! More definitions, by brute force.

use loopsat_program::{Atom, Body, HeadKind, Literal, Program, Rule};
use loopsat_semantics::{Interpretation, models};

pub fn subsets(program: &Program) -> impl Iterator<Item = Interpretation> + use<> {
    models(program, |_, _| true).into_iter()
}

pub fn bits(program: &Program, set: &Interpretation) -> Vec<bool> {
    program.atoms().map(|atom| set.contains(&atom)).collect()
}

/// The atoms of `within` at the end of a path from `atom` that has an edge and stays in `within`.
pub fn reached(program: &Program, atom: Atom, within: &Interpretation) -> Interpretation {
    let mut found = Interpretation::new();
    for _ in within {
        let rules =
            program.rules().filter(|rule| rule.head.iter().any(|of| *of == atom || found.contains(of)));
        let positive = rules.flat_map(|rule| rule.body.literals()).filter(|literal| literal.is_positive());
        found = positive.map(|literal| literal.atom()).filter(|atom| within.contains(atom)).collect();
    }
    found
}

pub fn is_loop(program: &Program, atoms: &Interpretation) -> bool {
    !atoms.is_empty() && atoms.iter().all(|&atom| reached(program, atom, atoms) == *atoms)
}

pub fn is_unfounded(program: &Program, set: &Interpretation, atoms: &Interpretation) -> bool {
    let rest = set - atoms;
    let holds =
        |of: &Literal| if of.is_positive() { rest.contains(&of.atom()) } else { !set.contains(&of.atom()) };
    let is_external = |rule: Rule| {
        rule.head.iter().any(|atom| atoms.contains(atom))
            && (rule.kind == HeadKind::Choice || !rule.head.iter().any(|atom| rest.contains(atom)))
            && match rule.body {
                Body::Conjunction(literals) => literals.iter().all(holds),
                Body::Weight { bound, literals, weights } => {
                    literals.iter().zip(weights).filter(|term| holds(term.0)).map(|term| term.1).sum::<i64>()
                        >= bound
                }
            }
    };
    !program.rules().any(is_external)
}
