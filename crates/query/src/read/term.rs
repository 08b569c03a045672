//! Source terms to templates. An operation or an interval becomes a literal, and a variable takes its place.

use loopsat_ground::terms::constant;
use loopsat_program::{Signature, Symbol};
use loopsat_syntax::ast::{self, BinaryOp, Guard, Relation, TermKind, UnaryOp};
use loopsat_syntax::sasp::{Dialect, Form};
use loopsat_syntax::{Diagnostic, Span};

use super::clause::Lowering;
use crate::arithmetic::{Operation, real};
use crate::program::Literal;
use crate::store::{Cell, FREE, Term};

/// Where a term stands, which decides what its operators mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// In an atom, or beside `=` or `!=`. The meaning is clingo's.
    Data,
    /// Beside `<` and its like.
    Comparison,
    /// Beside `is`, `=:=` or `=\=`. The meaning is Prolog's, and the value is a number.
    Evaluation,
}

impl Place {
    /// That of the terms of a comparison with these links.
    pub fn of(links: &[Guard]) -> Self {
        let is_equation = links.iter().all(|of| matches!(of.relation, Relation::Equal | Relation::NotEqual));
        if is_equation { Self::Data } else { Self::Comparison }
    }
}

/// The functions that Prolog evaluates beside a comparison.
pub fn function(name: &str, arity: usize) -> Option<Operation> {
    match (name, arity) {
        ("abs", 1) => Some(Operation::Unary(UnaryOp::Absolute)),
        ("min", 2) => Some(Operation::Min),
        ("max", 2) => Some(Operation::Max),
        _ => None,
    }
}

impl Lowering<'_> {
    pub(super) fn variable(&mut self) -> Term {
        let cell = self.clause.cells.len() as u32;
        self.clause.cells.push(FREE);
        self.clause.variables.push(cell);
        Term::Cell(cell)
    }

    pub(super) fn compound(&mut self, signature: Signature, arguments: &[Term]) -> Term {
        let symbols =
            arguments.iter().map(|of| if let Term::Ground(symbol) = of { Some(*symbol) } else { None });
        if let Some(symbols) = symbols.collect::<Option<Vec<Symbol>>>() {
            return Term::Ground(self.program.symbols.function(signature, &symbols));
        }
        let cell = self.clause.cells.len() as u32;
        self.clause.cells.push(Cell::Functor(signature));
        self.clause.cells.extend(arguments.iter().copied().map(Cell::Value));
        Term::Cell(cell)
    }

    fn terms(&mut self, terms: &[ast::Term], place: Place) -> Result<Vec<Term>, Diagnostic> {
        terms.iter().map(|term| self.term(term, place)).collect()
    }

    /// A function term, perhaps under a minus, whose name is no constant to replace.
    pub(super) fn atom(&mut self, atom: &ast::Term) -> Result<(Term, Signature), Diagnostic> {
        let (inner, is_negated) = match &atom.kind {
            TermKind::Unary(_, inner) => (&**inner, true),
            _ => (atom, false),
        };
        match &inner.kind {
            TermKind::Function(name, arguments) if Form::named(name).is_none() => {
                let arguments = self.terms(arguments, Place::Data)?;
                let signature = self.program.symbols.signature(name, arguments.len(), is_negated);
                Ok((self.compound(signature, &arguments), signature))
            }
            _ => Err(Diagnostic::error("syntax error, expected an atom, found only a term").at(atom.span)),
        }
    }

    /// A side of `is`, `=:=` or `=\=`.
    pub(super) fn number(&mut self, term: &ast::Term) -> Result<Term, Diagnostic> {
        let (literals, value) = (self.clause.body.len(), self.term(term, Place::Evaluation)?);
        let is_result = self.clause.body.len() > literals;
        Ok(if is_result {
            value
        } else {
            self.compute(Operation::Number, &[value], term.span, Place::Evaluation)
        })
    }

    pub(super) fn term(&mut self, term: &ast::Term, place: Place) -> Result<Term, Diagnostic> {
        let is_prolog = place != Place::Data && self.dialect == Dialect::Prolog;
        let symbols = &mut self.program.symbols;
        let operation = match &term.kind {
            TermKind::Integer(number) => return Ok(Term::Ground(symbols.integer(*number))),
            TermKind::String(text) => return Ok(Term::Ground(symbols.string(text))),
            TermKind::Infimum => return Ok(Term::Ground(Symbol::INFIMUM)),
            TermKind::Supremum => return Ok(Term::Ground(Symbol::SUPREMUM)),
            TermKind::Variable(name) => {
                let variable = self.names.get(name).copied().unwrap_or_else(|| self.variable());
                return Ok(*self.names.entry(name.clone()).or_insert(variable));
            }
            TermKind::Anonymous => {
                let variable = self.variable();
                self.anonymous.push(variable);
                return Ok(variable);
            }
            TermKind::Pool(_) => unreachable!("pools are expanded first"),
            TermKind::Interval(bounds) => {
                let (bounds, member) =
                    ([self.term(&bounds[0], place)?, self.term(&bounds[1], place)?], self.variable());
                self.clause.body.push((Literal::Range { bounds, member }, term.span));
                return Ok(member);
            }
            TermKind::Unary(UnaryOp::Minus, inner) if self.is_structure(inner, place) => {
                return Ok(self.atom(term)?.0);
            }
            TermKind::Unary(op, _) => Operation::Unary(*op),
            TermKind::Binary(BinaryOp::Divide, _) if is_prolog => Operation::Ratio,
            TermKind::Binary(BinaryOp::Power, _) if is_prolog => Operation::Power,
            TermKind::Binary(op, _) => {
                if place == Place::Comparison && *op == BinaryOp::Divide || *op == BinaryOp::BitXor {
                    self.warn_of_dialect(term.span, "this operator has clingo's meaning, not that of s(ASP)");
                }
                Operation::Binary(*op)
            }
            TermKind::Function(..) if self.is_structure(term, place) => return Ok(self.atom(term)?.0),
            TermKind::Function(name, arguments) => match Form::named(name) {
                Some(Form::Quotient) => Operation::Quotient,
                Some(Form::Modulus) => Operation::Modulus,
                Some(Form::ShiftLeft) => Operation::ShiftLeft,
                Some(Form::ShiftRight) => Operation::ShiftRight,
                Some(form) => return self.form(form, arguments, term.span),
                None if arguments.is_empty() => {
                    let constant = constant(name, &mut self.program.symbols);
                    let value = self.constants.values.get(&constant).and_then(|value| value.ok());
                    return Ok(Term::Ground(value.unwrap_or(constant)));
                }
                None => function(name, arguments.len()).ok_or_else(|| {
                    let message = format!("`{name}/{}` is no arithmetic function", arguments.len());
                    Diagnostic::error(message).at(term.span).help("there are `abs/1`, `min/2` and `max/2`")
                })?,
            },
        };
        let operands = self.terms(term.children(), place)?;
        Ok(self.compute(operation, &operands, term.span, place))
    }

    /// Whether it is a function term with arguments that stands for itself.
    fn is_structure(&self, term: &ast::Term, place: Place) -> bool {
        let TermKind::Function(name, arguments) = &term.kind else { return false };
        let is_evaluated = match place {
            Place::Data => false,
            Place::Comparison => self.dialect == Dialect::Prolog && function(name, arguments.len()).is_some(),
            Place::Evaluation => true,
        };
        !arguments.is_empty() && Form::named(name).is_none() && !is_evaluated
    }

    /// A list or a real number.
    fn form(&mut self, form: Form, arguments: &[ast::Term], span: Span) -> Result<Term, Diagnostic> {
        if let (Form::Real, [ast::Term { kind: TermKind::String(text), .. }]) = (form, arguments) {
            let number = text.parse().ok().and_then(|number| real(number, &mut self.program.symbols));
            return number
                .map(Term::Ground)
                .ok_or_else(|| Diagnostic::error("this number is too large").at(span));
        }
        let mut elements = self.terms(arguments, Place::Data)?;
        let signature = self.program.symbols.signature(form.name(), elements.len().min(2), false);
        let tail = elements.pop().unwrap_or_else(|| self.compound(signature, &[]));
        Ok(elements.into_iter().rfold(tail, |tail, element| self.compound(signature, &[element, tail])))
    }

    fn compute(&mut self, operation: Operation, operands: &[Term], span: Span, place: Place) -> Term {
        let operands = [operands[0], operands[operands.len() - 1]];
        if let [Term::Ground(left), Term::Ground(right)] = operands
            && let Ok(value) = operation.value([left, right], span, &mut self.program.symbols)
        {
            return Term::Ground(value);
        }
        let (result, is_invertible) = (self.variable(), place == Place::Data);
        self.clause.body.push((Literal::Compute { operation, operands, result, is_invertible }, span));
        result
    }
}
