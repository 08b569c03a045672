//! Fitting's operator and the well-founded one, written plainly, for programs without disjunction.
//!
//! The textbook has normal rules only. Here a weight body is true when its true literals reach the bound, and false when
//! the others cannot. A choice rule keeps its atoms from being false, and never makes them true. A constraint has no head,
//! so it plays no part.

use loopsat_program::{Atom, HeadKind, Program, Rule};

use crate::Interpretation;
use crate::models::holds_in;

/// A three-valued interpretation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partial {
    /// The atoms that are true.
    pub trues: Interpretation,
    /// The atoms that are false.
    pub falses: Interpretation,
}

fn heads(program: &Program, test: impl Fn(&Rule) -> bool) -> Interpretation {
    program.rules().filter(test).flat_map(|rule| rule.head.iter().copied()).collect()
}

fn all_but(program: &Program, set: &Interpretation) -> Interpretation {
    program.atoms().filter(|atom: &Atom| !set.contains(atom)).collect()
}

/// An atom is true if the body of one of its rules is, and false if all of them are.
pub fn fitting_operator(program: &Program, known: &Partial) -> Partial {
    let possible = all_but(program, &known.falses);
    let fires =
        |rule: &Rule| rule.kind == HeadKind::Disjunction && holds_in(rule.body, &known.trues, &possible);
    let can_fire = |rule: &Rule| holds_in(rule.body, &possible, &known.trues);
    Partial { trues: heads(program, fires), falses: all_but(program, &heads(program, can_fire)) }
}

/// Like [`fitting_operator`], except that the false atoms are the greatest unfounded set.
pub fn well_founded_operator(program: &Program, known: &Partial) -> Partial {
    let mut derived = Interpretation::new();
    loop {
        let usable = &derived - &known.falses;
        let next = heads(program, |rule| holds_in(rule.body, &usable, &known.trues));
        if next == derived {
            return Partial { falses: all_but(program, &derived), ..fitting_operator(program, known) };
        }
        derived = next;
    }
}
