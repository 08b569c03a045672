//! Terms over numbered variables, and their values.

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::Span;
use loopsat_syntax::ast::{BinaryOp, Relation, UnaryOp};

/// The number of a variable within its rule.
pub type Slot = usize;

/// The greatest depth of a [`Term`]. Lowering splits deeper terms, so passes over terms and patterns may recurse.
pub const MAX_DEPTH: usize = 48;

/// A term without pools, intervals and calls. A term without variables has been folded into a constant or a fault.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(Symbol),
    Faulty(Fault),
    Variable(Slot),
    Function(Signature, Box<[Term]>),
    Unary(UnaryOp, Box<Term>, Span),
    Binary(BinaryOp, Box<[Term; 2]>, Span),
}

/// Why the operation at some place has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    /// Such as `1/0` or `a+1`. The instance is dropped.
    Undefined(Span),
    /// The result needs more than 64 bits. Grounding fails.
    Overflow(Span),
}

impl Term {
    pub fn children(&self) -> &[Term] {
        match self {
            Term::Function(_, arguments) => arguments,
            Term::Unary(_, operand, _) => std::slice::from_ref(operand),
            Term::Binary(_, operands, _) => &operands[..],
            _ => &[],
        }
    }

    /// Calls `visit` for each occurrence of a variable.
    pub fn slots(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Term::Variable(slot) => visit(*slot),
            _ => self.children().iter().for_each(|child| child.slots(visit)),
        }
    }

    pub fn mentions(&self, slot: Slot) -> bool {
        *self == Term::Variable(slot) || self.children().iter().any(|child| child.mentions(slot))
    }

    pub fn is_bound(&self, bound: &[bool]) -> bool {
        match self {
            Term::Variable(slot) => bound[*slot],
            _ => self.children().iter().all(|child| child.is_bound(bound)),
        }
    }

    /// Splits `t+c`, `c-t`, `t*c` and the like, which can be solved for `t`, into `t`, `c`, and whether `t` is on the
    /// left.
    pub fn as_linear(&self, symbols: &Symbols) -> Option<(&Term, i64, bool)> {
        let Term::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply), operands, _) = self
        else {
            return None;
        };
        let (unknown, constant, is_left) = match &**operands {
            [unknown, Term::Constant(constant)] => (unknown, constant, true),
            [Term::Constant(constant), unknown] => (unknown, constant, false),
            _ => return None,
        };
        let constant =
            symbols.as_integer(*constant).filter(|&number| number != 0 || *op != BinaryOp::Multiply)?;
        Some((unknown, constant, is_left))
    }

    /// Whether a value of the term decides the values of all its variables.
    pub fn is_matchable(&self, symbols: &Symbols) -> bool {
        match self {
            Term::Constant(_) | Term::Faulty(_) | Term::Variable(_) => true,
            Term::Function(_, arguments) => arguments.iter().all(|argument| argument.is_matchable(symbols)),
            Term::Unary(op, operand, _) => *op == UnaryOp::Minus && operand.is_matchable(symbols),
            Term::Binary(..) => {
                self.as_linear(symbols).is_some_and(|(unknown, ..)| unknown.is_matchable(symbols))
            }
        }
    }

    /// The term itself, or its value if its operands are known already.
    pub fn folded(self, symbols: &mut Symbols) -> Term {
        if !self.children().iter().all(|child| matches!(child, Term::Constant(_) | Term::Faulty(_))) {
            return self;
        }
        Values::default().of(&self, symbols).map_or_else(Term::Faulty, Term::Constant)
    }
}

/// The values of a rule's variables, and a stack for evaluating terms without allocation.
#[derive(Debug, Default)]
pub struct Values {
    pub slots: Vec<Symbol>,
    stack: Vec<Symbol>,
}

impl Values {
    #[inline]
    pub fn of(&mut self, term: &Term, symbols: &mut Symbols) -> Result<Symbol, Fault> {
        match term {
            Term::Constant(symbol) => Ok(*symbol),
            Term::Variable(slot) => Ok(self.slots[*slot]),
            _ => self.of_compound(term, symbols),
        }
    }

    fn of_compound(&mut self, term: &Term, symbols: &mut Symbols) -> Result<Symbol, Fault> {
        let number = match term {
            Term::Constant(_) | Term::Variable(_) => return self.of(term, symbols),
            Term::Faulty(fault) => return Err(*fault),
            Term::Function(signature, arguments) => return self.function(*signature, arguments, symbols),
            Term::Unary(op, operand, span) => {
                let operand = self.of(operand, symbols)?;
                let result = match (op, symbols.as_integer(operand)) {
                    (UnaryOp::Minus, None) => return symbols.negate(operand).ok_or(Fault::Undefined(*span)),
                    (_, None) => return Err(Fault::Undefined(*span)),
                    (UnaryOp::Minus, Some(number)) => number.checked_neg(),
                    (UnaryOp::Absolute, Some(number)) => number.checked_abs(),
                    (UnaryOp::BitNot, Some(number)) => Some(!number),
                };
                result.ok_or(Fault::Overflow(*span))?
            }
            Term::Binary(op, operands, span) => {
                let left = self.integer(&operands[0], *span, symbols)?;
                apply(*op, left, self.integer(&operands[1], *span, symbols)?, *span)?
            }
        };
        Ok(symbols.integer(number))
    }

    /// The value of an operand of the operation at `span`, which needs an integer.
    #[inline]
    pub fn integer(&mut self, term: &Term, span: Span, symbols: &mut Symbols) -> Result<i64, Fault> {
        let value = self.of(term, symbols)?;
        symbols.as_integer(value).ok_or(Fault::Undefined(span))
    }

    #[inline]
    pub fn compare(
        &mut self,
        left: &Term,
        relation: Relation,
        right: &Term,
        symbols: &mut Symbols,
    ) -> Result<bool, Fault> {
        let (left, right) = (self.of(left, symbols)?, self.of(right, symbols)?);
        Ok(match relation {
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
            _ => relation.holds(symbols.compare(left, right)),
        })
    }

    /// Calls `then` with the values of `terms`.
    #[inline]
    pub fn with_all<T>(
        &mut self,
        terms: &[Term],
        symbols: &mut Symbols,
        then: impl FnOnce(&[Symbol], &mut Symbols) -> T,
    ) -> Result<T, Fault> {
        let base = self.stack.len();
        let pushed =
            terms.iter().try_for_each(|term| self.of(term, symbols).map(|value| self.stack.push(value)));
        let result = pushed.map(|()| then(&self.stack[base..], symbols));
        self.stack.truncate(base);
        result
    }

    #[inline]
    pub fn function(
        &mut self,
        signature: Signature,
        arguments: &[Term],
        symbols: &mut Symbols,
    ) -> Result<Symbol, Fault> {
        self.with_all(arguments, symbols, |arguments, symbols| symbols.function(signature, arguments))
    }
}

/// The value of the operation at `span`.
pub fn apply(op: BinaryOp, left: i64, right: i64, span: Span) -> Result<i64, Fault> {
    let result = match (op, left, right) {
        (BinaryOp::Divide | BinaryOp::Remainder, _, 0) | (BinaryOp::Power, 0, ..=-1) => {
            return Err(Fault::Undefined(span));
        }
        (BinaryOp::Add, ..) => left.checked_add(right),
        (BinaryOp::Subtract, ..) => left.checked_sub(right),
        (BinaryOp::Multiply, ..) => left.checked_mul(right),
        (BinaryOp::Divide, ..) => left.checked_div(right),
        // Only `i64::MIN` divided by -1 wraps, and that remainder is 0 anyway.
        (BinaryOp::Remainder, ..) => Some(left.wrapping_rem(right)),
        // A negative exponent gives 0, as in clingo, even for a base of 1.
        (BinaryOp::Power, _, ..=-1) => Some(0),
        (BinaryOp::Power, -1..=1, 1..) => Some(if right % 2 == 0 { left * left } else { left }),
        (BinaryOp::Power, ..) => u32::try_from(right).ok().and_then(|exponent| left.checked_pow(exponent)),
        (BinaryOp::BitAnd, ..) => Some(left & right),
        (BinaryOp::BitOr, ..) => Some(left | right),
        (BinaryOp::BitXor, ..) => Some(left ^ right),
    };
    result.ok_or(Fault::Overflow(span))
}
