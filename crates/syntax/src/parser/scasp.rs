//! The sentences of s(ASP) and s(CASP) that clingo lacks: queries, and directives after `#` or `:-`.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map_opt, opt};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use super::Grammar;
use super::fault::{Parsed, expect, no_match};
use super::prolog::quoted;
use super::statement::{bare_signature, stop};
use super::token::{self, is_name_char, keyword, punct};
use crate::ast::{Sign, Signature, Statement, StatementKind};
use crate::sasp::{Description, Dialect, Query, Sentence};

/// The directives that Prolog writes as prefix operators after `:-`.
const PREFIX_DIRECTIVES: [&str; 7] =
    ["abducible", "pred", "show", "dynamic", "discontiguous", "multifile", "table"];

/// Whether `:- word rest` is a directive. It cannot be a constraint if a name follows `word` directly.
pub fn is_prefix_directive(word: &str, rest: &str) -> bool {
    let next = rest.trim_start_matches(token::is_blank);
    PREFIX_DIRECTIVES.contains(&word)
        && next.len() < rest.len()
        && next
            .strip_prefix('-')
            .unwrap_or(next)
            .starts_with(|c: char| is_name_char(c) && !c.is_ascii_digit())
}

fn sign(input: &str) -> Parsed<'_, Sign> {
    opt(keyword("not")).map(|not| not.map_or(Sign::Positive, |()| Sign::Negative)).parse(input)
}

/// `p/1, q/2.`
fn signatures(input: &str) -> Parsed<'_, Vec<Signature>> {
    terminated(separated_list1(punct(","), expect("`name/arity`", bare_signature)), stop).parse(input)
}

fn text(input: &str) -> Parsed<'_, Box<str>> {
    alt((quoted.map(Box::from), token::string)).parse(input)
}

fn file_name(input: &str) -> Parsed<'_, Box<str>> {
    alt((text, token::identifier.map(Box::from))).parse(input)
}

impl Grammar {
    /// A sentence that clingo lacks, or spells in fewer ways.
    pub(super) fn extension(self, input: &str) -> Parsed<'_, Sentence> {
        let query = |(rest, (count, goals))| {
            (rest, Sentence::Query(Query { goals, count, span: self.span(input, rest) }))
        };
        if let Some(rest) = input.strip_prefix("?-") {
            return (|input| self.ended_body(input)).map(|goals| (None, goals)).parse(rest).map(query);
        }
        let (rest, word) = preceded(alt((punct("#"), punct(":-"))), token::identifier).parse(input)?;
        let is_include = word == "include" && self.dialect == Dialect::Prolog;
        if input.starts_with(':') && !is_prefix_directive(word, rest) && !is_include {
            return no_match(input);
        }
        match word {
            "compute" => {
                let count = map_opt(|input| token::integer(input, false), |count| u64::try_from(count).ok());
                let (open, close) = (expect("`{`", punct("{")), expect("`,` or `}`", punct("}")));
                let goals = delimited(open, |input| self.body(input), close);
                terminated((opt(count), goals), stop).parse(rest).map(query)
            }
            "abducible" => {
                let atoms = separated_list1(punct(","), |input| self.atom(input));
                terminated(atoms, stop).map(Sentence::Abducible).parse(rest)
            }
            "show" => {
                let items = separated_list1(punct(","), (sign, bare_signature));
                let (rest, items) = terminated(items, punct(".")).parse(rest)?;
                Ok((rest, Sentence::Show(items, self.span(input, rest))))
            }
            "include" => {
                let target = alt((file_name, delimited(punct("("), file_name, punct(")"))));
                let (rest, name) = terminated(target, punct(".")).parse(rest)?;
                let (kind, span) = (StatementKind::IncludeFile(name), self.span(input, rest));
                Ok((rest, Sentence::Statement(Statement { kind, span })))
            }
            "pred" => {
                let text = preceded(expect("`::`", punct("::")), expect("a text in quotes", text));
                let (rest, (sign, atom, text)) =
                    terminated((sign, |input| self.atom(input), text), stop).parse(rest)?;
                Ok((
                    rest,
                    Sentence::Description(Description { sign, atom, text, span: self.span(input, rest) }),
                ))
            }
            "dynamic" => {
                let (rest, items) = signatures(rest)?;
                Ok((rest, Sentence::Dynamic(items, self.span(input, rest))))
            }
            "discontiguous" | "multifile" | "table" => signatures.map(|_| Sentence::Hint).parse(rest),
            _ => no_match(input),
        }
    }
}
