//! Operations and comparisons on ground terms. Integers are as in grounding.
//!
//! A real number is the verbatim symbol of its shortest spelling, so that equal numbers are one symbol.

use std::cmp::Ordering;

use loopsat_ground::terms::{Fault, apply};
use loopsat_program::{Symbol, Symbols, Value};
use loopsat_syntax::Span;
use loopsat_syntax::ast::{BinaryOp, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// The operand, which must be a number.
    Number,
    /// Prolog's `/`, which gives an integer only if nothing remains.
    Ratio,
    /// Prolog's `**`, which gives a real number for a negative exponent.
    Power,
    Quotient,
    Modulus,
    ShiftLeft,
    ShiftRight,
    Min,
    Max,
}

/// `None` for infinity and for what is not a number.
pub fn real(number: f64, symbols: &mut Symbols) -> Option<Symbol> {
    // Adding zero takes the sign from a zero.
    number.is_finite().then(|| symbols.verbatim(&format!("{:?}", number + 0.0)))
}

fn as_real(symbol: Symbol, symbols: &Symbols) -> Option<f64> {
    match symbols.value(symbol) {
        Value::Integer(number) => Some(number as f64),
        Value::Verbatim(text) => text.parse().ok(),
        _ => None,
    }
}

impl Operation {
    pub fn value(self, operands: [Symbol; 2], span: Span, symbols: &mut Symbols) -> Result<Symbol, Fault> {
        if let [Some(left), Some(right)] = operands.map(|of| symbols.as_integer(of))
            && let Some(result) = self.on_integers(left, right, span)
        {
            return result.map(|number| symbols.integer(number));
        }
        let result = match operands.map(|of| as_real(of, symbols)) {
            [Some(left), Some(right)] => match self {
                Self::Min | Self::Max => Some(operands[usize::from((left > right) == (self == Self::Min))]),
                _ => self.on_reals(left, right).and_then(|number| real(number, symbols)),
            },
            _ if self == Self::Unary(UnaryOp::Minus) => symbols.negate(operands[0]),
            _ => None,
        };
        result.ok_or(Fault::Undefined(span))
    }

    /// `None` if the result is a real number.
    fn on_integers(self, left: i64, right: i64, span: Span) -> Option<Result<i64, Fault>> {
        let checked = |result: Option<i64>| result.ok_or(Fault::Overflow(span));
        let binary = |op, left, right| apply(op, left, right, span);
        Some(match self {
            Self::Unary(UnaryOp::Minus) => checked(left.checked_neg()),
            Self::Unary(UnaryOp::Absolute) => checked(left.checked_abs()),
            Self::Unary(UnaryOp::BitNot) => Ok(!left),
            Self::Binary(op) => binary(op, left, right),
            Self::Number => Ok(left),
            Self::Ratio if right != 0 && left.wrapping_rem(right) != 0 => return None,
            Self::Power if right < 0 => return None,
            Self::Ratio | Self::Quotient => binary(BinaryOp::Divide, left, right),
            Self::Power => binary(BinaryOp::Power, left, right),
            Self::Modulus => binary(BinaryOp::Remainder, left, right)
                .map(|rest| if rest != 0 && (rest < 0) != (right < 0) { rest + right } else { rest }),
            Self::ShiftLeft | Self::ShiftRight if right < 0 => Err(Fault::Undefined(span)),
            Self::ShiftLeft => checked(i64::try_from(i128::from(left) << right.min(64)).ok()),
            Self::ShiftRight => Ok(left >> right.min(63)),
            Self::Min => Ok(left.min(right)),
            Self::Max => Ok(left.max(right)),
        })
    }

    fn on_reals(self, left: f64, right: f64) -> Option<f64> {
        Some(match self {
            Self::Unary(UnaryOp::Minus) => -left,
            Self::Unary(UnaryOp::Absolute) => left.abs(),
            Self::Number => left,
            Self::Binary(BinaryOp::Add) => left + right,
            Self::Binary(BinaryOp::Subtract) => left - right,
            Self::Binary(BinaryOp::Multiply) => left * right,
            Self::Binary(BinaryOp::Divide) | Self::Ratio => left / right,
            Self::Binary(BinaryOp::Power) | Self::Power => left.powf(right),
            _ => return None,
        })
    }

    /// Which operand follows from the result, if the other is `known`.
    pub fn unknown(self, known: [Option<Symbol>; 2], symbols: &Symbols) -> Option<usize> {
        let (side, other) = match known {
            [None, None] => return (self == Self::Unary(UnaryOp::Minus)).then_some(0),
            [None, Some(other)] => (0, other),
            [Some(other), _] => (1, other),
        };
        let is_linear = matches!(self, Self::Binary(BinaryOp::Add | BinaryOp::Subtract))
            || self == Self::Binary(BinaryOp::Multiply) && symbols.as_integer(other) != Some(0);
        (is_linear && symbols.as_integer(other).is_some()).then_some(side)
    }

    /// The value of the [unknown](Self::unknown) operand, if there is one. Only integers are solved for.
    pub fn solve(self, known: [Option<Symbol>; 2], result: Symbol, symbols: &mut Symbols) -> Option<Symbol> {
        let Some(other) = known[0].or(known[1]) else {
            return self.value([result; 2], Span::default(), symbols).ok();
        };
        let (other, result) = (symbols.as_integer(other)?, symbols.as_integer(result)?);
        let number = match self {
            Self::Binary(BinaryOp::Add) => result.checked_sub(other),
            Self::Binary(BinaryOp::Subtract) if known[0].is_some() => other.checked_sub(result),
            Self::Binary(BinaryOp::Subtract) => result.checked_add(other),
            _ => result.checked_div(other).filter(|_| result % other == 0),
        };
        number.map(|number| symbols.integer(number))
    }
}

/// clingo's order of terms, with the real numbers among the integers.
pub fn compare(mut left: Symbol, mut right: Symbol, symbols: &Symbols) -> Ordering {
    while let (Some((f, a)), Some((g, b))) = (symbols.as_function(left), symbols.as_function(right))
        && let Some((&a, &b)) = a.iter().zip(b).find(|(a, b)| f == g && a != b)
    {
        (left, right) = (a, b);
    }
    let is_real = |symbol| matches!(symbols.value(symbol), Value::Verbatim(_));
    if !is_real(left) && !is_real(right) {
        return symbols.compare(left, right);
    }
    match [left, right].map(|of| as_real(of, symbols)) {
        [Some(left), Some(right)] => left.total_cmp(&right),
        [Some(_), None] if right == Symbol::INFIMUM => Ordering::Greater,
        [Some(_), None] => Ordering::Less,
        _ if left == Symbol::INFIMUM => Ordering::Less,
        _ => Ordering::Greater,
    }
}
