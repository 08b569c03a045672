//! The terms in a list, as text.

use std::borrow::Cow;
use std::ops::Range;

use loopsat_syntax::{Diagnostic, Source, Span, comment_length, is_blank};

/// A term, without the blanks and comments in it.
pub struct Word<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

/// The length of the string at the start of `text`, if it ends on its line.
fn string_length(text: &str) -> Option<usize> {
    let mut is_escaped = true;
    let mut bytes = text.bytes().take_while(|&byte| byte != b'\n');
    let end = bytes.position(|byte| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = byte == b'\\';
            byte == b'"'
        }
    });
    end.map(|at| at + 1)
}

/// The words in a range of `source`.
pub fn words(source: &Source, range: Range<usize>) -> Result<Vec<Word<'_>>, Diagnostic> {
    let text = &source.text()[..range.end];
    let (mut words, mut at, mut depth, mut is_in_word) = (Vec::<Word>::new(), range.start, 0usize, false);
    let fault = |at: usize, message: &str| {
        Diagnostic::error(message).at(source.span(at..text.ceil_char_boundary(at + 1)))
    };
    while let Some(first) = text[at..].chars().next() {
        let end = at
            + match first {
                '%' => comment_length(&text[at..]).ok_or_else(|| fault(at, "this comment is not closed"))?,
                '"' => string_length(&text[at..]).ok_or_else(|| fault(at, "this string is not closed"))?,
                _ => text[at..].bytes().take_while(u8::is_ascii_alphanumeric).count().max(first.len_utf8()),
            };
        if first != '%' && !is_blank(first) {
            source.require_exact(at..end)?;
        }
        let is_gap = is_blank(first) || first == '%' || (depth == 0 && ",.{}".contains(first));
        match words.last_mut().filter(|_| is_in_word) {
            _ if is_gap => {}
            Some(word) => {
                let old = source.range(word.span);
                match word.text {
                    Cow::Borrowed(_) if old.end == at => word.text = text[old.start..end].into(),
                    _ => word.text.to_mut().push_str(&text[at..end]),
                }
                word.span = source.span(old.start..end);
                // Without the blank, two words in parentheses would read as one.
                let is_name = |c: char| c.is_alphanumeric() || c == '_';
                if old.end < at && is_name(first) && text[..old.end].ends_with(is_name) {
                    return Err(fault(at, "expected a comma or `)` before this"));
                }
            }
            None => words.push(Word { text: text[at..end].into(), span: source.span(at..end) }),
        }
        depth = match first {
            '(' => depth + 1,
            ')' => depth.checked_sub(1).ok_or_else(|| fault(at, "this `)` closes nothing"))?,
            _ => depth,
        };
        (at, is_in_word) = (end, !is_gap || depth > 0);
    }
    match words.last().filter(|_| depth > 0) {
        Some(word) => Err(fault(source.range(word.span).start, "this atom lacks a `)`")),
        None => Ok(words),
    }
}
