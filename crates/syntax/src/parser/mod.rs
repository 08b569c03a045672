//! The parser. It yields one statement at a time, so that a million facts are never in memory as syntax trees.
//!
//! Every parser skips the blanks *before* its first token. The input that it leaves therefore starts right
//! after its last token, which makes spans exact.

mod advice;
mod dialect;
mod fault;
mod goal;
mod literal;
mod older;
mod pieces;
mod prolog;
mod recovery;
mod scasp;
mod statement;
mod term;
mod theory;
mod token;

pub use pieces::pieces;
pub(crate) use prolog::quoted;
pub(crate) use theory::is_operator_char;
pub(crate) use token::identifier;
pub use token::{comment_length, is_blank};

use nom::Parser;
use nom::combinator::{eof, opt, verify};
use nom::sequence::delimited;

use crate::ast::{Definition, Script, Statement};
use crate::sasp::{Dialect, Query, Sentence};
use crate::{Diagnostic, Source, Span};
use fault::{Parsed, expect};

/// How deep a term may be in program text. Each operator in a chain such as `1+2+3` is one level.
///
/// Terms that grounding builds have no such limit.
pub const MAX_NESTING: u32 = 120_000;

/// The error for a call `@f(..)` at `span` where no external functions can be given.
pub fn unsupported_call(span: Span) -> Diagnostic {
    Diagnostic::error(term::NO_CALLS).at(Span { end: span.start + 1, ..span }).help(term::USE_PYTHON)
}

/// The error for a `#script` statement at `span` where no script can run.
pub fn unsupported_script(script: &Script, span: Span) -> Diagnostic {
    let help = if &*script.language == "python" { term::USE_PYTHON } else { term::USE_GRINGO };
    Diagnostic::error("`#script` is not supported").at(script_keyword(span)).help(help)
}

/// The word `#script` of the statement at `span`. A message points there, so that it does not quote the whole code.
pub fn script_keyword(span: Span) -> Span {
    Span { end: span.end.min(span.start.saturating_add("#script".len() as u32)), ..span }
}

/// The statements of a source, in order. After an error it goes on with what looks like the next statement.
pub fn parse(source: &Source) -> impl Iterator<Item = Result<Statement, Diagnostic>> {
    parse_shared(source)
}

/// Like [`parse`], for any pointer to a source.
pub fn parse_shared(
    source: impl std::ops::Deref<Target = Source>,
) -> impl Iterator<Item = Result<Statement, Diagnostic>> {
    let mut reader = Reader::new(source, None);
    std::iter::from_fn(move || Some(reader.next().transpose()?.map(Sentence::into_statement)))
}

/// A cursor that reads the sentences of a source.
pub(crate) struct Reader<S> {
    pub source: S,
    pub dialect: Dialect,
    /// A copy of the text in which Prolog's comments are replaced by spaces, if it has any. The parser reads this copy.
    blanked: Option<String>,
    at: usize,
}

impl<S: std::ops::Deref<Target = Source>> Reader<S> {
    /// With `least`, the source may be in that dialect or a more permissive one. Without it, the source is in clingo's
    /// dialect.
    pub fn new(source: S, least: Option<Dialect>) -> Self {
        let (dialect, blanked) =
            least.map_or((Dialect::Clingo, None), |of| dialect::survey(source.text(), of));
        Self { source, dialect, blanked, at: 0 }
    }

    /// Returns the next sentence, if there is one. The cursor moves past the sentence even if it has an error.
    pub fn next(&mut self) -> Result<Option<Sentence>, Diagnostic> {
        let (source, start) = (&*self.source, self.at);
        let text = self.blanked.as_deref().unwrap_or(source.text());
        let parsed = token::blank(&text[start..]).and_then(|(rest, ())| match rest {
            "" => Ok((rest, None)),
            _ => Grammar::new(source, self.dialect).sentence(rest).map(|(rest, found)| (rest, Some(found))),
        });
        match parsed {
            Ok((rest, sentence)) => {
                self.at = text.len() - rest.len();
                if source.guesses(start..self.at).next().is_some() {
                    // Outside comments, Prolog's dialect can have such a character only between quotes.
                    let counts = |piece: &str| {
                        piece.starts_with('"') || self.dialect == Dialect::Prolog && !piece.is_ascii()
                    };
                    let mut strings =
                        pieces(text, start..self.at).filter(|piece| counts(&text[piece.clone()]));
                    strings.try_for_each(|string| source.require_exact(string))?;
                }
                Ok(sentence)
            }
            Err(error) => {
                let (error, next) =
                    recovery::recover(fault::word(error, text), start, source, text, self.dialect);
                self.at = next;
                Err(error)
            }
        }
    }
}

/// Parses a whole source as goals, with or without `?-` and the full stop. Also returns their dialect.
pub fn parse_query(source: &Source) -> Result<(Query, Dialect), Diagnostic> {
    let (dialect, blanked) = dialect::survey(source.text(), Dialect::Goals);
    let (grammar, text) = (Grammar::new(source, dialect), blanked.as_deref().unwrap_or(source.text()));
    let goals = expect("a goal", verify(|input| grammar.body(input), |goals: &Vec<_>| !goals.is_empty()));
    let end = expect("`,` or the end of the goals", (opt(token::punct(".")), token::blank, eof));
    match delimited(opt(token::punct("?-")), goals, end).parse(text) {
        Ok((_, goals)) => Ok((Query { goals, count: None, span: source.span(0..text.len()) }, dialect)),
        Err(error) => {
            let fault = fault::word(error, text);
            Err(advice::advised_in(dialect, &fault, 0, source)
                .unwrap_or_else(|| advice::plain(&fault, source)))
        }
    }
}

/// Parses a whole source as `name=term`, the argument of `-c`.
pub fn parse_definition(source: &Source) -> Result<Definition, Diagnostic> {
    let grammar = Grammar::new(source, Dialect::Clingo);
    let end = expect("the end of the definition", (token::blank, eof));
    match (|input| grammar.definition(input), end).parse(source.text()) {
        Ok((_, (definition, _))) => Ok(Definition { overrides: true, ..definition }),
        Err(error) => {
            let fault = fault::word(error, source.text());
            Err(advice::advised(&fault, 0, source).unwrap_or_else(|| advice::plain(&fault, source)))
        }
    }
}

/// The rules of the grammar are methods of this type. It knows where the source ends, so it can turn the remaining
/// input into an offset.
#[derive(Clone, Copy)]
struct Grammar {
    end: u32,
    dialect: Dialect,
}

impl Grammar {
    fn new(source: &Source, dialect: Dialect) -> Self {
        Self { end: source.span(0..source.text().len()).end, dialect }
    }

    fn sentence(self, input: &str) -> Parsed<'_, Sentence> {
        if self.dialect > Dialect::Clingo
            && input.starts_with(['?', '#', ':'])
            && let (rest, Some(sentence)) = opt(|input| self.extension(input)).parse(input)?
        {
            return Ok((rest, sentence));
        }
        self.statement(input).map(|(rest, statement)| (rest, Sentence::Statement(statement)))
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
