//! From a ground program to clauses whose models are its supported models, and to what the search for unfounded
//! sets needs to know.
//!
//! `simplify` decides the atoms that need no search. `normal` shifts disjunctions and gives each distinct body a
//! number. `completion` writes Clark's completion, `weight` the clauses of weight bodies, and `cycles` keeps the
//! positive loops.

mod completion;
mod cycles;
mod normal;
mod simplify;
mod weight;

use loopsat_program::{Atom, Literal, Origin, Program};
use loopsat_sat::{Cnf, Lit};

pub use cycles::{Cycles, CyclicAtom, CyclicBody};

/// Which models are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    /// The answer sets.
    #[default]
    Stable,
    /// The models of the completion. A disjunctive rule supports a head atom if no other is true.
    Supported,
}

/// Two atoms in one disjunctive head depend on each other positively, so the rule cannot be shifted.
#[derive(Debug, thiserror::Error)]
#[error("disjunction with a head cycle is not supported")]
pub struct HeadCycle {
    /// The rule.
    pub origin: Origin,
    /// The two atoms.
    pub atoms: [Atom; 2],
}

/// A program as clauses.
#[derive(Debug)]
pub struct Translation {
    /// The completion.
    pub cnf: Cnf,
    /// The loops; none if the program is tight or supported models are wanted.
    pub cycles: Cycles,
    /// The variables of atoms and bodies come first, and there are this many.
    pub visible_variables: usize,
    atoms: Vec<Lit>,
}

impl Translation {
    /// What stands for `literal` in the clauses. Equivalent atoms share a variable, and decided ones are constants.
    pub fn lit(&self, literal: Literal) -> Lit {
        self.atoms[literal.atom().index()].is(literal.is_positive())
    }
}

/// Translates `program`. Its objective plays no part.
pub fn translate(program: &Program, semantics: Semantics) -> Result<Translation, HeadCycle> {
    let normal = normal::Normal::new(program, &simplify::decide(program));
    let (mut cnf, lits) = completion::complete(&normal);
    let visible_variables = cnf.variables();
    let cycles = match semantics {
        Semantics::Stable => Cycles::new(program, &normal, &lits)?,
        Semantics::Supported => Cycles::default(),
    };
    let constraints = normal.weights.iter().map(|body| weight::Constraint {
        whole: lits.of(body.atom.positive()),
        bound: body.bound.into(),
        terms: normal.terms[body.terms]
            .iter()
            .map(|&(literal, weight)| (lits.of(literal), weight.into()))
            .collect(),
    });
    weight::encode(constraints, &mut cnf);
    Ok(Translation { cnf, cycles, visible_variables, atoms: lits.atoms })
}
