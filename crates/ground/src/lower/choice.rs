//! Choices and head aggregates.
//!
//! An element whose tuple is undefined, or has no weight that the function can use, is dropped with its atom. clingo makes
//! two exceptions for a head without guards, and so does this: a single element may have the empty tuple, and several
//! atoms without conditions are a plain choice, whose tuples are not evaluated.

use loopsat_program::Symbols;
use loopsat_syntax::ast::{self, AggregateFunction, BodyItem, Elements, Relation, Sign, TermKind, UnaryOp};

use super::body::{Item, Nested, Pending, unpool_body};
use super::element::{UnpooledElement, unpool_elements};
use super::scope::Scope;
use super::state::{Lowered, Lowering};
use super::term::is_deep;
use super::unpool;
use super::variables::Variables;
use crate::rule::{Goal, Head};
use crate::term::Term;

impl Lowering<'_> {
    /// `l { a : c } u :- b.` is `{ a } :- b, c.` with `:- b, not l { a : c } u.`
    pub(super) fn choice(&mut self, aggregate: &ast::Aggregate, body: &[BodyItem]) -> Lowered {
        let elements = unpool_elements(&aggregate.elements);
        for body in unpool_body(body) {
            for guards in unpool::product(&aggregate.guards, unpool::guard) {
                self.bounded_choice(aggregate, &elements, &guards, &body)?;
            }
        }
        Ok(())
    }

    fn bounded_choice(
        &mut self,
        aggregate: &ast::Aggregate,
        elements: &[UnpooledElement],
        guards: &[ast::Guard],
        body: &[Item],
    ) -> Lowered {
        let mut scope = Scope::default();
        let guards = self.guards(guards, &mut scope);
        guards.iter().for_each(|(_, term)| self.require_defined(term, &mut scope));
        self.body(body, &mut scope)?;

        let (mut unconditional, has_only_atoms) = (Vec::new(), elements.iter().all(is_plain_atom));
        for element in elements {
            let mut inner = scope.clone();
            let atom = element
                .literal
                .as_ref()
                .and_then(ast::Literal::positive_atom)
                .map(|atom| self.head_atom(atom, &mut inner));
            if let (Some(tuple), Elements::Tuples(function, _)) = (&element.tuple, &aggregate.elements) {
                match (guards.is_empty(), elements) {
                    (true, [_]) if tuple.is_empty() => {}
                    (true, [_, _, ..]) if has_only_atoms => self.skip_tuple(tuple, &mut inner),
                    _ => self.require_tuple(tuple, *function, &mut inner),
                }
            }
            element.condition.iter().for_each(|literal| self.literal(literal, false, &mut inner));
            let Some(atom) = atom else { continue };
            if inner.len() == scope.len()
                && inner.goals.len() == scope.goals.len()
                && atom.arguments.iter().all(is_total)
            {
                unconditional.push(atom);
            } else {
                inner.make_safe(self.symbols)?;
                self.add_rule(Head::Choice(vec![atom]), inner);
            }
        }
        if !unconditional.is_empty() {
            self.add_rule(Head::Choice(unconditional), scope.clone());
        }
        if !guards.is_empty() || self.is_for_tableau {
            self.tests(
                vec![Pending { nested: Nested::Aggregate(Sign::Negative, aggregate), guards }],
                &mut scope,
            )?;
            self.rules.aggregates.last_mut().into_iter().for_each(|of| of.is_head = self.is_for_tableau);
            self.add_rule(Head::Disjunction(Vec::new()), scope);
        }
        Ok(())
    }

    /// Drops the instances whose tuple is undefined or has no weight that `function` can use.
    fn require_tuple(&mut self, tuple: &[ast::Term], function: AggregateFunction, scope: &mut Scope) {
        let mut terms: Vec<_> = tuple.iter().map(|term| self.term(term, scope)).collect();
        match (function, terms.first_mut()) {
            (AggregateFunction::Sum | AggregateFunction::SumPlus, Some(weight)) => {
                // `~weight` has a value exactly if the weight is an integer.
                *weight = Term::Unary(UnaryOp::BitNot, Box::new(weight.clone()), tuple[0].span)
                    .folded(self.symbols);
            }
            (AggregateFunction::Count, _) | (_, Some(_)) => {}
            (_, None) => scope.goals.push(Goal::FALSE),
        }
        terms.iter().for_each(|term| self.require_defined(term, scope));
    }

    /// Drops the element only if the text alone shows that its tuple is undefined.
    fn skip_tuple(&mut self, tuple: &[ast::Term], scope: &mut Scope) {
        for term in tuple {
            // Lowering a deep term would add equations, and those would evaluate parts of it.
            if is_deep(term) {
                for (name, span) in Variables::of(|variables| variables.term(term)) {
                    scope.named(name, span);
                }
                continue;
            }
            let term = self.term(term, scope);
            if is_never_defined(&term, self.symbols) {
                self.require_defined(&term, scope);
            }
        }
    }

    /// Drops the instances in which `term` has no value.
    fn require_defined(&self, term: &Term, scope: &mut Scope) {
        if !is_total(term) {
            scope.add_comparison(Relation::LessEqual, [term.clone(), term.clone()], self.symbols);
        }
    }
}

/// Whether the element is a positive atom without a condition. An interval counts as a condition.
fn is_plain_atom(element: &UnpooledElement) -> bool {
    let atom = element.literal.as_ref().and_then(ast::Literal::positive_atom);
    let mut terms = element.tuple.iter().flatten().chain(atom);
    atom.is_some()
        && element.condition.is_empty()
        && !terms.any(|term| term.any(&|kind| matches!(kind, TermKind::Interval(_) | TermKind::Call(..))))
}

/// Whether the term has no value whatever its variables are, as `1/0` and `a+X` have none.
fn is_never_defined(term: &Term, symbols: &Symbols) -> bool {
    let is_no_integer = |operand: &Term| match operand {
        Term::Constant(symbol) => symbols.as_integer(*symbol).is_none(),
        other => matches!(other, Term::Function(..)),
    };
    let needs_integers =
        matches!(term, Term::Binary(..) | Term::Unary(UnaryOp::BitNot | UnaryOp::Absolute, ..));
    let is_undefined_operand =
        |child| needs_integers && is_no_integer(child) || is_never_defined(child, symbols);
    matches!(term, Term::Faulty(_)) || term.children().iter().any(is_undefined_operand)
}

/// Whether the term has a value whatever its variables are.
fn is_total(term: &Term) -> bool {
    matches!(term, Term::Constant(_) | Term::Variable(_) | Term::Function(..))
        && term.children().iter().all(is_total)
}
