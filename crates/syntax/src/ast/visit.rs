//! Finding the terms of a statement.

use super::{
    Aggregate, BodyItem, Conditional, Elements, Head, Literal, LiteralKind, StatementKind, Term, TermKind,
    TheoryAtom,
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

    /// The first theory atom in this statement.
    pub fn first_theory_atom(&self) -> Option<&TheoryAtom> {
        fn among(items: &[BodyItem]) -> Option<&TheoryAtom> {
            items
                .iter()
                .find_map(|item| if let BodyItem::Theory(_, atom) = item { Some(&**atom) } else { None })
        }
        match self {
            Self::Rule(Head::Theory(atom), _) => Some(atom),
            Self::Minimize(costs) => costs.iter().find_map(|cost| among(&cost.body)),
            Self::Rule(_, body)
            | Self::ShowTerm(_, body)
            | Self::ProjectAtom(_, body)
            | Self::Edge(_, body)
            | Self::External { body, .. }
            | Self::Heuristic { body, .. } => among(body),
            _ => None,
        }
    }

    /// Visits each outermost term of the statement. An atom counts as a term, and so does each leaf of a theory term.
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
            Self::Rule(Head::Theory(head), items) => {
                theory_atom(head, visit);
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
            | Self::IncludeLibrary(_)
            | Self::Theory(_)
            | Self::Script(_) => {}
        }
    }
}

fn body<'t>(items: &'t [BodyItem], visit: Visitor<'_, 't>) {
    for item in items {
        match item {
            BodyItem::Literal(item) => literal(item, visit),
            BodyItem::Conditional(item) => conditional(item, visit),
            BodyItem::Aggregate(_, item) => aggregate(item, visit),
            BodyItem::Theory(_, item) => theory_atom(item, visit),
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

fn theory_atom<'t>(atom: &'t TheoryAtom, visit: Visitor<'_, 't>) {
    visit(&atom.name);
    for element in &atom.elements {
        element.terms.iter().flat_map(|term| term.leaves()).for_each(&mut *visit);
        element.condition.iter().for_each(|item| literal(item, visit));
    }
    atom.guard.iter().flat_map(|guard| guard.term.leaves()).for_each(visit);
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
