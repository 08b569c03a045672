//! The dual rules. They are not stored: the dual of a clause is executed directly from the clause when a negated goal
//! needs it.
//!
//! `not p(t)` holds if each rule for `p` is refuted for all values of its variables, which are universal during the
//! refutation. A rule is refuted if its head differs from `p(t)`, or its first literal is false, or that literal is
//! true and the rest of the body is refuted. A positive literal with universal variables is false except for its
//! candidates, so the rule is refuted for each candidate in turn.

use loopsat_program::Signature;
use loopsat_syntax::ast::Relation;

use super::body::Outcome;
use super::findall::Site;
use super::goals::Origin;
use super::hypotheses::Goal;
use super::lists::Item;
use super::select::Rank;
use super::{Instance, Owner, Progress, Search, Task};
use crate::index::Cursor;
use crate::program::{Entry, Literal};
use crate::store::{Cell, FREE, NONE, Term, Unifiability};

/// The remaining values for which a rule must be refuted.
#[derive(Clone, Copy)]
pub enum Source {
    Facts(Cursor),
    Table { table: u32, next: u32 },
    Range([i64; 2]),
}

impl Search {
    /// Refutes the clauses of `cursor` for the negated goal at `node`.
    pub(super) fn duals(&mut self, node: u32, mut cursor: Cursor) -> bool {
        let Some(entry) = self.indices.next(&mut cursor, &self.program) else { return true };
        self.push(Task::Duals { node, cursor });
        let atom = self.hypotheses.node(node).goal.atom;
        match entry {
            Entry::Fact(fact, _) => self.store.disunify(atom, Term::Ground(fact)),
            Entry::Clause(clause) => {
                let instance = self.instance(clause, Cell::Universal, Owner::Goal(node));
                self.r#match(instance, [atom, self.head(instance)])
            }
        }
    }

    /// Refutes `instance` for the values that make two terms equal. If that depends on other variables than universal ones, it first
    /// tries to keep the terms different.
    pub(super) fn r#match(&mut self, instance: Instance, [left, right]: [Term; 2]) -> bool {
        let mark = self.store.mark();
        let can_be_equal = self.store.trial_unify(left, right);
        if can_be_equal && self.store.bound_since(mark).all(|(_, old)| old == Cell::Universal) {
            return self.push(Task::Refute(instance));
        }
        self.store.undo(mark);
        if can_be_equal && !instance.rest.is_empty() {
            self.choose(Task::Equate(instance, [left, right]));
        }
        !can_be_equal || self.store.disunify(left, right)
    }

    /// The alternative to keeping the terms different: unifies them and refutes the rest. A universal variable that
    /// becomes part of the value of a free variable becomes free.
    pub(super) fn equate(&mut self, instance: Instance, [left, right]: [Term; 2]) -> bool {
        let mark = self.store.mark();
        // The constraints are woken only afterwards, because they would mistake a universal variable for one of their
        // own.
        if !self.store.bind(left, right) {
            return false;
        }
        for (cell, _) in Vec::from_iter(self.store.bound_since(mark).filter(|of| of.1 != Cell::Universal)) {
            self.store.convert_universals(Term::Cell(cell), FREE);
        }
        self.store.wake(mark) && self.push(Task::Refute(instance))
    }

    pub(super) fn refute(&mut self, instance: Instance) -> Progress {
        let Some((Item { literal: number, is_enumerated }, rank)) = self.select(instance, true) else {
            return Ok(false);
        };
        if rank >= Rank::Blocked {
            return if rank == Rank::Blocked && self.begin_forall(instance) {
                Ok(true)
            } else {
                Err(self.blocked(instance, number, true))
            };
        }
        let (literal, span) = self.literal(instance, number);
        let rest = Instance { rest: self.lists.without(instance.rest, number), ..instance };
        Ok(match literal {
            Literal::Atom { atom, predicate, is_positive: true }
                if !is_enumerated && self.needs_enumeration(atom, predicate) =>
            {
                if self.properties(predicate).is_facts {
                    let cursor = self.indices.select(atom, predicate, &self.program, &mut self.store);
                    return Ok(self.instances(rest, atom, Source::Facts(cursor)));
                }
                let listed = self.lists.mark_enumerated(instance.rest, number);
                let table = self.tables.start(self.store.variant(atom), predicate);
                self.push(Task::Instances(
                    Instance { rest: listed, ..instance },
                    atom,
                    Source::Table { table, next: 0 },
                ));
                self.complete(table)
            }
            Literal::Atom { atom, predicate, is_positive } => {
                let goal = Goal { atom, predicate, is_positive: !is_positive, parent: instance.node() };
                let ground = self.store.ground(atom);
                let is_known = ground.is_some_and(|of| self.is_assumed(predicate, of, !is_positive));
                if !is_known && !rest.rest.is_empty() {
                    if ground.is_some() && self.is_determinate(predicate) {
                        self.choose(Task::Refute(rest));
                        self.push(Task::Cut(self.choices.len() as u32 - 1));
                    } else {
                        self.choose(Task::ProveThenRefute(rest, number));
                    }
                }
                self.call(goal, Origin::Other)?
            }
            Literal::Findall { .. } => self.findall(Site { rest, literal: number, is_refuted: true })?,
            Literal::Differ(pair) => match self.store.unifiability(pair[0], pair[1]) {
                Unifiability::Different => self.push(Task::Refute(rest)),
                unifiability => {
                    if unifiability != Unifiability::Equal {
                        self.choose(Task::ProveThenRefute(rest, number));
                    }
                    self.note(instance, pair, Relation::Equal);
                    self.store.unify(pair[0], pair[1])
                }
            },
            _ => {
                let mark = self.hypotheses.mark();
                match self.evaluate(instance, literal, Cell::Universal, span)? {
                    Outcome::Fails => true,
                    Outcome::Holds => {
                        // A comparison that holds is no reason for the rule to fail.
                        self.hypotheses.undo(mark);
                        self.push(Task::Refute(rest))
                    }
                    Outcome::Equation(pair) => {
                        if self.options.wants_tree
                            && self.store.unifiability(pair[0], pair[1]) == Unifiability::Different
                        {
                            self.note(instance, pair, Relation::NotEqual);
                        }
                        self.r#match(rest, pair)
                    }
                    Outcome::Range(member, range) => self.instances(rest, member, Source::Range(range)),
                    Outcome::Lengths(..) => unreachable!("no rule is refuted for infinitely many lengths"),
                }
            }
        })
    }

    /// Whether the rule must be refuted for each candidate of this atom in turn. Doing so also binds the free variables
    /// of an atom that may be undefined, which [`Self::prove_then_refute`] cannot do.
    fn needs_enumeration(&mut self, atom: Term, predicate: Signature) -> bool {
        let binds_free = self.may_be_undefined(predicate) && self.properties(predicate).is_finite;
        self.store.has(atom, |kind| kind == Cell::Universal || binds_free && matches!(kind, Cell::Free(_)))
    }

    /// Proves a literal that could not be refuted, and refutes the rest of the body. Proving it binds variables, and
    /// keeps the cases disjoint. A literal that may be undefined is skipped, because it need be neither true nor false.
    pub(super) fn prove_then_refute(&mut self, rest: Instance, number: u32) -> bool {
        self.push(Task::Refute(rest));
        match self.literal(rest, number).0 {
            Literal::Atom { atom, predicate, is_positive } if !self.may_be_undefined(predicate) => {
                let goal = Goal { atom, predicate, is_positive, parent: rest.node() };
                self.push(Task::Call(goal, Origin::Other))
            }
            Literal::Differ([left, right]) => self.store.disunify(left, right),
            _ => true,
        }
    }

    /// Refutes a copy of `instance` for each value of `source` that `pattern` can have.
    pub(super) fn instances(&mut self, instance: Instance, pattern: Term, mut source: Source) -> bool {
        let (value, is_last) = match &mut source {
            Source::Facts(cursor) => match self.indices.next(cursor, &self.program) {
                None => return true,
                Some(Entry::Fact(fact, _)) => (Term::Ground(fact), false),
                Some(Entry::Clause(clause)) => {
                    let fact = self.instance(clause, Cell::Universal, Owner::None);
                    (self.head(fact), false)
                }
            },
            Source::Table { table, next } => {
                let Some(answer) = self.tables.answer(*table, *next) else { return true };
                *next += 1;
                (self.store.thaw(answer, Cell::Universal), false)
            }
            Source::Range([first, last]) => {
                let value = (Term::Ground(self.store.symbols.integer(*first)), first == last);
                *first = first.saturating_add(1);
                value
            }
        };
        if !is_last {
            self.push(Task::Instances(instance, pattern, source));
        }
        let (copy, pattern) = self.generalised(instance, pattern, NONE);
        self.r#match(copy, [pattern, value])
    }
}
