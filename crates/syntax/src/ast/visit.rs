//! Finding the terms of a statement.

use super::{
    Aggregate, BodyItem, Conditional, Elements, Head, Literal, LiteralKind, StatementKind, Term, TermKind,
};

type Visitor<'v, 't> = &'v mut dyn FnMut(&'t Term);

impl Term {
    /// The first call of an external function in this term.
    pub fn first_call(&self) -> Option<&Term> {
        self.subterms().find(|term| matches!(term.kind, TermKind::Call(..)))
    }
}

impl StatementKind {
    /// The first call of an external function in this statement.
    pub fn first_call(&self) -> Option<&Term> {
        let mut calls = Vec::new();
        self.for_each_term(&mut |term| calls.extend(term.first_call()));
        calls.into_iter().min_by_key(|call| call.span.start)
    }

    /// Visits each outermost term of the statement. An atom counts as a term.
    pub fn for_each_term<'t>(&'t self, visit: Visitor<'_, 't>) {
        match self {
            Self::Rule(Head::Disjunction(head), items) => {
                head.iter().for_each(|disjunct| conditional(disjunct, visit));
                body(items, visit);
            }
            Self::Rule(Head::Aggregate(head), items) => {
                aggregate(head, visit);
                body(items, visit);
            }
            Self::Minimize(costs) => {
                for cost in costs {
                    [&cost.weight].into_iter().chain(&cost.priority).chain(&cost.tuple).for_each(&mut *visit);
                    body(&cost.body, visit);
                }
            }
            Self::Const(definition) => visit(&definition.value),
            Self::ShowTerm(term, items) | Self::ProjectAtom(term, items) => {
                visit(term);
                body(items, visit);
            }
            Self::External { atom, body: items, value } => {
                [atom].into_iter().chain(value).for_each(&mut *visit);
                body(items, visit);
            }
            Self::Edge(edges, items) => {
                edges.iter().flatten().for_each(&mut *visit);
                body(items, visit);
            }
            Self::Heuristic { atom, body: items, bias, priority, modifier } => {
                [atom, bias, modifier].into_iter().chain(priority.as_deref()).for_each(&mut *visit);
                body(items, visit);
            }
            Self::ShowSignature(_)
            | Self::Defined(_)
            | Self::ProjectSignature(_)
            | Self::Program(..)
            | Self::IncludeFile(_)
            | Self::IncludeLibrary(_) => {}
        }
    }
}

fn body<'t>(items: &'t [BodyItem], visit: Visitor<'_, 't>) {
    for item in items {
        match item {
            BodyItem::Literal(item) => literal(item, visit),
            BodyItem::Conditional(item) => conditional(item, visit),
            BodyItem::Aggregate(_, item) => aggregate(item, visit),
        }
    }
}

fn literal<'t>(literal: &'t Literal, visit: Visitor<'_, 't>) {
    match &literal.kind {
        LiteralKind::Atom(atom) => visit(atom),
        LiteralKind::Comparison(first, guards) => {
            visit(first);
            guards.iter().for_each(|guard| visit(&guard.term));
        }
        LiteralKind::Boolean(_) => {}
    }
}

fn conditional<'t>(conditional: &'t Conditional, visit: Visitor<'_, 't>) {
    [&conditional.literal].into_iter().chain(&conditional.condition).for_each(|item| literal(item, visit));
}

fn aggregate<'t>(aggregate: &'t Aggregate, visit: Visitor<'_, 't>) {
    aggregate.guards.iter().for_each(|guard| visit(&guard.term));
    match &aggregate.elements {
        Elements::Set(set) => set.iter().for_each(|item| conditional(item, visit)),
        Elements::Tuples(_, elements) => {
            for element in elements {
                element.tuple.iter().for_each(&mut *visit);
                element.head.iter().chain(&element.condition).for_each(|item| literal(item, visit));
            }
        }
    }
}
