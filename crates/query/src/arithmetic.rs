//! Operations and comparisons on ground terms. Integers behave as they do in the grounder.
//!
//! A real number is stored as a verbatim symbol with its shortest spelling, so equal numbers are the same symbol.

use std::cmp::Ordering;

use loopsat_ground::terms::{Fault, apply};
use loopsat_program::{Symbol, Symbols, Value};
use loopsat_syntax::Span;
use loopsat_syntax::ast::{BinaryOp, UnaryOp};

/// The constants that `between/3` takes for an infinite upper bound.
pub const INFINITY_NAMES: [&str; 2] = ["inf", "infinite"];

/// The integer that [`Operation::UpperBound`] makes of those constants.
pub const INFINITY: i64 = i64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// Returns the operand, and is undefined unless that is a number.
    Number,
    /// Prolog's `/`, which gives an integer only if the division is exact.
    Ratio,
    /// Prolog's `**`, which gives a real number for a negative exponent.
    Power,
    Quotient,
    Modulus,
    ShiftLeft,
    ShiftRight,
    Min,
    Max,
    /// The upper bound of `between/3`, which may be `inf` or `infinite`.
    UpperBound,
}

/// The names under which operations are terms, as in `'+'(1,2)`, with their arities.
const FUNCTIONS: [(&str, usize, Operation); 15] = [
    ("'+'", 2, Operation::Binary(BinaryOp::Add)),
    ("'-'", 2, Operation::Binary(BinaryOp::Subtract)),
    ("'-'", 1, Operation::Unary(UnaryOp::Minus)),
    ("'*'", 2, Operation::Binary(BinaryOp::Multiply)),
    ("'/'", 2, Operation::Ratio),
    ("'//'", 2, Operation::Quotient),
    ("'**'", 2, Operation::Power),
    ("'^'", 2, Operation::Power),
    ("'<<'", 2, Operation::ShiftLeft),
    ("'>>'", 2, Operation::ShiftRight),
    ("mod", 2, Operation::Modulus),
    ("rem", 2, Operation::Binary(BinaryOp::Remainder)),
    ("abs", 1, Operation::Unary(UnaryOp::Absolute)),
    ("min", 2, Operation::Min),
    ("max", 2, Operation::Max),
];

/// The operation that a function term denotes in Prolog's arithmetic.
pub fn function(name: &str, arity: usize) -> Option<Operation> {
    FUNCTIONS.iter().find(|of| of.0 == name && of.1 == arity).map(|of| of.2)
}

/// The functor of the terms that `op` builds where it is not evaluated. `None` if `op` cannot build pairs.
pub fn functor(op: BinaryOp) -> Option<&'static str> {
    match op {
        BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply => Operation::Binary(op).name(),
        BinaryOp::Divide => Operation::Ratio.name(),
        _ => None,
    }
}

/// `term` with its [functions](function) applied, from the inside out. Any other term is its own value.
pub fn evaluate(term: Symbol, span: Span, symbols: &mut Symbols) -> Result<Symbol, Fault> {
    let operation = |term, symbols: &Symbols| {
        let (signature, arguments) = symbols.as_function(term)?;
        function(symbols.name(signature), arguments.len()).filter(|_| !symbols.is_negated(signature))
    };
    if operation(term, symbols).is_none() {
        return Ok(term);
    }
    // Each term is popped twice: first to push its operands, and then to apply it to their values.
    let (mut pending, mut values) = (vec![(term, false)], Vec::new());
    while let Some((term, has_operands)) = pending.pop() {
        match operation(term, symbols) {
            None => values.push(term),
            Some(operation) if has_operands => {
                let first = values.len() - symbols.arguments(term).len();
                let value = operation.value([values[first], values[values.len() - 1]], span, symbols)?;
                values.truncate(first);
                values.push(value);
            }
            Some(_) => {
                pending.push((term, true));
                pending.extend(symbols.arguments(term).iter().rev().map(|&operand| (operand, false)));
            }
        }
    }
    Ok(values[0])
}

/// The symbol for a real number. `None` for infinity and NaN.
pub fn real(number: f64, symbols: &mut Symbols) -> Option<Symbol> {
    // Adding zero turns `-0.0` into `0.0`.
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
    /// The functor that denotes this operation.
    pub fn name(self) -> Option<&'static str> {
        FUNCTIONS.iter().find(|of| of.2 == self).map(|of| of.0)
    }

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
            _ if self == Self::UpperBound => {
                let is_infinite =
                    |of: (_, &[_])| of.1.is_empty() && INFINITY_NAMES.contains(&symbols.name(of.0));
                symbols.as_function(operands[0]).is_some_and(is_infinite).then(|| symbols.integer(INFINITY))
            }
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
            Self::Number | Self::UpperBound => Ok(left),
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

    /// The index of the operand that can be computed from the result, given the `known` operands.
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

/// The first subterms at which two terms differ.
fn first_difference(mut left: Symbol, mut right: Symbol, symbols: &Symbols) -> [Symbol; 2] {
    while let (Some((f, a)), Some((g, b))) = (symbols.as_function(left), symbols.as_function(right))
        && let Some((&a, &b)) = a.iter().zip(b).find(|(a, b)| f == g && a != b)
    {
        (left, right) = (a, b);
    }
    [left, right]
}

fn is_real(symbol: Symbol, symbols: &Symbols) -> bool {
    matches!(symbols.value(symbol), Value::Verbatim(_))
}

/// A total order for sorting: that of [`compare`], with a real number before the integer that it equals.
pub fn standard_order(left: Symbol, right: Symbol, symbols: &Symbols) -> Ordering {
    let [left, right] = first_difference(left, right, symbols);
    compare(left, right, symbols).then_with(|| is_real(right, symbols).cmp(&is_real(left, symbols)))
}

/// clingo's order of terms, with the real numbers among the integers.
pub fn compare(left: Symbol, right: Symbol, symbols: &Symbols) -> Ordering {
    let [left, right] = first_difference(left, right, symbols);
    if !is_real(left, symbols) && !is_real(right, symbols) {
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
