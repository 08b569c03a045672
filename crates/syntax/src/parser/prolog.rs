//! What s(ASP) adds to the grammar: queries, its directives, and Prolog's terms and operators.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{digit1, one_of};
use nom::combinator::{map_opt, opt, recognize, value};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use super::Grammar;
use super::dialect::quoted_length;
use super::fault::{Parsed, expect, invalid, no_match};
use super::statement::{bare_signature, stop};
use super::term::{Operator, Tree, node};
use super::token::{self, keyword, punct};
use crate::Span;
use crate::ast::{BinaryOp, Relation, Sign, Statement, StatementKind, Term, TermKind};
use crate::sasp::{Form, Query, Sentence};

const CONSTRAINTS: [&str; 12] =
    ["#=<", "#>=", "#<>", "#=", "#<", "#>", ".=<.", ".>=.", ".<>.", ".=.", ".<.", ".>."];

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

/// The text between single quotes, with its escapes resolved. A backslash before any other letter stays, as in a path.
fn quoted(input: &str) -> Parsed<'_, String> {
    let (input, ()) = token::blank(input)?;
    tag("'").parse(input)?;
    let Some(length) = quoted_length(input, b'\'') else {
        return invalid(input, &input[1..], "this quoted name is not closed on its line", "");
    };
    let (mut characters, mut text) = (input[1..length - 1].chars().peekable(), String::new());
    while let Some(c) = characters.next() {
        let escaped = characters.next_if(|&next| c == '\'' || c == '\\' && "\\'nt".contains(next));
        text.push(match escaped {
            Some('n') => '\n',
            Some('t') => '\t',
            other => other.unwrap_or(c),
        });
    }
    Ok((&input[length..], text))
}

/// A name as it is printed: with quotes only if it needs them.
fn spelling(name: String) -> String {
    if token::identifier(&name).is_ok_and(|(_, all)| all == name) && !name.contains('\'') {
        return name;
    }
    format!("'{}'", name.replace('\\', r"\\").replace('\'', r"\'").replace('\n', r"\n").replace('\t', r"\t"))
}

fn form(form: Form, arguments: Vec<Tree>, span: Span) -> Tree {
    node(arguments, span, |terms| TermKind::Function(form.name().into(), terms))
}

impl Grammar {
    /// A sentence that clingo lacks.
    pub(super) fn extension(self, input: &str) -> Parsed<'_, Sentence> {
        let query = |(rest, (count, goals))| {
            (rest, Sentence::Query(Query { goals, count, span: self.span(input, rest) }))
        };
        if let Some(rest) = input.strip_prefix("?-") {
            return (|input| self.ended_body(input)).map(|goals| (None, goals)).parse(rest).map(query);
        }
        let word = token::next_word(input);
        let rest = &input[word.len()..];
        match word {
            "#compute" => {
                let count = map_opt(|input| token::integer(input, false), |count| u64::try_from(count).ok());
                let (open, close) = (expect("`{`", punct("{")), expect("`,` or `}`", punct("}")));
                let goals = delimited(open, |input| self.body(input), close);
                terminated((opt(count), goals), stop).parse(rest).map(query)
            }
            "#abducible" => terminated(|input| self.atom(input), stop).map(Sentence::Abducible).parse(rest),
            "#show" => {
                let sign = opt(keyword("not")).map(|not| not.map_or(Sign::Positive, |()| Sign::Negative));
                let items = separated_list1(punct(","), (sign, bare_signature));
                let (rest, items) = terminated(items, punct(".")).parse(rest)?;
                Ok((rest, Sentence::Show(items, self.span(input, rest))))
            }
            "#include" => {
                let name = || alt((quoted.map(Box::from), token::string));
                let target = alt((name(), delimited(punct("("), name(), expect("`)`", punct(")")))));
                let (rest, name) = terminated(target, stop).parse(rest)?;
                let (kind, span) = (StatementKind::IncludeFile(name), self.span(input, rest));
                Ok((rest, Sentence::Statement(Statement { kind, span })))
            }
            "#pred" => {
                let help = "remove it; `--tree` prints the justification with the atoms as they are";
                invalid(input, rest, "s(CASP)'s `#pred` is not supported", help)
            }
            _ => no_match(input),
        }
    }

    /// A list, a quoted name, a real number, or an integer with leading zeros.
    pub(super) fn prolog_operand(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        match input.as_bytes().first() {
            Some(b'[') => self.list(input, depth),
            Some(b'\'') => {
                let (rest, name) = quoted(input)?;
                self.application(input, &spelling(name), rest, depth)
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

    fn list(self, input: &str, depth: u32) -> Parsed<'_, Tree> {
        if let Ok((rest, ())) = punct("]")(&input[1..]) {
            return Ok((rest, form(Form::Empty, Vec::new(), self.span(input, rest))));
        }
        let term = |input| self.required(input, 0, depth + 1);
        let parts = (separated_list1(punct(","), term), opt(preceded(punct("|"), term)));
        let (rest, (mut trees, tail)) =
            terminated(parts, expect("`,`, `|` or `]`", punct("]"))).parse(&input[1..])?;
        let span = self.span(input, rest);
        trees.push(tail.unwrap_or_else(|| form(Form::Empty, Vec::new(), span)));
        Ok((rest, form(Form::List, trees, span)))
    }

    /// The operator that makes an atom of the term before it and the one after it, and that one.
    pub(super) fn evaluation(self, input: &str) -> Parsed<'_, (Form, Term)> {
        let (input, ()) = token::blank(input)?;
        if let Some(sign) = CONSTRAINTS.iter().find(|&sign| input.starts_with(sign)) {
            let message = format!("s(CASP)'s constraint arithmetic (`{sign}`) is not supported");
            let help = "bind the variables first, and write `is`, `=:=`, `=\\=`, `<`, `=<`, `>` or `>=`";
            return invalid(input, &input[sign.len()..], message, help);
        }
        let operator = alt((
            value(Form::Is, keyword("is")),
            value(Form::Same, tag("=:=")),
            value(Form::Different, tag("=\\=")),
        ));
        (operator, |input| self.required_term(input)).parse(input)
    }
}
