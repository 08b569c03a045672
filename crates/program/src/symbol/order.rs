//! clingo's total order on ground terms.

use std::cmp::Ordering;

use super::{STRING, Symbol, Symbols, Value};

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
    #[inline]
    pub fn compare(&self, left: Symbol, right: Symbol) -> Ordering {
        if let (Some(left), Some(right)) = (left.small_integer(), right.small_integer()) {
            return left.cmp(&right);
        }
        match (self.initials(left), self.initials(right)) {
            (Some(left), Some(right)) if left != right => left.cmp(&right),
            _ => self.compare_fully(left, right),
        }
    }

    /// A sort key for strings and for constants without a sign. Symbols with equal keys need the full comparison.
    #[inline]
    fn initials(&self, symbol: Symbol) -> Option<(bool, u64)> {
        let record = symbol.small_integer().is_none().then(|| &self.records[symbol.offset()..])?;
        let (is_string, text) = match self.families.get(record[0].0 as usize) {
            Some(family) if family.arity == 0 && !family.negated => (false, family.name),
            None if record[0].0 == STRING => (true, record[1].0),
            _ => return None,
        };
        Some((is_string, self.prefixes[text as usize]))
    }

    fn compare_fully(&self, mut left: Symbol, mut right: Symbol) -> Ordering {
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
