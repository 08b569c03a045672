//! Terms, by precedence climbing.
//!
//! [`MAX_NESTING`] limits both the recursion depth of the parser and the height of the tree. The two differ, because a
//! chain of left-associative operators makes the tree higher without any recursion.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::multi::separated_list1;

use super::fault::{Parsed, expect, invalid, no_match};
use super::token::{self, keyword, punct};
use super::{Grammar, MAX_NESTING, prolog};
use crate::Span;
use crate::ast::{BinaryOp, Term, TermKind, UnaryOp};
use crate::sasp::{Dialect, Form};
use crate::stack::{OutOfMemory, try_deeper};

pub const USE_PYTHON: &str = "to run Python scripts, use the `loopsat` command that `pip install .` in loopsat's \
    source folder installs, or let clingo ground the program: `clingo --mode=gringo FILE... \
    | loopsat`";

pub const USE_GRINGO: &str = "let clingo ground the program: `clingo --mode=gringo FILE... | loopsat`";

pub const NO_CALLS: &str = "external functions (`@f(..)`) are not supported";

/// The parser checks the stack only below this depth, so that ordinary terms do not pay for the check.
const UNCHECKED_DEPTH: u32 = 4;

/// A term and the height of its tree.
pub struct Tree(pub Term, pub u32);

/// The arguments between two semicolons, and whether a comma ended them.
type Arguments = (Vec<Tree>, bool);

#[derive(Clone, Copy)]
pub enum Operator {
    Binary(BinaryOp),
    Interval,
    Prolog(Form),
}

impl Operator {
    pub fn applied_to(self, operands: Box<[Term; 2]>) -> TermKind {
        match self {
            Self::Binary(op) => TermKind::Binary(op, operands),
            Self::Interval => TermKind::Interval(operands),
            Self::Prolog(form) => TermKind::Function(form.name().into(), operands),
        }
    }
}

/// An operator, and how tightly it binds to its left and to its right.
pub fn operator(input: &str, dialect: Dialect) -> Parsed<'_, (Operator, u8, u8)> {
    let (input, ()) = token::blank(input)?;
    if dialect == Dialect::Prolog {
        match prolog::operator(input) {
            Ok(found) => return Ok(found),
            Err(_) if input.starts_with("\\=") => return no_match(input),
            Err(_) => {}
        }
    }
    let (length, op, left, right) = match input.as_bytes() {
        [b'.', b'.', ..] => (2, None, 1, 2),
        [b'^', ..] => (1, Some(BinaryOp::BitXor), 2, 3),
        [b'?', ..] => (1, Some(BinaryOp::BitOr), 3, 4),
        [b'&', ..] => (1, Some(BinaryOp::BitAnd), 4, 5),
        [b'+', ..] => (1, Some(BinaryOp::Add), 5, 6),
        [b'-', ..] => (1, Some(BinaryOp::Subtract), 5, 6),
        [b'*', b'*', ..] => (2, Some(BinaryOp::Power), 7, 7),
        [b'*', ..] => (1, Some(BinaryOp::Multiply), 6, 7),
        [b'/', ..] => (1, Some(BinaryOp::Divide), 6, 7),
        [b'\\', ..] => (1, Some(BinaryOp::Remainder), 6, 7),
        _ => return no_match(input),
    };
    Ok((&input[length..], (op.map_or(Operator::Interval, Operator::Binary), left, right)))
}

/// Prefix operators bind tighter than any other: `-2**2` is 4.
const PREFIX: u8 = 8;

pub fn too_deep<'a, T>(input: &str) -> Parsed<'a, T> {
    let message = format!("this term is nested deeper than the limit of {MAX_NESTING} levels");
    invalid(input, input, message, "")
}

/// Runs the parser of a term at `depth`, within the nesting limit and with enough stack.
#[inline]
pub fn nested<'a, T>(input: &str, depth: u32, parser: impl FnOnce() -> Parsed<'a, T>) -> Parsed<'a, T> {
    if depth > MAX_NESTING {
        return too_deep(input);
    }
    if depth <= UNCHECKED_DEPTH {
        return parser();
    }
    try_deeper(parser).unwrap_or_else(|OutOfMemory| {
        invalid(input, input, "out of memory while reading this deeply nested term", "")
    })
}

pub fn node(trees: Vec<Tree>, span: Span, kind: impl FnOnce(Box<[Term]>) -> TermKind) -> Tree {
    let height = trees.iter().map(|tree| tree.1 + 1).max().unwrap_or(0);
    Tree(Term { kind: kind(trees.into_iter().map(|tree| tree.0).collect()), span }, height)
}

fn pool(mut trees: Vec<Tree>, span: Span) -> Tree {
    if trees.len() == 1 { trees.swap_remove(0) } else { node(trees, span, TermKind::Pool) }
}

fn unary(op: UnaryOp, Tree(operand, height): Tree, span: Span) -> Tree {
    Tree(Term { kind: TermKind::Unary(op, Box::new(operand)), span }, height + 1)
}

impl Grammar {
    pub(super) fn term(self, input: &str) -> Parsed<'_, Term> {
        self.climb(input, 0, 0).map(|(rest, tree)| (rest, tree.0))
    }

    pub(super) fn required_term(self, input: &str) -> Parsed<'_, Term> {
        expect("a term", |input| self.term(input))(input)
    }

    pub(super) fn climb(self, input: &str, tightness: u8, depth: u32) -> Parsed<'_, Tree> {
        let (input, ()) = token::blank(input)?;
        nested(input, depth, || self.operations(input, tightness, depth))
    }

    /// An operand, and the operators after it that bind at least as tightly as `tightness`.
    fn operations(self, input: &str, tightness: u8, depth: u32) -> Parsed<'_, Tree> {
        let (mut rest, mut left) = self.operand(input, depth)?;
        loop {
            if left.1 > MAX_NESTING {
                return too_deep(input);
            }
            let (after, op, right_tightness) = match opt(|input| operator(input, self.dialect)).parse(rest)? {
                (after, Some((op, left, right))) if left >= tightness => (after, op, right),
                _ => return Ok((rest, left)),
            };
            let (after, right) = self.required(after, right_tightness, depth + 1)?;
            let kind = op.applied_to(Box::new([left.0, right.0]));
            left = Tree(Term { kind, span: self.span(input, after) }, left.1.max(right.1) + 1);
            rest = after;
        }
    }

    pub(super) fn required(self, input: &str, tightness: u8, depth: u32) -> Parsed<'_, Tree> {
        expect("a term", |input| self.climb(input, tightness, depth))(input)
    }

    pub(super) fn operand(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        if self.dialect == Dialect::Prolog
            && let (rest, Some(tree)) = opt(|input| self.prolog_operand(input, depth)).parse(input)?
        {
            return Ok((rest, tree));
        }
        if self.dialect > Dialect::Clingo
            && !input.starts_with(|c: char| c.is_ascii_alphanumeric())
            && let (rest, Some(tree)) =
                opt(alt((|input| self.operator_term(input, depth), |input| self.numbered_variable(input))))
                    .parse(input)?
        {
            return Ok((rest, tree));
        }
        match input.as_bytes().first() {
            Some(b'-')
                if !input[1..]
                    .trim_start_matches(token::is_blank)
                    .starts_with(|c: char| c.is_ascii_digit()) =>
            {
                self.prefixed(input, UnaryOp::Minus, depth).map(|(rest, tree)| (rest, self.subtraction(tree)))
            }
            Some(b'~') => self.prefixed(input, UnaryOp::BitNot, depth),
            Some(b'|') => self.absolute(input, depth),
            Some(b'(') => self.application(input, "", input, depth),
            Some(b'@') => self.call(input, depth),
            _ => match token::identifier(input) {
                Ok((rest, name)) => self.application(input, name, rest, depth),
                Err(_) => leaf(input)
                    .map(|(rest, kind)| (rest, Tree(Term { kind, span: self.span(input, rest) }, 0))),
            },
        }
    }

    fn prefixed(self, input: &str, op: UnaryOp, depth: u32) -> Parsed<'_, Tree> {
        let (rest, operand) = self.required(&input[1..], PREFIX, depth + 1)?;
        Ok((rest, unary(op, operand, self.span(input, rest))))
    }

    /// `@f` or `@f(..)`. The `@` of `weight@priority` follows a term, so it never gets here.
    fn call(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        let (rest, name) = token::identifier(&input[1..])?;
        if self.dialect > Dialect::Clingo {
            return invalid(input, &input[1..], NO_CALLS, USE_GRINGO);
        }
        let (rest, mut tree) = self.application(input, name, rest, depth)?;
        let alternatives = match &mut tree.0 {
            Term { kind: TermKind::Pool(alternatives), .. } => alternatives,
            only => std::slice::from_mut(only),
        };
        for term in alternatives {
            term.kind = match term.take_kind() {
                TermKind::Function(name, arguments) => TermKind::Call(name, arguments),
                other => other,
            };
        }
        Ok((rest, tree))
    }

    fn absolute(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        let operands = separated_list1(punct(";"), |input| self.required(input, 0, depth + 1));
        let (rest, (operands, ())) = (operands, expect("`|`", punct("|"))).parse(&input[1..])?;
        let span = self.span(input, rest);
        Ok((rest, unary(UnaryOp::Absolute, pool(operands, span), span)))
    }

    /// A constant, a function term or, with the empty name, a tuple or a term in parentheses.
    pub(super) fn application<'a>(
        self,
        input: &'a str,
        name: &str,
        rest: &'a str,
        depth: u32,
    ) -> Parsed<'a, Tree> {
        let function =
            |arguments, span| node(arguments, span, |terms| TermKind::Function(name.into(), terms));
        let (mut rest, Some(())) = opt(punct("(")).parse(rest)? else {
            return Ok((rest, function(Vec::new(), self.span(input, rest))));
        };
        let mut alternatives = Vec::new();
        let mut more = true;
        while more {
            let (after, arguments) = self.arguments(rest, name.is_empty(), depth + 1)?;
            alternatives.push(arguments);
            let end = alt((value(true, punct(";")), value(false, punct(")"))));
            (rest, more) = expect("`,`, `;` or `)`", end)(after)?;
        }
        let span = self.span(input, rest);
        let trees = alternatives.into_iter().map(|(mut arguments, comma)| {
            let parenthesised = name.is_empty() && arguments.len() == 1 && !comma;
            if parenthesised { arguments.swap_remove(0) } else { function(arguments, span) }
        });
        Ok((rest, pool(trees.collect(), span)))
    }

    fn arguments(self, mut input: &str, is_tuple: bool, depth: u32) -> Parsed<'_, Arguments> {
        let mut arguments = Vec::new();
        loop {
            let (rest, argument) = if is_tuple || arguments.is_empty() {
                opt(|input| self.argument(input, depth)).parse(input)?
            } else {
                expect("a term", |input| self.argument(input, depth)).map(Some).parse(input)?
            };
            let Some(argument) = argument else {
                let rest =
                    if is_tuple && arguments.is_empty() { opt(punct(",")).parse(rest)?.0 } else { rest };
                return Ok((rest, (arguments, true)));
            };
            arguments.push(argument);
            match opt(punct(",")).parse(rest)? {
                (rest, Some(())) => input = rest,
                (rest, None) => return Ok((rest, (arguments, false))),
            }
        }
    }
}

pub fn leaf(input: &str) -> Parsed<'_, TermKind> {
    alt((
        (|input| token::integer(input, false)).map(TermKind::Integer),
        token::variable.map(|name| TermKind::Variable(name.into())),
        (punct("-"), |input| token::integer(input, true)).map(|((), number)| TermKind::Integer(number)),
        keyword("_").map(|()| TermKind::Anonymous),
        token::string.map(TermKind::String),
        alt((keyword("#inf"), keyword("#infimum"))).map(|()| TermKind::Infimum),
        alt((keyword("#sup"), keyword("#supremum"))).map(|()| TermKind::Supremum),
    ))
    .parse(input)
}
