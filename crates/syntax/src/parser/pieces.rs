//! An approximate tokeniser for text that may have syntax errors.

use std::ops::Range;

use super::token::{blank, is_name_char};

/// A string that is not closed ends with its line.
fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'\n' => return at,
            _ if std::mem::take(&mut is_escaped) => {}
            b'"' => return at + 1,
            _ => is_escaped = byte == b'\\',
        }
    }
    text.len()
}

/// The words, strings, `..` and single characters that start in `range`, without blanks and comments.
pub fn pieces(text: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> + Clone {
    let mut at = range.start;
    std::iter::from_fn(move || {
        let (rest, ()) = blank(&text[at..]).ok()?;
        let (start, first) = (text.len() - rest.len(), rest.chars().next()?);
        at = start
            + match first {
                '"' => string_length(rest),
                '.' if rest.starts_with("..") => 2,
                _ if first == '#' || is_name_char(first) => {
                    1 + rest[1..].bytes().take_while(|&byte| is_name_char(byte.into())).count()
                }
                _ => first.len_utf8(),
            };
        (start < range.end).then_some(start..at)
    })
}
