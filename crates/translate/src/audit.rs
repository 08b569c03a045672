//! A last check of a model against the rules of the ground program, before it is reported.
//!
//! The search checks each candidate for unfounded loops, but assumes that a model of the clauses is a supported model.
//! This check does not. It reads the rules as the grounder wrote them and only the values of the atoms, so it would
//! notice a fault in simplification, in the completion, in the encoding of a weight body or in an engine.

use loopsat_program::{Atom, Body, External, HeadKind, Literal, Program};

use crate::translation::Semantics;

/// Why a set of atoms is no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The body of the rule with this number holds, and its head does not.
    Violated(usize),
    /// This atom is true, and no rule supports it.
    Unsupported(Atom),
    /// This external atom is assigned true, and is not in the set.
    MissingExternal(Atom),
}

/// Checks that every rule holds, and that every true atom has a rule whose body holds and that needs it: a choice, or a
/// disjunction with no other true atom. True and free external atoms need no rule, and neither do the named atoms of a
/// classical model. The check takes one pass over the program.
pub fn audit(program: &Program, semantics: Semantics, is_true: impl Fn(Atom) -> bool) -> Result<(), Flaw> {
    let values: Vec<bool> = program.atoms().map(is_true).collect();
    let holds = |literal: &Literal| values[literal.atom().index()] == literal.is_positive();
    let mut lacks_support = values.clone();
    for (atom, value) in program.externals.iter() {
        if value == External::True && !values[atom.index()] {
            return Err(Flaw::MissingExternal(atom));
        }
        lacks_support[atom.index()] &= !matches!(value, External::True | External::Free);
    }
    for number in 0..program.rules().len() {
        let rule = program.rule(number);
        let applies = match rule.body {
            Body::Conjunction(literals) => literals.iter().all(holds),
            Body::Weight { bound, literals, weights } => {
                literals.iter().zip(weights).filter(|term| holds(term.0)).map(|term| term.1).sum::<i64>()
                    >= bound
            }
        };
        if !applies {
            continue;
        }
        let mut head = rule.head.iter().filter(|atom| values[atom.index()]);
        if rule.kind == HeadKind::Choice {
            head.for_each(|atom| lacks_support[atom.index()] = false);
        } else {
            let first = head.next().ok_or(Flaw::Violated(number))?;
            lacks_support[first.index()] &= head.any(|other| other != first);
        }
    }
    let is_free = |atom: Atom| semantics == Semantics::Classical && program.name(atom).is_some();
    let unsupported = program.atoms().find(|&atom| lacks_support[atom.index()] && !is_free(atom));
    unsupported.map_or(Ok(()), |atom| Err(Flaw::Unsupported(atom)))
}
