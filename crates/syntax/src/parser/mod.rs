//! The parser, one statement at a time, so that a million facts never stand in memory as trees.
//!
//! Every parser skips the blanks *before* its first token. The input that it leaves therefore starts right
//! after its last token, which makes spans exact.

mod advice;
mod fault;
mod literal;
mod pieces;
mod recovery;
mod statement;
mod term;
mod token;

pub use token::{comment_length, is_blank};

use nom::Parser;
use nom::combinator::eof;

use crate::ast::{Definition, Statement};
use crate::{Diagnostic, Source, Span};
use fault::{Parsed, expect};
use pieces::pieces;

/// How deep a term may be in program text. Each operator in a chain such as `1+2+3` is one level.
///
/// Terms that grounding builds have no such limit.
pub const MAX_NESTING: u32 = 120_000;

/// A stack on which any pass may recurse over a term of [`MAX_NESTING`] levels.
///
/// A level takes up to 1.5 KB from `opt-level = 1` on. Unoptimised code needs several times as much.
pub const STACK_SIZE: usize = 384 << 20;

/// The statements of a source, in order. After an error it goes on with what looks like the next statement.
pub fn parse(source: &Source) -> impl Iterator<Item = Result<Statement, Diagnostic>> {
    let mut at = 0;
    std::iter::from_fn(move || statement_at(source, &mut at).transpose())
}

/// The statement after the first `at` bytes, if there is one. `at` moves past it, even if it is faulty.
pub(crate) fn statement_at(source: &Source, at: &mut usize) -> Result<Option<Statement>, Diagnostic> {
    let (text, start) = (source.text(), *at);
    let parsed = token::blank(&text[start..]).and_then(|(rest, ())| match rest {
        "" => Ok((rest, None)),
        _ => Grammar::new(source).statement(rest).map(|(rest, statement)| (rest, Some(statement))),
    });
    match parsed {
        Ok((rest, statement)) => {
            *at = text.len() - rest.len();
            if source.guesses(start..*at).next().is_some() {
                let mut strings =
                    pieces(text, start..*at).filter(|piece| text[piece.clone()].starts_with('"'));
                strings.try_for_each(|string| source.require_exact(string))?;
            }
            Ok(statement)
        }
        Err(error) => {
            let (error, next) = recovery::recover(fault::word(error, text), start, source);
            *at = next;
            Err(error)
        }
    }
}

/// A whole source as `name=term`, the argument of `-c`.
pub fn parse_definition(source: &Source) -> Result<Definition, Diagnostic> {
    let grammar = Grammar::new(source);
    let end = expect("the end of the definition", (token::blank, eof));
    match (|input| grammar.definition(input), end).parse(source.text()) {
        Ok((_, (definition, _))) => Ok(Definition { overrides: true, ..definition }),
        Err(error) => {
            let fault = fault::word(error, source.text());
            Err(advice::advised(&fault, 0, source).unwrap_or_else(|| advice::plain(&fault, source)))
        }
    }
}

/// The grammar's rules are methods of this, which turns the input that is left into an offset.
#[derive(Clone, Copy)]
struct Grammar {
    end: u32,
}

impl Grammar {
    fn new(source: &Source) -> Self {
        Self { end: source.span(0..source.text().len()).end }
    }

    fn span(self, from: &str, rest: &str) -> Span {
        Span { start: self.end - from.len() as u32, end: self.end - rest.len() as u32 }
    }

    fn spanned<'a, T>(
        self,
        input: &'a str,
        mut parser: impl Parser<&'a str, Output = T, Error = fault::Fault>,
    ) -> Parsed<'a, (T, Span)> {
        let (input, ()) = token::blank(input)?;
        let (rest, value) = parser.parse(input)?;
        Ok((rest, (value, self.span(input, rest))))
    }
}
