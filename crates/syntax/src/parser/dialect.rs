//! Detects the dialect of a source from its tokens. The dialect must be known before parsing, because `'Bob'` is a
//! quoted name in Prolog but a variable in clingo.

use std::ops::Range;

use super::scasp::is_prefix_directive;
use super::token::{comment_length, is_name_char};
use crate::sasp::Dialect;

/// Tokens that no program for clingo has.
const SIGNS: [&str; 17] = [
    "\\=", "=<", "=:=", "=..", "@<", "@>", "@=<", "//", "<<", ">>", "#=", "#<", "#>", ".=.", ".=<", ".<",
    ".>",
];
const DIRECTIVES: [&str; 4] = ["abducible", "compute", "pred", "table"];
const OPERATORS: [&str; 3] = ["is", "mod", "rem"];

/// The length of the quoted text at the start of `text`, including both quotes. `None` if it is not closed on its line.
pub fn quoted_length(text: &str, quote: u8) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1).peekable();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\n' | b'\r' => break,
            b'\\' => _ = bytes.next(),
            b'\'' if quote == byte && bytes.next_if(|next| next.1 == byte).is_some() => {}
            _ if byte == quote => return Some(at + 1),
            _ => {}
        }
    }
    None
}

/// The dialect of `text`, which is at least `least`, and a copy without the comments that only Prolog has, if there are any.
pub fn survey(text: &str, least: Dialect) -> (Dialect, Option<String>) {
    let (mut dialect, mut comments) = (least, Vec::<Range<usize>>::new());
    let (mut at, mut last) = (0, "");
    while let Some(&byte) = text.as_bytes().get(at) {
        if !byte.is_ascii_graphic() {
            at += 1;
            continue;
        }
        let rest = &text[at..];
        if byte == b'%' || rest.starts_with("/*") {
            let known = if byte == b'%' { comment_length(rest) } else { None };
            // To Prolog, a row of stars after `%` opens no block.
            let length = known.unwrap_or_else(|| match byte {
                b'%' => rest.find(['\n', '\r']).unwrap_or(rest.len()),
                _ => rest[2..].find("*/").map_or(1, |end| end + 4),
            });
            if known.is_none() && length > 1 {
                comments.push(at..at + length);
                if byte == b'/' {
                    dialect = Dialect::Prolog;
                }
            }
            at += length;
            continue;
        }
        let (length, needed) = token(rest, last);
        (dialect, last, at) = (dialect.max(needed), &rest[..length], at + length);
    }
    let blanked = (dialect >= Dialect::Query && !comments.is_empty()).then(|| {
        let mut copy = text.to_owned();
        comments.into_iter().for_each(|range| copy.replace_range(range.clone(), &" ".repeat(range.len())));
        copy
    });
    (dialect, blanked)
}

/// The approximate length of the token at the start of `text`, and the dialect that it needs when it follows the token
/// `last`.
fn token(text: &str, last: &str) -> (usize, Dialect) {
    let prolog_if = |test: bool| if test { Dialect::Prolog } else { Dialect::Clingo };
    let word = || &text[..1 + text[1..].bytes().take_while(|&byte| is_name_char(byte.into())).count()];
    match text.as_bytes()[0] {
        b'(' | b')' | b',' => (1, Dialect::Clingo),
        b'"' => (quoted_length(text, b'"').unwrap_or(1), Dialect::Clingo),
        b'\'' => match quoted_length(text, b'\'').filter(|&end| !text[end..].starts_with(is_name_char)) {
            Some(length) => (length, Dialect::Prolog),
            None => (word().len(), Dialect::Clingo),
        },
        // After a full stop, clingo has the cost of a weak constraint.
        b'[' => (1, prolog_if(last != ".")),
        b'?' if text.starts_with("?-") && matches!(last, "" | "." | "]") => (2, Dialect::Query),
        b'0'..=b'9' => {
            let length = word().len();
            (length, prolog_if(matches!(text.as_bytes()[length..], [b'.', b'0'..=b'9', ..])))
        }
        first if is_name_char(first.into()) => {
            let follows_term =
                || last.ends_with(|c| is_name_char(c) || c == ')') && last != "not" && !last.starts_with('#');
            let word = word();
            let is_directive = match last {
                "#" => DIRECTIVES.contains(&word),
                "-" => is_prefix_directive(word, &text[word.len()..]),
                _ => false,
            };
            (word.len(), prolog_if(is_directive || OPERATORS.contains(&word) && follows_term()))
        }
        b'#' if word().len() > 1 => (word().len(), prolog_if(DIRECTIVES.contains(&&word()[1..]))),
        _ => (1, prolog_if(SIGNS.iter().any(|sign| text.starts_with(sign)))),
    }
}
