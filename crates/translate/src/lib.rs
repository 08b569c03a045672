//! From a ground program to clauses whose models are its supported models, and to what the search for unfounded
//! sets needs to know.
//!
//! `simplify` decides the atoms that need no search. `normal` shifts disjunctions and gives each distinct body a
//! number. `completion` writes Clark's completion, `weight` the clauses of weight bodies, and `cycles` keeps the
//! positive loops. `minimality` writes the second formula that a head cycle needs. `eager` excludes all loops in
//! advance, for a formula that stands alone. `audit` checks a model against the rules that all of this began with.

mod audit;
mod completion;
mod cycles;
mod eager;
mod edges;
mod minimality;
mod normal;
mod objective;
mod simplify;
mod weight;

use std::borrow::Cow;

use loopsat_program::{HeadKind, Origin, Program};
use loopsat_sat::Cnf;

pub use audit::{Audit, Flaw};
pub use completion::Lits;
pub use cycles::{Cycles, CyclicAtom, CyclicBody, Rival};
pub use eager::{Loops, Refusal, translate_eagerly};
pub use minimality::Minimality;
pub use objective::{CostOverflow, Level, fold_priorities, levels};
pub use weight::{Sum, Weights};

/// Which models are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// The answer sets.
    #[default]
    Stable,
    /// The models of the completion. A disjunctive rule supports a head atom if no other is true.
    Supported,
    /// The sets of atoms that satisfy every rule. The atoms that the grounder made up keep their definitions.
    Classical,
}

/// A program as clauses.
#[derive(Debug)]
pub struct Translation {
    /// The completion.
    pub cnf: Cnf,
    /// The loops that must be founded.
    pub cycles: Cycles,
    /// The variables of atoms and bodies come first, and there are this many.
    pub visible_variables: usize,
    /// What stands for the atoms.
    pub lits: Lits,
}

/// `program` with the rules that its edges and the semantics stand for.
fn extended(program: &Program, semantics: Semantics) -> Cow<'_, Program> {
    let mut extended = Cow::Borrowed(program);
    if semantics == Semantics::Classical {
        let named: Vec<_> = program.atoms().filter(|&atom| program.name(atom).is_some()).collect();
        extended.to_mut().add_rule(HeadKind::Choice, &named, &[], Origin::default());
    }
    if !program.edges.is_empty() {
        edges::add_rules(&program.edges, extended.to_mut());
    }
    extended
}

/// Translates `program`, but for the weight bodies that would need variables of their own. Its objective plays no part.
pub fn translate(program: &Program, semantics: Semantics) -> (Translation, Weights) {
    let extended = extended(program, semantics);
    let normal = normal::Normal::new(&extended, &simplify::decide(&extended), semantics == Semantics::Stable);
    let (mut cnf, lits) = completion::complete(&normal);
    let visible_variables = cnf.variables();
    // The atoms of edges need a derivation under every semantics.
    let founded = match semantics {
        Semantics::Stable => 0..normal.atoms,
        _ => program.atoms().len()..extended.atoms().len(),
    };
    let cycles = Cycles::new(&normal, &lits, founded, program.atoms().len());
    let constraints = normal.weights.iter().map(|body| weight::Constraint {
        whole: lits.of(body.atom.positive()),
        bound: body.bound.into(),
        terms: normal.terms[body.terms]
            .iter()
            .map(|&(literal, weight)| (lits.of(literal), weight.into()))
            .collect(),
    });
    let weights = Weights::new(constraints, &mut cnf);
    (Translation { cnf, cycles, visible_variables, lits }, weights)
}
