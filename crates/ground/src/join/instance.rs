//! Reading the current instance of a join: its atoms, its ground body, and the values of further terms.

use loopsat_program::{Literal, Symbol};
use loopsat_syntax::ast::Sign;

use super::plan::Plan;
use super::search::{ABSENT, Join};
use crate::error::GroundError;
use crate::rule::{AtomTerm, Goal};
use crate::store::{Instance, Store};
use crate::term::Term;

/// What the ground literals of a body are used for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Rule,
    /// In a constraint `not not a` can be written as `a`, because no atom gets support from it.
    Constraint,
    /// In the condition of an element, atoms of known truth are dropped in every mode.
    Condition,
}

impl Join<'_> {
    /// The atoms of this instance with their signs, in the order of the goals.
    pub fn atoms<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = (Sign, &'a AtomTerm, Symbol)> {
        plan.goals.iter().zip(&self.matched).filter_map(|(goal, &symbol)| match goal {
            Goal::Atom(sign, atom) if symbol != ABSENT => Some((*sign, atom, symbol)),
            _ => None,
        })
    }

    /// Puts the ground literals of this instance into `body`, and says whether it is known to hold.
    #[inline]
    pub fn ground(&self, plan: &Plan, purpose: Purpose, store: &mut Store, body: &mut Vec<Literal>) -> bool {
        body.clear();
        let mut is_certain = true;
        for (sign, &AtomTerm { predicate, .. }, symbol) in self.atoms(plan) {
            let atom = store.instance(predicate, symbol);
            let holds = !plan.is_as_written && store.is_certain(sign, atom);
            is_certain &= holds;
            if holds && (purpose == Purpose::Condition || !store.keeps_known(predicate)) {
                continue;
            }
            let literal = store.literal(atom);
            body.push(match sign {
                Sign::Negative => !literal,
                Sign::DoubleNegative if purpose != Purpose::Constraint => store.double_negation(literal),
                _ => literal,
            });
        }
        is_certain
    }

    /// Whether this instance is known to hold. Unlike [`ground`](Self::ground), it creates no ground atoms.
    pub fn is_certain(&self, plan: &Plan, store: &Store) -> bool {
        self.atoms(plan)
            .all(|(sign, atom, symbol)| store.is_certain(sign, store.instance(atom.predicate, symbol)))
    }

    /// Puts the instances of `atoms` into `out`; false if one of them is undefined.
    #[inline]
    pub fn instances(
        &mut self,
        atoms: &[AtomTerm],
        store: &mut Store,
        out: &mut Vec<Instance>,
    ) -> Result<bool, GroundError> {
        out.clear();
        for atom in atoms {
            match self.values.function(atom.predicate, &atom.arguments, &mut store.program.symbols) {
                Ok(symbol) => out.push(store.instance(atom.predicate, symbol)),
                Err(fault) => return store.warnings.fault(fault).map(|()| false),
            }
        }
        Ok(true)
    }

    /// Puts the values of `terms` into `out`; false if one of them is undefined.
    pub fn tuple(
        &mut self,
        terms: &[Term],
        store: &mut Store,
        out: &mut Vec<Symbol>,
    ) -> Result<bool, GroundError> {
        out.clear();
        match self.values.with_all(terms, &mut store.program.symbols, |tuple, _| out.extend_from_slice(tuple))
        {
            Ok(()) => Ok(true),
            Err(fault) => store.warnings.fault(fault).map(|()| false),
        }
    }
}
