//! From a source term without pools to a [`Term`] of bounded depth.
//!
//! An interval or a call becomes a new variable, with a goal that enumerates its values. A subterm that reaches
//! [`MAX_DEPTH`] also becomes a new variable, with an equation. So this is the last pass that sees deep terms, and all
//! later passes may recurse without checking the stack.

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::ast::{self, TermKind, UnaryOp};
use loopsat_syntax::stack::deeper;

use super::scope::Scope;
use crate::constants::{Substitution, constant};
use crate::rule::{Call, Goal};
use crate::term::{MAX_DEPTH, Term};

pub struct TermLowering<'a> {
    pub substitution: Substitution<'a>,
    pub symbols: &'a mut Symbols,
    pub scope: &'a mut Scope,
}

/// Whether lowering may split the term because of its depth.
pub fn is_deep(term: &ast::Term) -> bool {
    fn reaches(term: &ast::Term, depth: usize) -> bool {
        depth == 0 || term.children().iter().any(|child| reaches(child, depth - 1))
    }
    reaches(term, MAX_DEPTH)
}

impl TermLowering<'_> {
    pub fn term(&mut self, term: &ast::Term) -> Term {
        self.subterm(term, &mut 0)
    }

    /// Lowers `term`, and raises `parent_depth` to one more than the depth of the result.
    fn subterm(&mut self, term: &ast::Term, parent_depth: &mut usize) -> Term {
        let mut depth = 0;
        let lowered = match term.children() {
            [] => self.node(term, &mut depth),
            _ => deeper(|| self.node(term, &mut depth)),
        };
        self.scope.limit_depth(lowered, depth, parent_depth, self.symbols)
    }

    fn node(&mut self, term: &ast::Term, depth: &mut usize) -> Term {
        let lowered = match &term.kind {
            TermKind::Integer(number) => return Term::Constant(self.symbols.integer(*number)),
            TermKind::String(text) => return Term::Constant(self.symbols.string(text)),
            TermKind::Infimum => return Term::Constant(Symbol::INFIMUM),
            TermKind::Supremum => return Term::Constant(Symbol::SUPREMUM),
            TermKind::Variable(name) => return Term::Variable(self.scope.named(name, term.span)),
            TermKind::Anonymous => return Term::Variable(self.scope.anonymous(term.span)),
            TermKind::Interval(ends) => {
                let ends = ends.each_ref().map(|end| self.term(end));
                let slot = self.scope.fresh();
                self.scope.goals.push(Goal::Range(slot, ends, term.span));
                return Term::Variable(slot);
            }
            TermKind::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.term(argument)).collect();
                let slot = self.scope.fresh();
                self.scope
                    .goals
                    .push(Goal::Call(slot, Call { name: name.clone(), arguments, span: term.span }));
                return Term::Variable(slot);
            }
            TermKind::Function(name, arguments) if arguments.is_empty() => {
                let constant = constant(name, self.symbols);
                let value = self.substitution.value(constant).unwrap_or(Ok(constant));
                return value.map_or_else(Term::Faulty, Term::Constant);
            }
            TermKind::Function(name, arguments) => {
                let signature = self.symbols.signature(name, arguments.len(), false);
                Term::Function(
                    signature,
                    arguments.iter().map(|argument| self.subterm(argument, depth)).collect(),
                )
            }
            TermKind::Unary(op, operand) => match (op, self.subterm(operand, depth)) {
                (UnaryOp::Minus, Term::Function(signature, arguments)) => {
                    Term::Function(self.symbols.complement(signature), arguments)
                }
                (_, operand) => Term::Unary(*op, Box::new(operand), term.span),
            },
            TermKind::Binary(op, operands) => {
                let operands = operands.each_ref().map(|operand| self.subterm(operand, depth));
                Term::Binary(*op, Box::new(operands), term.span)
            }
            TermKind::Pool(_) => unreachable!("pools are removed before terms are lowered"),
        };
        lowered.folded(self.symbols)
    }
}
