//! The error type of the nom parsers, and its conversion to a message.

use std::ops::Range;

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult, Parser};

use super::token;

pub type Parsed<'a, T> = IResult<&'a str, T, Fault>;

/// A parse error. Its position is the number of bytes left in the input, which is all that a nom parser knows.
#[derive(Debug)]
pub struct Fault {
    left: usize,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    Expected(&'static str),
    Invalid { length: usize, message: Box<str>, help: &'static str },
}

impl ParseError<&str> for Fault {
    fn from_error_kind(input: &str, _: ErrorKind) -> Self {
        Fault { left: input.len(), kind: Kind::Expected("something else") }
    }

    fn append(_: &str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// This alternative does not apply; another may.
pub fn no_match<T>(input: &str) -> Parsed<'_, T> {
    Err(Err::Error(Fault::from_error_kind(input, ErrorKind::Tag)))
}

/// A fatal error for the text from `from` up to `rest`. No other alternative is tried.
pub fn invalid<'a, T>(
    from: &str,
    rest: &str,
    message: impl Into<Box<str>>,
    help: &'static str,
) -> Parsed<'a, T> {
    let kind = Kind::Invalid { length: from.len() - rest.len(), message: message.into(), help };
    Err(Err::Failure(Fault { left: from.len(), kind }))
}

/// Commits to `parser`: if it does not apply, the input lacks `what`.
pub fn expect<'a, T>(
    what: &'static str,
    mut parser: impl Parser<&'a str, Output = T, Error = Fault>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(Err::Error(_)) => Err(Err::Failure(Fault { left: input.len(), kind: Kind::Expected(what) })),
        other => other,
    }
}

/// A parse error as a message with a position.
pub struct Wording {
    pub message: String,
    /// What is wrong, or the token that stands where another should.
    pub range: Range<usize>,
    /// What should stand there, if that is the fault.
    pub expected: Option<&'static str>,
    pub help: Option<&'static str>,
}

/// Converts an error to a message. `text` must end where the input of the parser ended.
pub fn word(error: Err<Fault>, text: &str) -> Wording {
    let Fault { left, kind } = match error {
        Err::Error(fault) | Err::Failure(fault) => fault,
        Err::Incomplete(_) => Fault { left: 0, kind: Kind::Expected("more input") },
    };
    let at = text.len() - left;
    match kind {
        Kind::Invalid { length, message, help } => Wording {
            message: message.into(),
            range: at..at + length,
            expected: None,
            help: Some(help).filter(|help| !help.is_empty()),
        },
        Kind::Expected(what) => {
            let next = token::blank(&text[at..]).map_or(&text[at..], |(rest, ())| rest);
            let start = text.len() - next.len();
            let word = token::next_word(next);
            let (found, range) = match word.chars().next() {
                None => ("the end of the input".to_owned(), at..at),
                Some(first) if first.is_ascii_graphic() => (format!("`{word}`"), start..start + word.len()),
                Some(first) => {
                    (format!("the character U+{:04X}", u32::from(first)), start..start + word.len())
                }
            };
            let message = format!("syntax error, expected {what}, found {found}");
            Wording { message, range, expected: Some(what), help: None }
        }
    }
}
