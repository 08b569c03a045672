//! Lowers source terms to templates. An operation or an interval becomes a literal, and a new variable takes its place.

use loopsat_ground::terms::constant;
use loopsat_program::{Signature, Symbol};
use loopsat_syntax::ast::{self, BinaryOp, Guard, Relation, TermKind, UnaryOp};
use loopsat_syntax::sasp::{Dialect, Form, conjuncts};
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Diagnostic, Span, Topic};

use super::built_in::BuiltIn;
use super::clause::Lowering;
use crate::arithmetic::{Operation, function, real};
use crate::program::Literal;
use crate::store::{Cell, FREE, Term};

/// Where a term stands, which decides what its operators mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// In an atom, or beside `=` or `!=`. The meaning is clingo's, unless the operator makes pairs.
    Data,
    /// Inside an operation or an interval in a `Data` place. The meaning is clingo's.
    Operand,
    /// Beside `<` and its like.
    Comparison,
    /// Beside `is`, `=:=` or `=\=`. The meaning is Prolog's, and the value is a number.
    Evaluation,
    /// Like `Evaluation`, but inside a goal that is passed as a term. The operation stays a term until the goal is
    /// called.
    Quotation,
}

impl Place {
    /// The place of the terms of a comparison with these links.
    pub fn of(links: &[Guard]) -> Self {
        let is_equation = links.iter().all(|of| matches!(of.relation, Relation::Equal | Relation::NotEqual));
        if is_equation { Self::Data } else { Self::Comparison }
    }
}

/// For a goal that is passed as a term, such as `X is Y+1`, tells which of its sides are evaluated when it is called.
pub fn evaluated_sides(name: &str, arity: usize) -> Option<[bool; 2]> {
    let built_in = if arity == 2 { BuiltIn::named(name, arity, Dialect::Goals) } else { None };
    match (Form::named(name), built_in) {
        (Some(Form::Is), _) | (_, Some(BuiltIn::Evaluation(Form::Is))) => Some([false, true]),
        (_, Some(BuiltIn::Relation(Relation::Equal | Relation::NotEqual))) => None,
        (Some(Form::Same | Form::Different), _)
        | (_, Some(BuiltIn::Evaluation(_) | BuiltIn::Relation(_))) => Some([true; 2]),
        _ => None,
    }
}

/// The constants and functions of Prolog's arithmetic that are not supported. They are errors, so that they are not
/// mistaken for plain terms.
const CONSTANTS: [&str; 8] = ["pi", "e", "inf", "nan", "epsilon", "max_integer", "min_integer", "random"];
const FUNCTIONS: &str = "acos asin atan atan2 ceiling cos div exp float floor gcd integer log round sign sin sqrt tan truncate xor";

fn no_function(name: &str, arity: usize, span: Span) -> Diagnostic {
    let help = "there are the operators, `abs/1`, `min/2` and `max/2`";
    Diagnostic::error(format!("`{name}/{arity}` is no arithmetic function")).at(span).help(help)
}

impl Lowering<'_> {
    pub(super) fn variable(&mut self) -> Term {
        let cell = self.clause.cells.len() as u32;
        self.clause.cells.push(FREE);
        self.clause.variables.push(cell);
        Term::Cell(cell)
    }

    /// A tuple of the variables so far.
    pub(super) fn all_variables(&mut self) -> Term {
        let variables = Vec::from_iter(self.clause.variables.iter().map(|&cell| Term::Cell(cell)));
        self.named("", &variables)
    }

    fn named(&mut self, name: &str, arguments: &[Term]) -> Term {
        let signature = self.program.symbols.signature(name, arguments.len(), false);
        self.compound(signature, arguments)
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

    /// Lowers a function term that may be classically negated. Its name is never replaced by a constant's value.
    pub(super) fn atom(&mut self, atom: &ast::Term) -> Result<(Term, Signature), Diagnostic> {
        let (inner, is_negated) = match &atom.kind {
            TermKind::Unary(_, inner) => (&**inner, true),
            _ => (atom, false),
        };
        match &inner.kind {
            TermKind::Function(name, arguments) if Form::named(name).is_none() => {
                let arguments = match evaluated_sides(name, arguments.len()) {
                    Some(sides) if self.usage.built_in(name, 2, Dialect::Goals).is_some() => {
                        let place = |side: usize| if sides[side] { Place::Quotation } else { Place::Data };
                        vec![self.term(&arguments[0], place(0))?, self.term(&arguments[1], place(1))?]
                    }
                    _ => self.terms(arguments, Place::Data)?,
                };
                let signature = self.program.symbols.signature(name, arguments.len(), is_negated);
                Ok((self.compound(signature, &arguments), signature))
            }
            _ => Err(Diagnostic::error("syntax error, expected an atom, found only a term").at(atom.span)),
        }
    }

    /// An argument of a built-in predicate.
    pub(super) fn argument(&mut self, term: &ast::Term) -> Result<Term, Diagnostic> {
        self.is_in_argument = true;
        let term = self.term(term, Place::Data);
        self.is_in_argument = false;
        term
    }

    /// A side of `is`, `=:=` or `=\=`.
    pub(super) fn number(&mut self, term: &ast::Term) -> Result<Term, Diagnostic> {
        self.program.evaluates_terms = true;
        let (literals, value) = (self.clause.body.len(), self.term(term, Place::Evaluation)?);
        let is_result = self.clause.body.len() > literals;
        Ok(if is_result {
            value
        } else {
            self.compute(Operation::Number, &[value], term.span, Place::Evaluation)
        })
    }

    pub(super) fn term(&mut self, term: &ast::Term, place: Place) -> Result<Term, Diagnostic> {
        deeper(|| self.term_by_kind(term, place))
    }

    fn term_by_kind(&mut self, term: &ast::Term, place: Place) -> Result<Term, Diagnostic> {
        let is_prolog = match place {
            Place::Data | Place::Operand => false,
            Place::Comparison => self.setting.dialect == Dialect::Prolog,
            Place::Evaluation | Place::Quotation => true,
        };
        let inner = if place == Place::Data { Place::Operand } else { place };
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
            TermKind::Call(..) => return Err(loopsat_syntax::unsupported_call(term.span)),
            TermKind::Pool(_) => unreachable!("pools are expanded first"),
            TermKind::Interval(bounds) => {
                let (bounds, member) =
                    ([self.term(&bounds[0], inner)?, self.term(&bounds[1], inner)?], self.variable());
                self.clause.body.push((Literal::Range { bounds, member }, term.span));
                return Ok(member);
            }
            TermKind::Unary(UnaryOp::Minus, pair)
                if is_prolog && let Some(operands @ [_, _]) = conjuncts(pair) =>
            {
                return self.operation(Operation::Binary(BinaryOp::Subtract), operands, term.span, place);
            }
            TermKind::Binary(op, operands)
                if place == Place::Data
                    && let Some(name) = self.pair(*op, operands, term.span) =>
            {
                let operands = self.terms(&operands[..], place)?;
                return Ok(self.named(name, &operands));
            }
            TermKind::Function(name, arguments)
                if is_prolog && FUNCTIONS.split(' ').any(|of| *of == **name) && !arguments.is_empty() =>
            {
                return Err(no_function(name, arguments.len(), term.span));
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
                None if arguments.is_empty() => return self.constant(name, place, term.span),
                None => function(name, arguments.len())
                    .ok_or_else(|| no_function(name, arguments.len(), term.span))?,
            },
        };
        self.operation(operation, term.children(), term.span, inner)
    }

    fn operation(
        &mut self,
        operation: Operation,
        operands: &[ast::Term],
        span: Span,
        place: Place,
    ) -> Result<Term, Diagnostic> {
        let operands = self.terms(operands, place)?;
        Ok(match operation.name().filter(|_| place == Place::Quotation) {
            Some(name) => self.named(name, &operands),
            None => self.compute(operation, &operands, span, place),
        })
    }

    fn constant(&mut self, name: &str, place: Place, span: Span) -> Result<Term, Diagnostic> {
        let constant = constant(name, &mut self.program.symbols);
        if let Some(&value) = self.constants.values.get(&constant).filter(|_| !self.setting.is_built_in) {
            return Ok(Term::Ground(value.unwrap_or(constant)));
        }
        let is_prolog = self.setting.dialect == Dialect::Prolog;
        if place == Place::Evaluation && CONSTANTS.contains(&name)
            || place == Place::Comparison && is_prolog && name == "pi"
        {
            return Err(no_function(name, 0, span));
        }
        if is_prolog && name.starts_with('_') && !self.setting.is_built_in {
            self.warnings.add(
                Topic::Other,
                span,
                "as in s(ASP), this is a name, though Prolog reads it as a variable",
            );
        }
        Ok(Term::Ground(constant))
    }

    /// Whether the term is a compound term that is not evaluated in this place.
    fn is_structure(&self, term: &ast::Term, place: Place) -> bool {
        let TermKind::Function(name, arguments) = &term.kind else { return false };
        let is_evaluated = match place {
            Place::Data | Place::Operand => false,
            Place::Quotation => function(name, arguments.len()).is_some(),
            Place::Comparison => {
                self.setting.dialect == Dialect::Prolog && function(name, arguments.len()).is_some()
            }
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
        for element in arguments.iter().filter(|element| self.program.possible_pairs.contains(&element.span))
        {
            self.warnings.add(Topic::Other, element.span, "as in clingo, this is a difference, and no pair");
        }
        let signature = self.program.symbols.signature(form.name(), elements.len().min(2), false);
        let tail = elements.pop().unwrap_or_else(|| self.compound(signature, &[]));
        Ok(elements.into_iter().rfold(tail, |tail, element| self.compound(signature, &[element, tail])))
    }

    pub(super) fn compute(
        &mut self,
        operation: Operation,
        operands: &[Term],
        span: Span,
        place: Place,
    ) -> Term {
        let operands = [operands[0], operands[operands.len() - 1]];
        if let [Term::Ground(left), Term::Ground(right)] = operands
            && let Ok(value) = operation.value([left, right], span, &mut self.program.symbols)
        {
            return Term::Ground(value);
        }
        let (result, is_invertible) = (self.variable(), matches!(place, Place::Data | Place::Operand));
        self.clause.body.push((Literal::Compute { operation, operands, result, is_invertible }, span));
        result
    }
}
