//! clingo's total order on ground terms.

use std::cmp::Ordering;

use super::{Symbol, Symbols, Value};

fn rank(value: Value) -> u8 {
    match value {
        Value::Infimum => 0,
        Value::Integer(_) => 1,
        Value::Function(_, []) => 2,
        Value::String(_) => 3,
        Value::Function(..) => 4,
        Value::Verbatim(_) => 5,
        Value::Supremum => 6,
    }
}

impl Symbols {
    /// `#inf`, integers, constants, strings, function terms, `#sup`. Among constants and among function terms
    /// the sign decides, then the arity, the name and the arguments.
    pub fn compare(&self, mut left: Symbol, mut right: Symbol) -> Ordering {
        while left != right {
            (left, right) = match (self.value(left), self.value(right)) {
                (Value::Integer(a), Value::Integer(b)) => return a.cmp(&b),
                (Value::String(a), Value::String(b)) | (Value::Verbatim(a), Value::Verbatim(b)) => {
                    return a.cmp(b);
                }
                // Equal terms are the same symbol, so the first pair that differs decides alone.
                (Value::Function(f, a), Value::Function(g, b)) if f == g => {
                    a.iter().zip(b).map(|(&a, &b)| (a, b)).find(|(a, b)| a != b).unwrap_or((left, left))
                }
                (Value::Function(f, a), Value::Function(g, b)) if a.is_empty() == b.is_empty() => {
                    let key =
                        |signature| (self.is_negated(signature), self.arity(signature), self.name(signature));
                    return key(f).cmp(&key(g));
                }
                (a, b) => return rank(a).cmp(&rank(b)),
            };
        }
        Ordering::Equal
    }
}
