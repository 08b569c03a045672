//! Lowers literals without pools to goals.

use loopsat_syntax::ast::{self, LiteralKind, Relation, Sign, TermKind};

use super::projection::Projection;
use super::scope::Scope;
use super::state::Lowering;
use crate::rule::{AtomTerm, Goal};
use crate::term::Term;

impl Lowering<'_> {
    /// Splits an atom into its predicate and its arguments, and lowers each argument with `argument`.
    pub(super) fn split_atom(
        &mut self,
        atom: &ast::Term,
        mut argument: impl FnMut(&mut Self, &ast::Term) -> Term,
    ) -> AtomTerm {
        let (function, negated) = match &atom.kind {
            TermKind::Unary(_, function) => (&**function, true),
            _ => (atom, false),
        };
        let TermKind::Function(name, arguments) = &function.kind else {
            unreachable!("the parser lets only function terms be atoms");
        };
        let predicate = self.symbols.signature(name, arguments.len(), negated);
        AtomTerm { predicate, arguments: arguments.iter().map(|term| argument(self, term)).collect() }
    }

    pub(super) fn head_atom(&mut self, atom: &ast::Term, scope: &mut Scope) -> AtomTerm {
        let atom = self.split_atom(atom, |this, term| this.term(term, scope));
        self.predicates.defined.insert(atom.predicate);
        atom
    }

    pub(super) fn push_atom(&self, sign: Sign, mut atom: AtomTerm, scope: &mut Scope) {
        if sign == Sign::Positive {
            atom.arguments.iter_mut().for_each(|argument| scope.make_matchable(argument, self.symbols));
        }
        scope.goals.push(Goal::Atom(sign, atom));
    }

    /// Adds the goals of a literal. The goal of an atom comes last.
    ///
    /// Under `not`, `_` means "for no value", which takes an auxiliary predicate. With `project` a positive atom
    /// gets one too, so that the rest of the body is not instantiated once for each value of `_`.
    pub(super) fn literal(&mut self, literal: &ast::Literal, project: bool, scope: &mut Scope) {
        match &literal.kind {
            LiteralKind::Boolean(truth) if *truth == (literal.sign != Sign::Negative) => {}
            LiteralKind::Boolean(_) => scope.goals.push(Goal::FALSE),
            LiteralKind::Comparison(first, links) => match (literal.sign, &links[..]) {
                (Sign::Negative, [link]) => self.chain(
                    first,
                    &[ast::Guard { relation: link.relation.negated(), term: link.term.clone() }],
                    scope,
                ),
                (Sign::Negative, _) => {
                    let terms = [first].into_iter().chain(links.iter().map(|link| &link.term));
                    let terms = terms.map(|term| self.term(term, scope)).collect();
                    scope
                        .goals
                        .push(Goal::BrokenChain(links.iter().map(|link| link.relation).collect(), terms));
                }
                _ => self.chain(first, links, scope),
            },
            LiteralKind::Atom(atom) => {
                let function = if let TermKind::Unary(_, function) = &atom.kind { function } else { atom };
                let lowered = if (project || literal.sign != Sign::Positive)
                    && let Some(projection) = Projection::of(function)
                {
                    self.project_anonymous(atom, projection, scope)
                } else {
                    let lowered = self.split_atom(atom, |this, term| this.term(term, scope));
                    self.used.entry(lowered.predicate).or_insert(atom.span);
                    lowered
                };
                self.push_atom(literal.sign, lowered, scope);
            }
        }
    }

    fn chain(&mut self, first: &ast::Term, links: &[ast::Guard], scope: &mut Scope) {
        // The common `X = 1..n` needs no second variable.
        if let (TermKind::Variable(name), [ast::Guard { relation: Relation::Equal, term }]) =
            (&first.kind, links)
            && let TermKind::Interval(ends) = &term.kind
        {
            let slot = scope.named(name, first.span);
            let ends = ends.each_ref().map(|end| self.term(end, scope));
            return scope.goals.push(Goal::Range(slot, ends, term.span));
        }
        let mut left = self.term(first, scope);
        for link in links {
            let right = self.term(&link.term, scope);
            scope.add_comparison(
                link.relation,
                [std::mem::replace(&mut left, right.clone()), right],
                self.symbols,
            );
        }
    }
}
