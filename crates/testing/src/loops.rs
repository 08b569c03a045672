//! Loops and unfounded sets, by their definitions.

use std::collections::BTreeSet;

use loopsat_program::{Atom, Body, HeadKind, Literal, Program, Rule};

type Set = BTreeSet<Atom>;

/// The atoms that `atom` reaches in the positive dependency graph by a non-empty path inside `within`.
pub fn reached(program: &Program, atom: Atom, within: &Set) -> Set {
    let mut found = Set::new();
    for _ in within {
        let rules =
            program.rules().filter(|rule| rule.head.iter().any(|of| *of == atom || found.contains(of)));
        let positive = rules.flat_map(|rule| rule.body.literals()).filter(|literal| literal.is_positive());
        found = positive.map(|literal| literal.atom()).filter(|atom| within.contains(atom)).collect();
    }
    found
}

/// Whether each of `atoms` reaches all of them.
pub fn is_loop(program: &Program, atoms: &Set) -> bool {
    !atoms.is_empty() && atoms.iter().all(|&atom| reached(program, atom, atoms) == *atoms)
}

/// Whether `atoms` is an unfounded set with respect to `set`: none of them has an external support.
pub fn is_unfounded(program: &Program, set: &Set, atoms: &Set) -> bool {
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
