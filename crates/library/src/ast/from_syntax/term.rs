//! Terms and atoms.

use std::ops::Range;

use loopsat_syntax::ast::{Term, TermKind, UnaryOp};
use loopsat_syntax::stack::deeper;

use super::{Converter, all, unlocated};
use crate::ast::codes::Coded;
use crate::ast::kind::Kind;
use crate::ast::node::{Node, Value};
use crate::control::symbol::Symbol;

impl Converter<'_> {
    pub(super) fn symbolic(&self, range: Range<usize>, symbol: impl Into<Symbol>) -> Node {
        self.node(Kind::SymbolicTerm, range, [Value::Symbol(symbol.into())])
    }

    pub(super) fn negative(&self, range: Range<usize>, argument: Node) -> Node {
        self.node(Kind::UnaryOperation, range, [UnaryOp::Minus.code(), argument.into()])
    }

    pub(super) fn term(&self, term: &Term) -> Node {
        self.term_in(term, false)
    }

    pub(super) fn terms(&self, terms: &[Term]) -> Value {
        all(terms, |term| self.term(term))
    }

    /// The location of a tuple includes its parentheses only in the value of a `#const`.
    pub(super) fn term_in(&self, term: &Term, is_definition: bool) -> Node {
        let range = self.0.range(term.span);
        let text = self.0.text(range.clone());
        let inner = |term: &Term| deeper(|| self.term_in(term, is_definition));
        let function = |range, name: &str, arguments, is_external: bool| {
            self.node(Kind::Function, range, [name.into(), all(arguments, inner), is_external.into()])
        };
        match &term.kind {
            // The parser takes `-1` as one number. Only the least integer has no positive counterpart.
            TermKind::Integer(number) if text.starts_with('-') && *number != i64::MIN => {
                self.negative(range.clone(), self.symbolic(self.0.after(range.start + 1), -number))
            }
            TermKind::Integer(number) => self.symbolic(range, *number),
            TermKind::String(text) => self.symbolic(range, Symbol::string(text)),
            TermKind::Infimum => self.symbolic(range, Symbol::INFIMUM),
            TermKind::Supremum => self.symbolic(range, Symbol::SUPREMUM),
            TermKind::Variable(_) | TermKind::Anonymous => self.node(Kind::Variable, range, [text.into()]),
            TermKind::Function(name, _) if !text.ends_with(')') => {
                self.symbolic(range, Symbol::constant(name))
            }
            TermKind::Function(name, arguments) if name.is_empty() && !is_definition => {
                function(self.tuple_range(range.start + 1, arguments), name, arguments, false)
            }
            TermKind::Function(name, arguments) => function(range, name, arguments, false),
            TermKind::Call(name, arguments) => function(range, name, arguments, true),
            TermKind::Unary(op, operand) => {
                self.node(Kind::UnaryOperation, range, [op.code(), inner(operand).into()])
            }
            TermKind::Binary(op, operands) => {
                let [left, right] = operands.each_ref().map(|operand| inner(operand).into());
                self.node(Kind::BinaryOperation, range, [op.code(), left, right])
            }
            TermKind::Interval(ends) => {
                self.node(Kind::Interval, range, ends.each_ref().map(|end| inner(end).into()))
            }
            TermKind::Pool(alternatives) if text.starts_with('(') => self.pool_of_tuples(term, alternatives),
            TermKind::Pool(alternatives) => self.node(Kind::Pool, range, [all(alternatives, inner)]),
        }
    }

    /// The range of the tuple that follows the `(` or `;` that ends at `from`, with its final comma if it has one.
    fn tuple_range(&self, from: usize, elements: &[Term]) -> Range<usize> {
        let end = elements.last().map_or(from, |last| self.0.with_parentheses(last.span).end);
        let end = self.0.follows(end, ",").map_or(end, |comma| comma.end);
        self.0.after(from).start.min(end)..end
    }

    /// `(1,2; 3)`. The parser gives each tuple in it the span of the whole pool.
    fn pool_of_tuples(&self, pool: &Term, alternatives: &[Term]) -> Node {
        let whole = self.0.range(pool.span);
        let mut from = whole.start + 1;
        let alternative = |term: &Term| {
            let (range, node) = match &term.kind {
                TermKind::Function(_, elements) if term.span == pool.span => {
                    let range = self.tuple_range(from, elements);
                    let values = ["".into(), self.terms(elements), false.into()];
                    (range.clone(), self.node(Kind::Function, range, values))
                }
                _ => (self.0.with_parentheses(term.span), self.term(term)),
            };
            from = self.0.after(range.end).end;
            node
        };
        self.node(Kind::Pool, whole, [deeper(|| all(alternatives, alternative))])
    }

    pub(super) fn atom(&self, atom: &Term) -> Node {
        unlocated(Kind::SymbolicAtom, [self.atom_term(atom, self.0.range(atom.span)).into()])
    }

    /// The term of an atom. It is a `Function` even without arguments, and all of it has the location of the atom.
    pub(super) fn atom_term(&self, atom: &Term, range: Range<usize>) -> Node {
        let inner = |atom: &Term| deeper(|| self.atom_term(atom, range.clone()));
        match &atom.kind {
            TermKind::Function(name, arguments) => {
                self.node(Kind::Function, range, [(&**name).into(), self.terms(arguments), false.into()])
            }
            TermKind::Unary(_, atom) => self.negative(range.clone(), inner(atom)),
            _ => self.node(Kind::Pool, range.clone(), [all(atom.children(), inner)]),
        }
    }
}
