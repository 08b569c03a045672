//! The occurrences of variables in pieces of the syntax tree.

use loopsat_syntax::Span;
use loopsat_syntax::ast::{
    Aggregate, BodyItem, Conditional, Elements, Head, Literal, LiteralKind, StatementKind, Term, TermKind,
    TheoryAtom, TheoryElement, TheoryTerm,
};
use loopsat_syntax::stack::deeper;

/// Names and places, in the order of the text. An anonymous variable is named `_`.
#[derive(Default)]
pub struct Variables<'a>(pub Vec<(&'a str, Span)>);

impl<'a> Variables<'a> {
    /// The variables that `collect` adds.
    pub fn of(collect: impl FnOnce(&mut Self)) -> Vec<(&'a str, Span)> {
        let mut variables = Self::default();
        collect(&mut variables);
        variables.0
    }

    /// Adds the variables of a term.
    pub fn term(&mut self, term: &'a Term) {
        match &term.kind {
            TermKind::Variable(name) => self.0.push((name, term.span)),
            TermKind::Anonymous => self.0.push(("_", term.span)),
            _ if term.children().is_empty() => {}
            _ => deeper(|| term.children().iter().for_each(|child| self.term(child))),
        }
    }

    /// Adds the variables of a literal.
    pub fn literal(&mut self, literal: &'a Literal) {
        match &literal.kind {
            LiteralKind::Atom(atom) => self.term(atom),
            LiteralKind::Comparison(first, links) => {
                self.term(first);
                links.iter().for_each(|link| self.term(&link.term));
            }
            LiteralKind::Boolean(_) => {}
        }
    }

    /// Adds the variables of a literal and its condition.
    pub fn conditional(&mut self, conditional: &'a Conditional) {
        [&conditional.literal]
            .into_iter()
            .chain(&conditional.condition)
            .for_each(|literal| self.literal(literal));
    }

    /// Adds the variables between the braces of an aggregate.
    pub fn elements(&mut self, elements: &'a Elements) {
        match elements {
            Elements::Set(set) => set.iter().for_each(|conditional| self.conditional(conditional)),
            Elements::Tuples(_, elements) => {
                for element in elements {
                    element.tuple.iter().for_each(|term| self.term(term));
                    element.head.iter().chain(&element.condition).for_each(|literal| self.literal(literal));
                }
            }
        }
    }

    fn aggregate(&mut self, aggregate: &'a Aggregate) {
        aggregate.guards.iter().for_each(|guard| self.term(&guard.term));
        self.elements(&aggregate.elements);
    }

    /// Adds the variables of a theory term.
    pub fn theory_term(&mut self, term: &'a TheoryTerm) {
        term.leaves().for_each(|leaf| self.term(leaf));
    }

    /// Adds the variables of an element of a theory atom.
    pub fn theory_element(&mut self, element: &'a TheoryElement) {
        element.terms.iter().for_each(|term| self.theory_term(term));
        element.condition.iter().for_each(|literal| self.literal(literal));
    }

    fn theory_atom(&mut self, atom: &'a TheoryAtom) {
        self.term(&atom.name);
        atom.elements.iter().for_each(|element| self.theory_element(element));
        atom.guard.iter().for_each(|guard| self.theory_term(&guard.term));
    }

    /// Adds the variables of a statement.
    pub fn statement(&mut self, statement: &'a StatementKind) {
        let terms: Vec<&Term> = match statement {
            StatementKind::Rule(head, body) => return self.rule(head, body),
            StatementKind::Minimize(costs) => costs
                .iter()
                .flat_map(|cost| [&cost.weight].into_iter().chain(&cost.priority).chain(&cost.tuple))
                .collect(),
            StatementKind::ShowTerm(term, _) | StatementKind::ProjectAtom(term, _) => vec![term],
            StatementKind::External { atom, value, .. } => [atom].into_iter().chain(value).collect(),
            StatementKind::Edge(edges, _) => edges.iter().flatten().collect(),
            StatementKind::Heuristic { atom, bias, priority, modifier, .. } => {
                [atom, bias, modifier].into_iter().chain(priority.as_deref()).collect()
            }
            _ => Vec::new(),
        };
        terms.into_iter().for_each(|term| self.term(term));
        body_items(statement).into_iter().for_each(|item| self.body_item(item));
    }

    /// Adds the variables of a rule.
    pub fn rule(&mut self, head: &'a Head, body: &'a [BodyItem]) {
        match head {
            Head::Disjunction(disjuncts) => disjuncts.iter().for_each(|disjunct| self.conditional(disjunct)),
            Head::Aggregate(aggregate) => self.aggregate(aggregate),
            Head::Theory(atom) => self.theory_atom(atom),
        }
        body.iter().for_each(|item| self.body_item(item));
    }

    fn body_item(&mut self, item: &'a BodyItem) {
        match item {
            BodyItem::Literal(literal) => self.literal(literal),
            BodyItem::Conditional(conditional) => self.conditional(conditional),
            BodyItem::Aggregate(_, aggregate) => self.aggregate(aggregate),
            BodyItem::Theory(_, atom) => self.theory_atom(atom),
        }
    }
}

/// The items of the statement's body, or of all its bodies.
pub fn body_items(statement: &StatementKind) -> Vec<&BodyItem> {
    match statement {
        StatementKind::Minimize(costs) => costs.iter().flat_map(|cost| &cost.body).collect(),
        StatementKind::Rule(_, body)
        | StatementKind::ShowTerm(_, body)
        | StatementKind::ProjectAtom(_, body)
        | StatementKind::Edge(_, body)
        | StatementKind::External { body, .. }
        | StatementKind::Heuristic { body, .. } => body.iter().collect(),
        _ => Vec::new(),
    }
}
