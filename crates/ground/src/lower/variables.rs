//! The occurrences of variables in pieces of the syntax tree.

use loopsat_syntax::Span;
use loopsat_syntax::ast::{
    Aggregate, BodyItem, Conditional, Elements, Head, Literal, LiteralKind, Term, TermKind,
};

/// Names and places, in the order of the text. An anonymous variable is named `_`.
#[derive(Default)]
pub struct Variables<'a>(pub Vec<(&'a str, Span)>);

impl<'a> Variables<'a> {
    /// Those that `collect` passes over.
    pub fn of(collect: impl FnOnce(&mut Self)) -> Vec<(&'a str, Span)> {
        let mut variables = Self::default();
        collect(&mut variables);
        variables.0
    }

    /// Adds those of a term.
    pub fn term(&mut self, term: &'a Term) {
        match &term.kind {
            TermKind::Variable(name) => self.0.push((name, term.span)),
            TermKind::Anonymous => self.0.push(("_", term.span)),
            _ => term.children().iter().for_each(|child| self.term(child)),
        }
    }

    /// Adds those of a literal.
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

    /// Adds those of a literal and its condition.
    pub fn conditional(&mut self, conditional: &'a Conditional) {
        [&conditional.literal]
            .into_iter()
            .chain(&conditional.condition)
            .for_each(|literal| self.literal(literal));
    }

    /// Adds those between the braces of an aggregate.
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

    /// Adds all those of a rule.
    pub fn rule(&mut self, head: &'a Head, body: &'a [BodyItem]) {
        match head {
            Head::Disjunction(disjuncts) => disjuncts.iter().for_each(|disjunct| self.conditional(disjunct)),
            Head::Aggregate(aggregate) => self.aggregate(aggregate),
        }
        body.iter().for_each(|item| match item {
            BodyItem::Literal(literal) => self.literal(literal),
            BodyItem::Conditional(conditional) => self.conditional(conditional),
            BodyItem::Aggregate(_, aggregate) => self.aggregate(aggregate),
        });
    }
}
