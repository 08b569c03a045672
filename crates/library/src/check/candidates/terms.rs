//! Splits a list of terms into the text of each term, without parsing them.

use std::borrow::Cow;
use std::ops::Range;

use loopsat_syntax::{Diagnostic, Source, Span, comment_length, is_blank};

/// A term, without the blanks and comments in it.
pub struct Term<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

/// Returns the length of the string literal at the start of `text`, if it ends on the same line.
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

/// Returns the terms in a range of `source`. Blanks, commas, full stops and braces separate them.
pub fn split(source: &Source, range: Range<usize>) -> Result<Vec<Term<'_>>, Diagnostic> {
    let text = &source.text()[..range.end];
    let (mut terms, mut at, mut depth, mut is_in_term) = (Vec::<Term>::new(), range.start, 0usize, false);
    let error_at = |at: usize, message: &str| {
        Diagnostic::error(message).at(source.span(at..text.ceil_char_boundary(at + 1)))
    };
    while let Some(first) = text[at..].chars().next() {
        let end = at
            + match first {
                '%' => {
                    comment_length(&text[at..]).ok_or_else(|| error_at(at, "this comment is not closed"))?
                }
                '"' => string_length(&text[at..]).ok_or_else(|| error_at(at, "this string is not closed"))?,
                _ => text[at..].bytes().take_while(u8::is_ascii_alphanumeric).count().max(first.len_utf8()),
            };
        if first != '%' && !is_blank(first) {
            source.require_exact(at..end)?;
        }
        let is_gap = is_blank(first) || first == '%' || (depth == 0 && ",.{}".contains(first));
        match terms.last_mut().filter(|_| is_in_term) {
            _ if is_gap => {}
            Some(term) => {
                let old = source.range(term.span);
                match term.text {
                    Cow::Borrowed(_) if old.end == at => term.text = text[old.start..end].into(),
                    _ => term.text.to_mut().push_str(&text[at..end]),
                }
                term.span = source.span(old.start..end);
                // Without the blank, two names in parentheses would read as one name.
                let is_name = |c: char| c.is_alphanumeric() || c == '_';
                if old.end < at && is_name(first) && text[..old.end].ends_with(is_name) {
                    return Err(error_at(at, "expected a comma or `)` before this"));
                }
            }
            None => terms.push(Term { text: text[at..end].into(), span: source.span(at..end) }),
        }
        depth = match first {
            '(' => depth + 1,
            ')' => depth.checked_sub(1).ok_or_else(|| error_at(at, "this `)` has no matching `(`"))?,
            _ => depth,
        };
        (at, is_in_term) = (end, !is_gap || depth > 0);
    }
    match terms.last().filter(|_| depth > 0) {
        Some(term) => Err(error_at(source.range(term.span).start, "this atom has no closing `)`")),
        None => Ok(terms),
    }
}
