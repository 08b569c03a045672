//! Literals, aggregates, heads and bodies.

use std::ops::Range;

use loopsat_syntax::Span;
use loopsat_syntax::ast::{
    Aggregate, BodyItem, Conditional, Element, Elements, Guard, Head, Literal, LiteralKind, Relation, Sign,
};

use super::{Converter, all, unlocated};
use crate::ast::codes::Coded;
use crate::ast::kind::Kind;
use crate::ast::node::{Node, Value};

impl Converter<'_> {
    fn boolean(&self, range: Range<usize>, value: bool) -> Node {
        let constant = unlocated(Kind::BooleanConstant, [value.into()]);
        self.node(Kind::Literal, range, [Sign::Positive.code(), constant.into()])
    }

    fn guard(&self, guard: &Guard, relation: Relation) -> Node {
        unlocated(Kind::Guard, [relation.code(), self.term(&guard.term).into()])
    }

    fn literal(&self, literal: &Literal) -> Node {
        let range = self.0.range(literal.span);
        let atom = match &literal.kind {
            LiteralKind::Boolean(value) => {
                return self.boolean(range, *value != (literal.sign == Sign::Negative));
            }
            LiteralKind::Atom(atom) => self.atom(atom),
            LiteralKind::Comparison(first, links) => {
                let links = all(links, |link| self.guard(link, link.relation));
                unlocated(Kind::Comparison, [self.term(first).into(), links])
            }
        };
        self.node(Kind::Literal, range, [literal.sign.code(), atom.into()])
    }

    pub(super) fn literals(&self, literals: &[Literal]) -> Value {
        all(literals, |literal| self.literal(literal))
    }

    fn conditional(&self, range: Range<usize>, literal: &Literal, condition: &[Literal]) -> Node {
        self.node(Kind::ConditionalLiteral, range, [self.literal(literal).into(), self.literals(condition)])
    }

    /// The elements of a set or a disjunction. Each has the location of its literal alone.
    fn conditionals(&self, elements: &[Conditional]) -> Value {
        all(elements, |of| self.conditional(self.0.range(of.literal.span), &of.literal, &of.condition))
    }

    /// Where a conditional literal ends, which is after the colon if the condition is empty.
    fn end_of(&self, Conditional { literal, condition }: &Conditional) -> usize {
        let end = self.0.range(condition.last().unwrap_or(literal).span).end;
        self.0.colon_after(end).map_or(end, |colon| colon.end)
    }

    fn element(&self, Element { tuple, head, condition }: &Element) -> Node {
        match head {
            Some(head) => {
                let literal = self.conditional(self.0.range(head.span), head, condition);
                unlocated(Kind::HeadAggregateElement, [self.terms(tuple), literal.into()])
            }
            None => unlocated(Kind::BodyAggregateElement, [self.terms(tuple), self.literals(condition)]),
        }
    }

    /// A single guard becomes the left one, on whichever side it was written.
    fn aggregate(&self, aggregate: &Aggregate, range: Range<usize>, kind: Kind) -> Node {
        let left = aggregate.guards.first().map(|guard| self.guard(guard, guard.relation.flipped())).into();
        let right = aggregate.guards.get(1).map(|guard| self.guard(guard, guard.relation)).into();
        match &aggregate.elements {
            Elements::Set(set) => self.node(Kind::Aggregate, range, [left, self.conditionals(set), right]),
            Elements::Tuples(function, elements) => {
                self.node(kind, range, [left, function.code(), all(elements, |of| self.element(of)), right])
            }
        }
    }

    pub(super) fn head(&self, head: &Head, statement: Range<usize>) -> Node {
        match head {
            Head::Aggregate(of) => self.aggregate(of, self.0.range(of.span), Kind::HeadAggregate),
            Head::Theory(atom) => self.theory_atom(atom),
            Head::Disjunction(disjuncts) => {
                let Some(last) = disjuncts.last() else { return self.boolean(statement, false) };
                let range = statement.start..self.end_of(last);
                match range == self.0.range(last.literal.span) {
                    true => self.literal(&last.literal),
                    false => self.node(Kind::Disjunction, range, [self.conditionals(disjuncts)]),
                }
            }
        }
    }

    /// The location of a negated aggregate runs backwards in clingo, from the aggregate to the end of the first `not`.
    fn signed_range(&self, sign: Sign, span: Span) -> Range<usize> {
        let range = self.0.range(span);
        match sign {
            Sign::Positive => range,
            Sign::Negative => range.start..self.0.before(range.start).end,
            Sign::DoubleNegative => range.start..self.0.before(self.0.before(range.start).start).end,
        }
    }

    pub(super) fn body(&self, body: &[BodyItem]) -> Value {
        all(body, |item| match item {
            BodyItem::Literal(literal) => self.literal(literal),
            BodyItem::Conditional(of) => {
                let range = self.0.range(of.literal.span).start..self.end_of(of);
                self.conditional(range, &of.literal, &of.condition)
            }
            BodyItem::Aggregate(sign, aggregate) => {
                let range = self.signed_range(*sign, aggregate.span);
                let aggregate = self.aggregate(aggregate, range.clone(), Kind::BodyAggregate);
                self.node(Kind::Literal, range, [sign.code(), aggregate.into()])
            }
            BodyItem::Theory(sign, atom) => {
                let range = self.signed_range(*sign, atom.span);
                self.node(Kind::Literal, range, [sign.code(), self.theory_atom(atom).into()])
            }
        })
    }
}
