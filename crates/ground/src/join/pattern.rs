//! Matching a ground term against a term with unbound variables.

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::ast::BinaryOp;

use crate::relation::Key;
use crate::term::{Fault, Slot, Term, Values};

/// A matchable term, compiled for a known set of bound variables.
#[derive(Debug)]
pub enum Pattern {
    /// The index has checked this part.
    Any,
    Bind(Slot),
    Equal(Term),
    Function(Signature, Box<[Pattern]>),
    Minus(Box<Pattern>),
    /// The value is `factor * inner + offset`.
    Linear {
        inner: Box<Pattern>,
        factor: i128,
        offset: i128,
    },
}

/// The shape of an index on the bound parts of `terms`, and those parts.
pub fn key_of(terms: &[Term], bound: &[bool], parts: &mut Vec<Term>) -> Box<[Key]> {
    let key = |term: &Term| match term {
        _ if term.is_bound(bound) => {
            parts.push(term.clone());
            Key::Value
        }
        Term::Function(signature, arguments) => Key::Inside(*signature, key_of(arguments, bound, parts)),
        _ => Key::Nothing,
    };
    terms.iter().map(key).collect()
}

impl Pattern {
    /// The patterns for the parts of `terms` that an index of this `shape` does not check.
    pub fn beside_index(
        terms: &[Term],
        shape: &[Key],
        bound: &mut [bool],
        symbols: &Symbols,
    ) -> Box<[Pattern]> {
        let pattern = |(term, key): (&Term, &Key)| match key {
            Key::Value => Pattern::Any,
            Key::Inside(signature, shape) => {
                Pattern::Function(*signature, Self::beside_index(term.children(), shape, bound, symbols))
            }
            Key::Nothing => Self::new(term, bound, symbols),
        };
        terms.iter().zip(shape).map(pattern).collect()
    }

    /// Marks the variables of `term`, which must be matchable, as bound.
    pub fn new(term: &Term, bound: &mut [bool], symbols: &Symbols) -> Pattern {
        match (term, term.as_linear(symbols)) {
            _ if term.is_bound(bound) => Pattern::Equal(term.clone()),
            (Term::Variable(slot), _) => {
                bound[*slot] = true;
                Pattern::Bind(*slot)
            }
            (Term::Function(signature, arguments), _) => Pattern::Function(
                *signature,
                arguments.iter().map(|term| Self::new(term, bound, symbols)).collect(),
            ),
            (Term::Unary(_, operand, _), _) => Pattern::Minus(Box::new(Self::new(operand, bound, symbols))),
            (Term::Binary(op, ..), Some((unknown, constant, is_left))) => {
                let constant = i128::from(constant);
                let (factor, offset) = match (op, is_left) {
                    (BinaryOp::Multiply, _) => (constant, 0),
                    (BinaryOp::Subtract, true) => (1, -constant),
                    (BinaryOp::Subtract, false) => (-1, constant),
                    _ => (1, constant),
                };
                Pattern::Linear { inner: Box::new(Self::new(unknown, bound, symbols)), factor, offset }
            }
            _ => unreachable!("lowering leaves only matchable terms where they bind"),
        }
    }

    #[inline]
    pub fn matches(&self, value: Symbol, values: &mut Values, symbols: &mut Symbols) -> Result<bool, Fault> {
        match self {
            Pattern::Any => Ok(true),
            Pattern::Bind(slot) => {
                values.slots[*slot] = value;
                Ok(true)
            }
            _ => self.matches_compound(value, values, symbols),
        }
    }

    fn matches_compound(
        &self,
        value: Symbol,
        values: &mut Values,
        symbols: &mut Symbols,
    ) -> Result<bool, Fault> {
        let (inner, solved) = match (self, symbols.as_integer(value)) {
            (Pattern::Any | Pattern::Bind(_), _) => return self.matches(value, values, symbols),
            (Pattern::Equal(term), _) => return Ok(values.of(term, symbols)? == value),
            (Pattern::Function(wanted, patterns), _) => {
                let has_signature =
                    symbols.as_function(value).is_some_and(|(signature, _)| signature == *wanted);
                return Ok(has_signature && Self::match_arguments(patterns, value, values, symbols)?);
            }
            (Pattern::Minus(inner), None) => (inner, symbols.negate(value)),
            (Pattern::Minus(inner), Some(number)) => {
                (inner, number.checked_neg().map(|n| symbols.integer(n)))
            }
            (Pattern::Linear { .. }, None) => return Ok(false),
            (Pattern::Linear { inner, factor, offset }, Some(number)) => {
                let product = i128::from(number) - offset;
                let quotient = if *factor == 1 {
                    Some(product)
                } else {
                    (product % factor == 0).then(|| product / factor)
                };
                (inner, quotient.and_then(|n| i64::try_from(n).ok()).map(|n| symbols.integer(n)))
            }
        };
        solved.map_or(Ok(false), |value| inner.matches(value, values, symbols))
    }

    #[inline]
    pub fn match_arguments(
        patterns: &[Pattern],
        function: Symbol,
        values: &mut Values,
        symbols: &mut Symbols,
    ) -> Result<bool, Fault> {
        for (i, pattern) in patterns.iter().enumerate() {
            if !pattern.matches(symbols.argument(function, i), values, symbols)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
