//! Tokens: blanks, comments, punctuation, names, numbers and strings.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::satisfy;
use nom::combinator::{recognize, success, value, verify};
use nom::sequence::preceded;

use super::fault::{Parsed, invalid, no_match};
use crate::ast::Relation;

/// White space, and the characters of no width that come with pasting text or with joining files.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// Skips white space and comments.
pub fn blank(mut input: &str) -> Parsed<'_, ()> {
    loop {
        input = input.trim_ascii_start();
        input = match input.as_bytes() {
            [b'%', b'*', ..] => block_comment(input)?.0,
            [b'%', ..] | [b'#', b'!', ..] => end_of_line(input),
            [0x0b | 0x80.., ..] if input.starts_with(is_blank) => input.trim_start_matches(is_blank),
            _ => return Ok((input, ())),
        };
    }
}

/// The length of the comment at the start of `input`, which starts with `%` or `#!`. `None` if it is never closed.
pub fn comment_length(input: &str) -> Option<usize> {
    let rest = if input.starts_with("%*") { block_comment(input).ok()?.0 } else { end_of_line(input) };
    Some(input.len() - rest.len())
}

fn end_of_line(input: &str) -> &str {
    &input[input.find(['\n', '\r']).unwrap_or(input.len())..]
}

/// Block comments nest, and a line comment inside one hides the rest of its line, as in clingo.
fn block_comment(input: &str) -> Parsed<'_, ()> {
    let mut rest = &input[2..];
    let mut depth = 1usize;
    while depth > 0 {
        let Some(at) = rest.find(['%', '*']) else {
            let help = "close it with `*%`; inside it, a lone `%` hides the rest of its line";
            return invalid(input, &input[2..], "this comment is never closed", help);
        };
        (rest, depth) = match &rest.as_bytes()[at..] {
            [b'%', b'*', ..] => (&rest[at + 2..], depth + 1),
            [b'*', b'%', ..] => (&rest[at + 2..], depth - 1),
            [b'%', ..] => (end_of_line(&rest[at..]), depth),
            _ => (&rest[at + 1..], depth),
        };
    }
    Ok((rest, ()))
}

/// Punctuation, unless it is only the start of a longer token.
pub fn punct<'a>(text: &'static str) -> impl Fn(&'a str) -> Parsed<'a, ()> + Copy {
    move |input| {
        let (rest, _) = preceded(blank, tag(text)).parse(input)?;
        match (text, rest.as_bytes().first()) {
            (":", Some(b'-' | b'~')) | (".", Some(b'.')) => no_match(input),
            _ => Ok((rest, ())),
        }
    }
}

pub fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// A word such as `not` or `#show`, unless it is only the start of a longer one.
pub fn keyword<'a>(text: &'static str) -> impl Fn(&'a str) -> Parsed<'a, ()> + Copy {
    move |input| match preceded(blank, tag(text)).parse(input)? {
        (rest, _) if rest.starts_with(is_name_char) => no_match(input),
        (rest, _) => Ok((rest, ())),
    }
}

fn name(input: &str, first: fn(&char) -> bool) -> Parsed<'_, &str> {
    let prefix = take_while(|c| c == '_' || c == '\'');
    preceded(blank, recognize((prefix, satisfy(|c| first(&c)), take_while(is_name_char)))).parse(input)
}

pub fn identifier(input: &str) -> Parsed<'_, &str> {
    verify(|input| name(input, char::is_ascii_lowercase), |name: &str| name != "not").parse(input)
}

pub fn variable(input: &str) -> Parsed<'_, &str> {
    name(input, char::is_ascii_uppercase)
}

/// An integer, negated if a minus sign came before it. The sign is applied here because `i64::MIN` has no positive
/// counterpart.
pub fn integer(input: &str, negated: bool) -> Parsed<'_, i64> {
    let (input, ()) = blank(input)?;
    let (rest, radix) =
        alt((value(16, tag("0x")), value(8, tag("0o")), value(2, tag("0b")), success(10))).parse(input)?;
    let (rest, digits) = take_while1(|c: char| c.is_digit(radix)).parse(rest)?;
    if radix == 10 && digits.len() > 1 && digits.starts_with('0') {
        return invalid(input, rest, "an integer cannot start with a zero", "drop the leading zeros");
    }
    let magnitude = i128::from_str_radix(digits, radix).ok();
    match magnitude.and_then(|number| i64::try_from(if negated { -number } else { number }).ok()) {
        Some(number) => Ok((rest, number)),
        None => invalid(input, rest, "this integer does not fit in 64 bits", ""),
    }
}

pub fn string(input: &str) -> Parsed<'_, Box<str>> {
    let (input, ()) = blank(input)?;
    let (mut rest, _) = tag("\"").parse(input)?;
    let mut text = String::new();
    loop {
        let (after, plain) = take_while(|c| !matches!(c, '"' | '\\' | '\n')).parse(rest)?;
        text.push_str(plain);
        text.push(match after.as_bytes() {
            [b'"', ..] => return Ok((&after[1..], text.into())),
            [b'\\', b'n', ..] => '\n',
            [b'\\', escaped @ (b'"' | b'\\'), ..] => char::from(*escaped),
            [b'\\', ..] => {
                return invalid(after, &after[1..], "unknown escape", r#"strings have `\\`, `\"` and `\n`"#);
            }
            _ => {
                let line = input.find(['\n', '\r']).unwrap_or(input.len());
                let help = match input[..line].contains(['“', '”']) {
                    true => "a curly quote does not close it; write the straight `\"`",
                    false => {
                        r#"close it with `"`; inside it, write a quote as `\"` and a line break as `\n`"#
                    }
                };
                return invalid(input, &input[line..], "this string is not closed on its line", help);
            }
        });
        rest = &after[2..];
    }
}

pub fn relation(input: &str) -> Parsed<'_, Relation> {
    let operator = alt((
        value(Relation::LessEqual, tag("<=")),
        value(Relation::GreaterEqual, tag(">=")),
        value(Relation::NotEqual, alt((tag("!="), tag("<>")))),
        value(Relation::Equal, alt((tag("=="), tag("=")))),
        value(Relation::Less, tag("<")),
        value(Relation::Greater, tag(">")),
    ));
    preceded(blank, operator).parse(input)
}

/// The approximate token at the start of `input`, to quote in a message.
pub fn next_word(input: &str) -> &str {
    let Some(first) = input.chars().next() else { return input };
    let length = if is_name_char(first) || first == '#' {
        1 + input[1..].bytes().take(40).take_while(|&byte| is_name_char(char::from(byte))).count()
    } else if [":-", ":~", ".."].iter().any(|token| input.starts_with(token)) {
        2
    } else {
        first.len_utf8()
    };
    &input[..length]
}
