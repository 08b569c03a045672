//! Equality of symbols, and clingo's total order on them.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Node, Symbol};

impl Node {
    fn rank(&self) -> u8 {
        match self {
            Node::Infimum => 0,
            Node::Integer(_) => 1,
            Node::Function(function) if function.arguments.is_empty() => 2,
            Node::String(_) => 3,
            Node::Function(_) => 4,
            Node::Verbatim(_) => 5,
            Node::Supremum => 6,
        }
    }
}

/// The order is `#inf`, integers, constants, strings, function terms with arguments, `#sup`. Among constants and among
/// function terms the sign decides first, then the arity, the name and the arguments.
impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        // The argument lists still to compare: those of the innermost open terms, and those of the terms around them.
        let mut open = (std::slice::from_ref(self), std::slice::from_ref(other));
        let mut outer = Vec::new();
        loop {
            let ([left, lefts @ ..], [right, rights @ ..]) = open else {
                let Some(next) = outer.pop() else { return Ordering::Equal };
                open = next;
                continue;
            };
            open = (lefts, rights);
            let order = left.0.rank().cmp(&right.0.rank()).then_with(|| match (&left.0, &right.0) {
                (Node::Integer(a), Node::Integer(b)) => a.cmp(b),
                (Node::String(a), Node::String(b)) | (Node::Verbatim(a), Node::Verbatim(b)) => a.cmp(b),
                (Node::Function(f), Node::Function(g)) if !Arc::ptr_eq(f, g) => {
                    if !f.arguments.is_empty() {
                        outer.extend(Some(open).filter(|_| !lefts.is_empty()));
                        open = (&f.arguments, &g.arguments);
                    }
                    (f.is_negated, f.arguments.len(), &f.name).cmp(&(
                        g.is_negated,
                        g.arguments.len(),
                        &g.name,
                    ))
                }
                _ => Ordering::Equal,
            });
            if order.is_ne() {
                return order;
            }
        }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        let hash = |symbol: &Self| symbol.as_function().map(|function| function.hash);
        hash(self) == hash(other) && self.cmp(other).is_eq()
    }
}

impl Eq for Symbol {}
