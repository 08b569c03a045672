//! Lowers bodies: first the literals, and then the aggregates and conditional literals, in an order in which they are
//! safe. Theory atoms bind nothing, and come last.

use loopsat_syntax::ast::{self, BodyItem, Elements, Relation, Sign};
use loopsat_syntax::{Diagnostic, Span};

use super::scope::Scope;
use super::state::Lowering;
use super::unpool;
use super::variables::Variables;
use crate::mode::Mode;
use crate::rule::{Aggregate, AggregateKind, AtomTerm, Head, auxiliary_predicate};
use crate::term::Term;

/// A body item without pools, except inside its braces or its condition.
#[derive(Clone)]
pub enum Item<'a> {
    Literal(ast::Literal),
    Nested(Nested<'a>, Vec<ast::Guard>),
    /// The term is one alternative of the name.
    Theory(Sign, &'a ast::TheoryAtom, ast::Term),
}

#[derive(Clone, Copy)]
pub enum Nested<'a> {
    Conditional(&'a ast::Conditional),
    Aggregate(Sign, &'a ast::Aggregate),
}

/// An aggregate or conditional literal that waits for its global variables to be bound.
pub struct Pending<'a> {
    pub nested: Nested<'a>,
    pub guards: Vec<(Relation, Term)>,
}

/// The alternatives that the pools of a body stand for.
pub fn unpool_body(body: &[BodyItem]) -> Vec<Vec<Item<'_>>> {
    let items: Vec<&BodyItem> = body.iter().collect();
    unpool::product(&items, |&item| match item {
        BodyItem::Literal(literal) => unpool::literal(literal).into_iter().map(Item::Literal).collect(),
        BodyItem::Theory(sign, atom) => {
            unpool::term(&atom.name).into_iter().map(|name| Item::Theory(*sign, atom, name)).collect()
        }
        BodyItem::Conditional(conditional) => {
            vec![Item::Nested(Nested::Conditional(conditional), Vec::new())]
        }
        BodyItem::Aggregate(sign, aggregate) => unpool::product(&aggregate.guards, unpool::guard)
            .into_iter()
            .map(|guards| Item::Nested(Nested::Aggregate(*sign, aggregate), guards))
            .collect(),
    })
}

impl<'a> Nested<'a> {
    /// The variables inside that also stand outside, each once.
    fn globals(self, scope: &Scope) -> Vec<(&'a str, Span)> {
        scope.globals_among(Variables::of(|variables| match self {
            Nested::Conditional(conditional) => variables.conditional(conditional),
            Nested::Aggregate(_, aggregate) => variables.elements(&aggregate.elements),
        }))
    }
}

pub fn variable_terms(variables: &[(&str, Span)], scope: &mut Scope) -> Vec<Term> {
    variables.iter().map(|&(name, span)| Term::Variable(scope.named(name, span))).collect()
}

impl Lowering<'_> {
    pub(super) fn guards(&mut self, guards: &[ast::Guard], scope: &mut Scope) -> Vec<(Relation, Term)> {
        guards.iter().map(|guard| (guard.relation, self.term(&guard.term, scope))).collect()
    }

    /// Adds the goals of a body, and checks safety. `scope` has the global variables of the head already.
    pub(super) fn body(&mut self, body: &[Item], scope: &mut Scope) -> Result<(), Diagnostic> {
        let project = self.mode == Mode::Simplifying && body.len() > 1;
        let (mut pending, mut theory_atoms) = (Vec::new(), Vec::new());
        for item in body {
            match item {
                Item::Literal(literal) => self.literal(literal, project, scope),
                Item::Theory(sign, atom, name) => {
                    theory_atoms.push((*sign, self.open_theory_atom(atom, name, None, scope)?))
                }
                Item::Nested(nested, guards) => {
                    pending.push(Pending { nested: *nested, guards: self.guards(guards, scope) })
                }
            }
        }
        while !pending.is_empty() {
            let bound = scope.bound(self.symbols);
            let mut has_globals = |pending: &Pending| {
                variable_terms(&pending.nested.globals(scope), scope).iter().all(|term| term.is_bound(&bound))
            };
            let tests: Vec<_> = pending
                .extract_if(.., |item| {
                    has_globals(item) && item.guards.iter().all(|(_, term)| term.is_bound(&bound))
                })
                .collect();
            let assignment =
                pending.iter().position(|item| has_globals(item) && self.can_assign(item, &bound));
            self.tests(tests, scope)?;
            if let Some(position) = assignment {
                self.assignment(pending.remove(position), scope)?;
            } else if !pending.is_empty() && !scope.bind_by_bounds(self.symbols) {
                return Err(scope.unsafe_variables(&scope.bound(self.symbols)));
            }
        }
        scope.make_safe(self.symbols)?;
        self.theory_literals(theory_atoms, scope)
    }

    fn can_assign(&self, pending: &Pending, bound: &[bool]) -> bool {
        let binds = |(relation, term): &(Relation, Term)| {
            *relation == Relation::Equal && !term.is_bound(bound) && term.is_matchable(self.symbols)
        };
        matches!(pending.nested, Nested::Aggregate(Sign::Positive, _)) && pending.guards.iter().any(binds)
    }

    /// Adds aggregates whose variables are all bound. Their results are left out of the magic rules of each other.
    pub(super) fn tests(&mut self, tests: Vec<Pending>, scope: &mut Scope) -> Result<(), Diagnostic> {
        let mut results = Vec::new();
        for Pending { nested, guards } in tests {
            let (relations, bounds) = guards.into_iter().unzip();
            let kind = match nested {
                Nested::Conditional(_) => AggregateKind::Conjunction,
                Nested::Aggregate(sign, aggregate) => {
                    AggregateKind::Test(function(aggregate), sign, relations)
                }
            };
            results.push(self.add_aggregate(nested, kind, bounds, None, scope)?);
        }
        results.into_iter().for_each(|result| self.push_atom(Sign::Positive, result, scope));
        Ok(())
    }

    /// Adds an aggregate that binds its value to a new variable, which its guards then compare.
    fn assignment(
        &mut self,
        Pending { nested, guards }: Pending,
        scope: &mut Scope,
    ) -> Result<(), Diagnostic> {
        let Nested::Aggregate(_, aggregate) = nested else { unreachable!("only aggregates have guards") };
        let value = Term::Variable(scope.fresh());
        let kind = AggregateKind::Assignment(function(aggregate));
        let result = self.add_aggregate(nested, kind, Vec::new(), Some(value.clone()), scope)?;
        self.push_atom(Sign::Positive, result, scope);
        guards
            .into_iter()
            .for_each(|(relation, term)| scope.add_comparison(relation, [value.clone(), term], self.symbols));
        Ok(())
    }

    /// Adds the aggregate and the rule for its magic atoms, and returns the result atom that stands for it.
    fn add_aggregate(
        &mut self,
        nested: Nested,
        kind: AggregateKind,
        bounds: Vec<Term>,
        value: Option<Term>,
        scope: &mut Scope,
    ) -> Result<AtomTerm, Diagnostic> {
        let globals = nested.globals(scope);
        let (elements, span) = match nested {
            Nested::Conditional(conditional) => {
                let last = conditional.condition.last().unwrap_or(&conditional.literal);
                (self.implications(conditional, &globals)?, conditional.literal.span.to(last.span))
            }
            Nested::Aggregate(_, aggregate) => {
                (self.elements(&aggregate.elements, &globals)?, aggregate.span)
            }
        };
        let mut arguments = [variable_terms(&globals, scope), bounds].concat();
        let magic = auxiliary_predicate(arguments.len(), self.symbols);
        let bound = scope.bound(self.symbols);
        let goals = scope.goals.iter().filter(|goal| goal.is_ready(&bound, self.symbols)).cloned().collect();
        let head = Head::Declare(vec![AtomTerm { predicate: magic, arguments: arguments.clone().into() }]);
        self.add_auxiliary_rule(head, goals, scope.len(), span);

        arguments.extend(value);
        let result = auxiliary_predicate(arguments.len(), self.symbols);
        let (globals, is_kept_as_written) = (globals.len(), self.keep_as_written);
        self.rules.aggregates.push(Aggregate {
            kind,
            magic,
            result,
            globals,
            elements,
            span,
            is_kept_as_written,
            is_head: false,
        });
        Ok(AtomTerm { predicate: result, arguments: arguments.into() })
    }
}

fn function(aggregate: &ast::Aggregate) -> ast::AggregateFunction {
    match aggregate.elements {
        Elements::Set(_) => ast::AggregateFunction::Count,
        Elements::Tuples(function, _) => function,
    }
}
