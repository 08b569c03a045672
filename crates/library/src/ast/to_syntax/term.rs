//! Terms and atoms.

use loopsat_syntax::Span;
use loopsat_syntax::ast::{Term, TermKind, UnaryOp};
use loopsat_syntax::stack::deeper;

use super::{Checked, Checker};
use crate::ast::kind::Kind;
use crate::ast::node::Value;
use crate::ast::occurrence::Occurrence;
use crate::control::symbol::{self, Symbol};

fn negated(term: Term, span: Span) -> Term {
    Term { kind: TermKind::Unary(UnaryOp::Minus, Box::new(term)), span }
}

/// The term that `symbol` is written as. As in clingo, the constants in it are subject to `#const`.
fn written(symbol: &Symbol, span: Span) -> Term {
    let kind = match symbol.value() {
        symbol::Value::Infimum => TermKind::Infimum,
        symbol::Value::Supremum => TermKind::Supremum,
        symbol::Value::Integer(number) => TermKind::Integer(number),
        symbol::Value::String(text) => TermKind::String(text.into()),
        symbol::Value::Verbatim(text) => TermKind::Function(text.into(), Box::new([])),
        symbol::Value::Function { name, arguments, .. } => {
            TermKind::Function(name.into(), deeper(|| arguments.iter().map(|of| written(of, span)).collect()))
        }
    };
    if symbol.is_negated() { negated(Term { kind, span }, span) } else { Term { kind, span } }
}

impl Checker<'_> {
    pub(super) fn term(&self, at: Occurrence) -> Checked<Term> {
        deeper(|| {
            let span = self.span(at);
            let operands = || Ok(Box::new([self.term(at.child("left"))?, self.term(at.child("right"))?]));
            let kind = match at.kind() {
                Kind::Variable if at.text("name") == "_" => TermKind::Anonymous,
                Kind::Variable => TermKind::Variable(at.text("name").into()),
                Kind::SymbolicTerm => {
                    let Value::Symbol(symbol) = at.value("symbol") else { unreachable!("it is a symbol") };
                    return Ok(written(symbol, span));
                }
                Kind::UnaryOperation => {
                    match (self.case(at, "operator_type")?, self.term(at.child("argument"))?) {
                        (UnaryOp::Minus, Term { kind: TermKind::Integer(number @ 0..), .. }) => {
                            TermKind::Integer(-number)
                        }
                        (op, operand) => TermKind::Unary(op, Box::new(operand)),
                    }
                }
                Kind::BinaryOperation => TermKind::Binary(self.case(at, "operator_type")?, operands()?),
                Kind::Interval => TermKind::Interval(operands()?),
                Kind::Pool => TermKind::Pool(self.terms(at, "arguments")?.into()),
                Kind::Function => {
                    match (at.text("name"), at.flag("external"), self.terms(at, "arguments")?) {
                        ("", true, _) => {
                            return Err(self.invalid(at, "an external function must have a name"));
                        }
                        (name, true, arguments) => TermKind::Call(name.into(), arguments.into()),
                        (name, false, arguments) => TermKind::Function(name.into(), arguments.into()),
                    }
                }
                _ => return Err(self.unexpected(at, "term")),
            };
            Ok(Term { kind, span })
        })
    }

    pub(super) fn terms(&self, at: Occurrence, name: &str) -> Checked<Vec<Term>> {
        self.all(at, name, Self::term)
    }

    pub(super) fn atom(&self, at: Occurrence) -> Checked<Term> {
        self.require(at, Kind::SymbolicAtom)?;
        self.atom_term(at.child("symbol"))
    }

    /// A term that stands as an atom, in the form that the grounder expects: a named function term under at most one
    /// negation, or a pool of such terms.
    pub(super) fn atom_term(&self, at: Occurrence) -> Checked<Term> {
        let span = self.span(at);
        let (mut atoms, mut pending) = (Vec::new(), vec![(self.term(at)?, false)]);
        while let Some((mut term, is_negated)) = pending.pop() {
            match term.take_kind() {
                TermKind::Unary(UnaryOp::Minus, inner) => pending.push((*inner, !is_negated)),
                TermKind::Pool(terms) => {
                    pending.extend(terms.into_iter().rev().map(|term| (term, is_negated)))
                }
                // The grounder's own predicates have such names.
                TermKind::Function(name, _) if name.starts_with('#') => {
                    return Err(self.invalid(at, "the name of an atom cannot start with `#`"));
                }
                TermKind::Function(name, arguments) if !name.is_empty() => {
                    term.kind = TermKind::Function(name, arguments);
                    atoms.push(if is_negated { negated(term, span) } else { term });
                }
                _ => return Err(self.invalid(at, "atom expected")),
            }
        }
        Ok(if atoms.len() == 1 {
            atoms.swap_remove(0)
        } else {
            Term { kind: TermKind::Pool(atoms.into()), span }
        })
    }
}
