//! Copies of clauses on the heap.

use loopsat_syntax::Span;

use super::Search;
use super::hypotheses::ROOT;
use super::lists::List;
use crate::program::Literal;
use crate::store::{Cell, Term};

/// The goal or table for which a body is proved or refuted.
#[derive(Clone, Copy)]
pub enum Owner {
    Goal(u32),
    Table(u32),
    /// No owner is needed for a fact that is looked up for a table.
    None,
}

/// A copy of a clause on the heap, and those of its literals that are left.
#[derive(Clone, Copy)]
pub struct Instance {
    pub clause: u32,
    pub base: u32,
    pub rest: List,
    pub owner: Owner,
}

impl Instance {
    /// The node of the owning goal, or `ROOT` if the owner is not a goal.
    pub fn node(self) -> u32 {
        if let Owner::Goal(node) = self.owner { node } else { ROOT }
    }
}

impl Search {
    pub(super) fn instance(&mut self, clause: u32, variable: Cell, owner: Owner) -> Instance {
        let template = &self.program.clauses[clause as usize];
        let base = self.store.instantiate(&template.cells, variable);
        Instance { clause, base, rest: self.lists.whole(template.body.len()), owner }
    }

    /// The head of a rule.
    pub(super) fn head(&self, instance: Instance) -> Term {
        let Some((head, _)) = self.program.clauses[instance.clause as usize].head else {
            unreachable!("no goal is resolved with a constraint")
        };
        head.at(instance.base)
    }

    pub(super) fn literal(&self, instance: Instance, number: u32) -> (Literal, Span) {
        let (literal, span) = self.program.clauses[instance.clause as usize].body[number as usize];
        (literal.at(instance.base), span)
    }

    /// A tuple of the variables of `instance`, and of `more`.
    pub(super) fn values(&mut self, instance: Instance, more: Term) -> Term {
        let variables = &self.program.clauses[instance.clause as usize].variables;
        let value = |index| variables.get(index).map_or(more, |&cell| Term::Cell(instance.base + cell));
        self.store.tuple((0..variables.len() + 1).map(value))
    }

    /// The inverse of [`Self::values`]: returns a new instance with these `values`, and the extra term.
    pub(super) fn with_values(&mut self, instance: Instance, values: Term) -> (Instance, Term) {
        let clause = &self.program.clauses[instance.clause as usize];
        let base = self.store.instantiate(&clause.cells, Cell::Universal);
        for (index, &cell) in clause.variables.iter().enumerate() {
            self.store.set(base + cell, Cell::Value(self.store.argument(values, index)));
        }
        (Instance { base, ..instance }, self.store.argument(values, clause.variables.len()))
    }

    /// A copy of `instance` and of `term` in which new universal variables replace the universal ones, and the rigid
    /// ones of `scope` and inner scopes.
    pub(super) fn generalised(&mut self, instance: Instance, term: Term, scope: u32) -> (Instance, Term) {
        let values = self.values(instance, term);
        let values = self.store.generalised(values, scope);
        self.with_values(instance, values)
    }
}
