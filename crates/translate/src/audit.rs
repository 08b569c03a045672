//! A last check of a model against the rules of the ground program, before it is reported.
//!
//! The search checks each candidate for unfounded loops, but takes it on trust that a model of the clauses is a supported
//! model. This check does not. It reads the rules as the grounder wrote them and only the values of the atoms, so it
//! would notice a fault in simplification, in the completion, in the encoding of a weight body or in an engine.
//!
//! It takes one pass over the program, which is little beside finding a model but much beside enumerating the next one.
//! So an enumeration has a budget, and its models are checked whenever the work of the search has paid for it.

use loopsat_program::{Atom, Body, HeadKind, Literal, Program};
use loopsat_sat::tuning;

use crate::Semantics;

/// Why a set of atoms is no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The body of the rule with this number holds, and its head does not.
    Violated(usize),
    /// This atom is true, and no rule supports it.
    Unsupported(Atom),
}

/// Checks the models of one program.
pub struct Audit<'p> {
    program: &'p Program,
    semantics: Semantics,
    /// The units of one check.
    size: u64,
    /// The ticks that checks may still spend. The first check of an enumeration is due whatever it costs.
    budget: u64,
}

impl<'p> Audit<'p> {
    /// An audit for the models of `program` under `semantics`.
    pub fn new(program: &'p Program, semantics: Semantics) -> Self {
        let size = program.size() as u64;
        Self {
            program,
            semantics,
            size,
            budget: size.max(tuning::MODEL_CHECK_INITIAL_UNITS) * tuning::MODEL_CHECK_TICKS_PER_UNIT,
        }
    }

    /// Whether an enumerated model is to be checked, given that finding it took the search so many `ticks`.
    pub fn is_due(&mut self, ticks: u64) -> bool {
        self.budget = self.budget.saturating_add(ticks);
        let rest = self.budget.checked_sub(self.size * tuning::MODEL_CHECK_TICKS_PER_UNIT);
        self.budget = rest.unwrap_or(self.budget);
        rest.is_some()
    }

    /// Checks that every rule holds, and that every true atom has a rule whose body holds and that needs it: a choice,
    /// or a disjunction with no other true atom. In a classical model only the atoms without a name need one.
    pub fn check(&self, is_true: impl Fn(Atom) -> bool) -> Result<(), Flaw> {
        let program = self.program;
        let values: Vec<bool> = program.atoms().map(is_true).collect();
        let holds = |literal: &Literal| values[literal.atom().index()] == literal.is_positive();
        let mut lacks_support = values.clone();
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
        let is_free = |atom: Atom| self.semantics == Semantics::Classical && program.name(atom).is_some();
        let unsupported = program.atoms().find(|&atom| lacks_support[atom.index()] && !is_free(atom));
        unsupported.map_or(Ok(()), |atom| Err(Flaw::Unsupported(atom)))
    }
}
