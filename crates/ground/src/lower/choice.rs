//! Choices and head aggregates.

use loopsat_syntax::ast::{self, AggregateFunction, BodyItem, Elements, Relation, Sign, UnaryOp};

use super::body::{Item, Nested, Pending, unpool_body};
use super::element::{Flat, unpool_elements};
use super::scope::Scope;
use super::{Lowered, Lowering, unpool};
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
        elements: &[Flat],
        guards: &[ast::Guard],
        body: &[Item],
    ) -> Lowered {
        let mut scope = Scope::default();
        let guards = self.guards(guards, &mut scope);
        guards.iter().for_each(|(_, term)| self.require_defined(term, &mut scope));
        self.body(body, &mut scope)?;

        let mut unconditional = Vec::new();
        for element in elements {
            let mut inner = scope.clone();
            let atom = element
                .literal
                .as_ref()
                .and_then(ast::Literal::positive_atom)
                .map(|atom| self.head_atom(atom, &mut inner));
            if let (Some(tuple), Elements::Tuples(function, _)) = (&element.tuple, &aggregate.elements) {
                self.require_tuple(
                    tuple,
                    if guards.is_empty() { AggregateFunction::Count } else { *function },
                    &mut inner,
                );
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

    /// Drops the instances in which `term` has no value.
    fn require_defined(&self, term: &Term, scope: &mut Scope) {
        if !is_total(term) {
            self.compare(Relation::LessEqual, [term.clone(), term.clone()], scope);
        }
    }
}

/// Whether the term has a value whatever its variables are.
fn is_total(term: &Term) -> bool {
    matches!(term, Term::Constant(_) | Term::Variable(_) | Term::Function(..))
        && term.children().iter().all(is_total)
}
