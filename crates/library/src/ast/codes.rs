//! The numbers that clingo's trees use for operators and other cases, with their text.

use loopsat_syntax::ast::{
    AggregateFunction, AtomPosition, BinaryOp, Brackets, OperatorKind, Relation, Sign, UnaryOp,
};

use super::node::Value;

/// A type of the parser's tree that is a number in a [`Node`](super::Node).
pub trait Coded: Copy + PartialEq + 'static {
    /// What an error calls the type.
    const NAME: &str;
    /// The cases in the order of their numbers, each with its text.
    const CASES: &[(Self, &str)];

    fn code(self) -> Value {
        let place = Self::CASES.iter().position(|case| case.0 == self);
        Value::Number(place.expect("the table has all cases") as i64)
    }

    fn of_code(code: i64) -> Option<(Self, &'static str)> {
        Self::CASES.get(usize::try_from(code).ok()?).copied()
    }
}

macro_rules! coded {
    ($type:ty, $name:literal, $($case:ident $text:literal),*) => {
        impl Coded for $type {
            const NAME: &str = $name;
            const CASES: &[(Self, &str)] = &[$((Self::$case, $text)),*];
        }
    };
}

coded!(Sign, "sign", Positive "", Negative "not ", DoubleNegative "not not ");
coded!(Relation, "comparison", Greater ">", Less "<", LessEqual "<=", GreaterEqual ">=", NotEqual "!=", Equal "=");
coded!(UnaryOp, "unary operator", Minus "-", BitNot "~", Absolute "|");
coded!(
    BinaryOp, "binary operator",
    BitXor "^", BitOr "?", BitAnd "&", Add "+", Subtract "-", Multiply "*", Divide "/", Remainder "\\", Power "**"
);
coded!(AggregateFunction, "aggregate function", Count "#count", Sum "#sum", SumPlus "#sum+", Min "#min", Max "#max");
coded!(Brackets, "theory sequence type", Tuple "()", Set "{}", List "[]");
coded!(OperatorKind, "theory operator type", Unary "unary", BinaryLeft "binary, left", BinaryRight "binary, right");
coded!(AtomPosition, "theory atom type", Head "head", Body "body", Any "any", Directive "directive");
