//! Goals as terms, which only queries read: the arguments of `findall(X, (p(X), X > 1), L)`, and operators in prefix form.
//!
//! A conjunction in brackets is a tuple, and a disjunction is a pool. Any other goal is a function term, named as Prolog would
//! name it, so `X > 1`, `>(X,1)` and `'>'(X,1)` are one term.

use nom::Parser;
use nom::combinator::opt;

use super::fault::{Parsed, no_match};
use super::term::{Tree, nested, node, operator, too_deep};
use super::token::{self, keyword};
use super::{Grammar, MAX_NESTING, prolog};
use crate::ast::{BinaryOp, Term, TermKind, UnaryOp};
use crate::sasp::{Dialect, conjuncts, disjuncts, quote};

/// Longer symbols come before their prefixes, so that the longest match wins.
const RELATIONS: [&str; 18] = [
    "=:=", "=\\=", "=..", "\\==", "@=<", "@>=", "\\=", "=<", ">=", "==", "@<", "@>", "<=", "!=", "<>", "=",
    "<", ">",
];
const OPERATIONS: [&str; 9] = ["//", "<<", ">>", "**", "+", "-", "*", "/", "^"];

/// The one of `symbols` that `input` starts with.
fn symbol(symbols: &[&'static str], input: &str) -> Option<&'static str> {
    symbols.iter().copied().find(|symbol| input.starts_with(symbol))
}

/// Whether an argument or an element of a list ends here.
fn ends_argument(input: &str) -> bool {
    token::blank(input).is_ok_and(|(rest, ())| rest.starts_with([',', ')', ']']))
}

impl Grammar {
    /// An argument, or an element of a list or of a tuple.
    pub(super) fn argument(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        if self.dialect == Dialect::Clingo {
            return self.climb(input, 0, depth);
        }
        let (input, ()) = token::blank(input)?;
        let goal = |name: String, arguments, rest| {
            let tree = node(arguments, self.span(input, rest), |of| TermKind::Function(name.into(), of));
            if tree.1 > MAX_NESTING { too_deep(input) } else { Ok((rest, tree)) }
        };
        if input.starts_with("not")
            && let Ok((rest, ())) = keyword("not")(input)
        {
            return nested(input, depth, || {
                let (rest, negated) = opt(|input| self.argument(input, depth + 1)).parse(rest)?;
                goal("not".into(), Vec::from_iter(negated), rest)
            });
        }
        let (rest, left) = self.climb(input, 0, depth)?;
        if ends_argument(rest) {
            return Ok((rest, left));
        }
        let (next, ()) = token::blank(rest)?;
        prolog::refuse_constraint(next)?;
        match symbol(&RELATIONS, next).or(keyword("is")(next).ok().map(|_| "is")) {
            Some(relation) => {
                let (rest, right) = self.required(&next[relation.len()..], 0, depth + 1)?;
                goal(quote(relation), vec![left, right], rest)
            }
            None => Ok((rest, left)),
        }
    }

    /// An operator in prefix form, as in `<(X,3)`, or as a name of its own, as in `maplist(<, A, B)`.
    pub(super) fn operator_term(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        // Before anything else, a semicolon ends an empty alternative of a pool.
        let disjunction = (self.dialect == Dialect::Prolog && input.starts_with(";(")).then_some(";");
        let Some(name) = symbol(&OPERATIONS, input).or(symbol(&RELATIONS, input)).or(disjunction) else {
            return no_match(input);
        };
        let rest = &input[name.len()..];
        // A minus before a bracket is parsed as a sign, and `subtraction` converts it afterwards.
        if !(ends_argument(rest) || rest.starts_with('(') && name != "-") {
            return no_match(input);
        }
        let (rest, Tree(mut term, height)) = self.application(input, &quote(name), rest, depth)?;
        if let (Ok(("", (operator, ..))), TermKind::Function(_, arguments)) =
            (operator(name, self.dialect), &mut term.kind)
            && arguments.len() == 2
            && let Ok(operands) = std::mem::take(arguments).try_into()
        {
            term.kind = operator.applied_to(operands);
        }
        Ok((rest, Tree(term, height)))
    }

    /// In Prolog's dialect, converts the negated tuple `-(A,B)` to the difference `A-B`.
    pub(super) fn subtraction(self, Tree(mut term, height): Tree) -> Tree {
        if let TermKind::Unary(UnaryOp::Minus, inner) = &mut term.kind
            && self.dialect == Dialect::Prolog
            && conjuncts(inner).is_some_and(|operands| operands.len() == 2)
            && let TermKind::Function(_, operands) = inner.take_kind()
            && let Ok(operands) = operands.try_into()
        {
            term.kind = TermKind::Binary(BinaryOp::Subtract, operands);
        }
        Tree(term, height)
    }

    /// Whether a term that is no atom may stand in a body: brackets around several goals, or a variable that holds a goal.
    pub(super) fn is_goal(self, term: &Term) -> bool {
        match term.kind {
            TermKind::Variable(_) => self.dialect >= Dialect::Query,
            _ => self.dialect > Dialect::Clingo && conjuncts(term).or(disjuncts(term)).is_some(),
        }
    }
}
