//! The translation of one whole program.

use std::borrow::Cow;

use loopsat_program::{External, HeadKind, Origin, Program};
use loopsat_sat::Cnf;

use crate::completion::{Lits, complete};
use crate::cycles::Cycles;
use crate::edges;
use crate::normal::Normal;
use crate::simplify::{Inputs, decide};
use crate::weight::{Constraint, Weights};

/// Which models are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// The answer sets.
    #[default]
    Stable,
    /// The models of the completion. A disjunctive rule supports a head atom if no other is true.
    Supported,
    /// The sets of atoms that satisfy every rule. The auxiliary atoms of the grounder keep their definitions.
    Classical,
}

/// A program as clauses.
#[derive(Debug)]
pub struct Translation {
    /// The completion.
    pub cnf: Cnf,
    /// The positive loops, which the completion does not check.
    pub cycles: Cycles,
    /// The variables of atoms and bodies come first, and there are this many.
    pub visible_variables: usize,
    /// The literal of each atom in the clauses.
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

/// The external atoms of `program` with their present values.
pub(crate) fn fixed_externals(program: &Program) -> Inputs {
    let with = |wanted| program.externals.iter().filter(move |of| of.1 == wanted).map(|of| of.0).collect();
    Inputs { facts: with(External::True), free: with(External::Free) }
}

/// Translates `program`, with its external atoms at their present values. Its objective plays no part.
///
/// Weight bodies whose encodings would need auxiliary variables are returned beside the clauses, because the native
/// engine propagates them directly.
pub fn translate(program: &Program, semantics: Semantics) -> (Translation, Weights) {
    let (mut translation, constraints) = translate_with(program, &fixed_externals(program), semantics);
    let weights = Weights::new(constraints.into_iter(), &mut translation.cnf);
    (translation, weights)
}

/// The completion of `program` and its `inputs`, and a constraint that defines each weight body.
pub(crate) fn translate_with(
    program: &Program,
    inputs: &Inputs,
    semantics: Semantics,
) -> (Translation, Vec<Constraint>) {
    let extended = extended(program, semantics);
    let decided = decide(&extended, inputs);
    let normal = Normal::new(&extended, &inputs.free, &decided, semantics == Semantics::Stable);
    drop(decided);
    let (cnf, lits) = complete(&normal);
    // The atoms of edges need a derivation under every semantics.
    let founded = match semantics {
        Semantics::Stable => 0..normal.atoms,
        _ => program.atoms().len()..extended.atoms().len(),
    };
    let cycles = Cycles::new(&normal, &lits, founded, program);
    let constraints = normal.weights.iter().map(|body| Constraint {
        whole: lits.of(body.atom.positive()),
        bound: body.bound.into(),
        terms: normal.terms[body.terms]
            .iter()
            .map(|&(literal, weight)| (lits.of(literal), weight.into()))
            .collect(),
    });
    let constraints = constraints.collect();
    (Translation { visible_variables: cnf.variables(), cnf, cycles, lits }, constraints)
}
