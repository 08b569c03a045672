//! Prolog's terms and operators.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{digit1, one_of};
use nom::combinator::{not, opt, recognize, value};
use nom::multi::separated_list1;
use nom::sequence::{preceded, terminated};

use super::Grammar;
use super::dialect::quoted_length;
use super::fault::{Parsed, expect, invalid};
use super::term::{Operator, Tree, node};
use super::token::{self, keyword, punct};
use crate::Span;
use crate::ast::{BinaryOp, Relation, Term, TermKind};
use crate::sasp::{Form, quote};

const CONSTRAINTS: [&str; 14] =
    ["#=<", "#>=", "#<>", "#\\=", "#=", "#<", "#>", ".=<.", ".>=.", ".<>.", ".\\=.", ".=.", ".<.", ".>."];

/// An error if `input` starts with one of s(CASP)'s constraints over numbers.
pub fn refuse_constraint(input: &str) -> Parsed<'_, ()> {
    let Some(sign) = CONSTRAINTS.iter().find(|&sign| input.starts_with(sign)) else { return Ok((input, ())) };
    let message = format!("s(CASP)'s constraint arithmetic (`{sign}`) is not supported");
    let help = "bind the variables first, and write `is`, `=:=`, `=\\=`, `<`, `=<`, `>` or `>=`";
    invalid(input, &input[sign.len()..], message, help)
}

/// An operator that clingo lacks or reads otherwise, and how tightly it binds to its left and to its right.
pub fn operator(input: &str) -> Parsed<'_, (Operator, u8, u8)> {
    let product = alt((
        value(Operator::Prolog(Form::Quotient), tag("//")),
        value(Operator::Prolog(Form::ShiftLeft), tag("<<")),
        value(Operator::Prolog(Form::ShiftRight), tag(">>")),
        value(Operator::Prolog(Form::Modulus), keyword("mod")),
        value(Operator::Binary(BinaryOp::Remainder), keyword("rem")),
    ));
    alt((product.map(|op| (op, 6, 7)), value((Operator::Binary(BinaryOp::Power), 7, 7), tag("^"))))
        .parse(input)
}

/// Prolog's spellings of clingo's relations.
pub fn relation(input: &str) -> Parsed<'_, Relation> {
    let operator = alt((
        value(Relation::NotEqual, alt((tag("\\=="), tag("\\=")))),
        value(Relation::LessEqual, alt((tag("=<"), tag("@=<")))),
        value(Relation::GreaterEqual, tag("@>=")),
        value(Relation::Less, tag("@<")),
        value(Relation::Greater, tag("@>")),
    ));
    preceded(token::blank, operator).parse(input)
}

/// The text between single quotes, with its escapes resolved. A backslash continues a line, and before any other letter it
/// stays, as in a path.
pub fn quoted(input: &str) -> Parsed<'_, String> {
    let (input, ()) = token::blank(input)?;
    tag("'").parse(input)?;
    let Some(length) = quoted_length(input, b'\'') else {
        return invalid(input, &input[1..], "this quoted name is not closed on its line", "");
    };
    let (mut characters, mut text) = (input[1..length - 1].chars().peekable(), String::new());
    while let Some(c) = characters.next() {
        let escaped = characters.next_if(|&next| c == '\'' || c == '\\' && "\\'nt\n".contains(next));
        text.push(match escaped {
            Some('\n') => continue,
            Some('n') => '\n',
            Some('t') => '\t',
            other => other.unwrap_or(c),
        });
    }
    Ok((&input[length..], text))
}

fn form(form: Form, arguments: Vec<Tree>, span: Span) -> Tree {
    node(arguments, span, |terms| TermKind::Function(form.name().into(), terms))
}

impl Grammar {
    /// A list, a quoted name, a real number, or an integer with leading zeros.
    pub(super) fn prolog_operand(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        match input.as_bytes().first() {
            Some(b'[') => self.list(input, depth),
            Some(b'\'') => {
                let (rest, name) = quoted(input)?;
                self.application(input, &quote(&name), rest, depth)
            }
            Some(b'0') if input[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                let zeros = input
                    .as_bytes()
                    .windows(2)
                    .take_while(|of| of[0] == b'0' && of[1].is_ascii_digit())
                    .count();
                self.operand(&input[zeros..], depth)
            }
            _ => {
                let exponent = opt((one_of("eE"), opt(one_of("+-")), digit1));
                let (rest, text) =
                    recognize((opt(tag("-")), digit1, tag("."), digit1, exponent)).parse(input)?;
                let span = self.span(input, rest);
                Ok((
                    rest,
                    form(Form::Real, vec![Tree(Term { kind: TermKind::String(text.into()), span }, 0)], span),
                ))
            }
        }
    }

    /// A variable as Prolog prints it, such as `_123`.
    pub(super) fn numbered_variable(self, input: &str) -> Parsed<'_, Tree> {
        let (rest, name) = recognize((tag("_"), digit1, take_while(token::is_name_char))).parse(input)?;
        Ok((rest, Tree(Term { kind: TermKind::Variable(name.into()), span: self.span(input, rest) }, 0)))
    }

    fn list(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        if let Ok((rest, ())) = punct("]")(&input[1..]) {
            return Ok((rest, form(Form::Empty, Vec::new(), self.span(input, rest))));
        }
        let term = |input| expect("a term", |input| self.argument(input, depth + 1))(input);
        let parts = (separated_list1(punct(","), term), opt(preceded(punct("|"), term)));
        let (rest, (mut trees, tail)) =
            terminated(parts, expect("`,`, `|` or `]`", punct("]"))).parse(&input[1..])?;
        let span = self.span(input, rest);
        trees.push(tail.unwrap_or_else(|| form(Form::Empty, Vec::new(), span)));
        Ok((rest, form(Form::List, trees, span)))
    }

    /// Parses `is`, `=:=`, `=\=` or `=..` and its right operand. Returns the name of the atom that the operator forms,
    /// and the operand.
    pub(super) fn evaluation(self, input: &str) -> Parsed<'_, (&'static str, Term)> {
        let (input, ()) = token::blank(input)?;
        refuse_constraint(input)?;
        let operator = alt((
            value(Form::Is.name(), keyword("is")),
            value(Form::Same.name(), tag("=:=")),
            value(Form::Different.name(), tag("=\\=")),
            value("'=..'", tag("=..")),
        ));
        (operator, |input| self.required_term(input)).parse(input)
    }

    /// Like [`Self::evaluation`], for `@<` and the other comparisons that never evaluate a term. In a chain they are
    /// parsed as relations instead.
    pub(super) fn term_order(self, input: &str) -> Parsed<'_, (&'static str, Term)> {
        let operator = alt((
            value("'@=<'", tag("@=<")),
            value("'@>='", tag("@>=")),
            value("'@<'", tag("@<")),
            value("'@>'", tag("@>")),
        ));
        let link = not(alt((relation, token::relation)));
        terminated((preceded(token::blank, operator), |input| self.term(input)), link).parse(input)
    }
}
