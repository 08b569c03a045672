//! The statements that a grounding for a tableau refuses or skips.

use loopsat_syntax::ast::{BodyItem, Head, LiteralKind, Sign, Statement, StatementKind};
use loopsat_syntax::{Diagnostic, Span, Topic};

use super::state::Lowering;
use crate::error::no_tableau_rule;

/// Where the first `not not` stands, outside braces and conditions.
fn double_negation(head: &Head, body: &[BodyItem]) -> Option<Span> {
    let disjuncts = if let Head::Disjunction(disjuncts) = head { &disjuncts[..] } else { &[] };
    let signed = |literal: &loopsat_syntax::ast::Literal| {
        matches!(literal.kind, LiteralKind::Atom(_)).then_some((literal.sign, literal.span))
    };
    let items = body.iter().filter_map(|item| match item {
        BodyItem::Literal(literal) => signed(literal),
        BodyItem::Conditional(conditional) => signed(&conditional.literal),
        BodyItem::Aggregate(sign, aggregate) => Some((*sign, aggregate.span)),
        BodyItem::Theory(sign, atom) => Some((*sign, atom.span)),
    });
    let mut all = disjuncts.iter().filter_map(|disjunct| signed(&disjunct.literal)).chain(items);
    all.find(|&(sign, _)| sign == Sign::DoubleNegative).map(|(_, span)| span)
}

impl Lowering<'_> {
    /// Whether the statement is to be lowered.
    pub(super) fn suits_tableau(&mut self, statement: &Statement) -> Result<bool, Diagnostic> {
        let (construct, span) = match &statement.kind {
            StatementKind::Rule(head, body) => match double_negation(head, body) {
                Some(span) => ("`not not`", span),
                None => return Ok(true),
            },
            StatementKind::Minimize(_) => ("an objective", statement.span),
            StatementKind::Edge(..) => ("`#edge`", statement.span),
            StatementKind::External { .. } => ("`#external`", statement.span),
            StatementKind::ShowTerm(..) => {
                let message = "a tableau has only atoms, so its models show all of those and not this term";
                self.warnings.add(Topic::Other, statement.span, message);
                self.rules.directives.has_skipped_show = true;
                return Ok(false);
            }
            _ => return Ok(true),
        };
        Err(no_tableau_rule(construct).at(span))
    }
}
