//! Error recovery: detects a missing full stop before a syntax error, and finds the start of the next statement.

use std::collections::VecDeque;
use std::ops::Range;

use super::fault::Wording;
use super::pieces::pieces;
use super::{Grammar, advice, token};
use crate::sasp::Dialect;
use crate::{Diagnostic, Source};

/// How many line ends before the error are tried for a full stop.
const LINES: usize = 4;

/// The message for a fault of the statement at `start`, and where to go on. `text` is what was parsed for `source`.
pub fn recover(
    fault: Wording,
    start: usize,
    source: &Source,
    text: &str,
    dialect: Dialect,
) -> (Diagnostic, usize) {
    let skipped = || next_statement(text, start, fault.range.start);
    match advice::advised_in(dialect, &fault, start, source) {
        Some(error) => (error, skipped()),
        None => missing_stop(&fault, start, source, text, dialect)
            .unwrap_or_else(|| (advice::plain(&fault, source), skipped())),
    }
}

/// What follows the statement at the start of `text`, if there is one.
fn after_statement(text: &str, dialect: Dialect) -> Option<&str> {
    let (rest, ()) = token::blank(text).ok()?;
    Grammar { end: rest.len() as u32, dialect }.sentence(rest).ok().map(|(rest, _)| rest)
}

/// Reports a missing full stop at the end of the line that lacks it, and not in the later line where the parser notices
/// it.
fn missing_stop(
    fault: &Wording,
    start: usize,
    source: &Source,
    text: &str,
    dialect: Dialect,
) -> Option<(Diagnostic, usize)> {
    let wants_stop = fault.expected.is_some_and(|what| what.contains("`.`"));
    let missing = |message: &str, at: usize| {
        Diagnostic::error(message).label(source.span(at..at), "a full stop may be missing here")
    };
    if wants_stop && fault.range.is_empty() {
        return Some((missing(&fault.message, fault.range.start), text.len()));
    }
    let tokens = pieces(text, start..fault.range.end);
    let mut gaps: VecDeque<(Range<usize>, usize)> = VecDeque::new();
    for (last, next) in tokens.clone().zip(tokens.skip(1)) {
        if text[last.end..next.start].contains(['\n', '\r']) {
            gaps.truncate(LINES - 1);
            gaps.push_front((last, next.start));
        }
    }
    gaps.into_iter().find_map(|(last, next)| {
        let ends_at = |end: usize| after_statement(&format!("{} .", &text[start..end]), dialect) == Some("");
        if wants_stop && next == fault.range.start && !text[next..].starts_with([')', '}', ']', ',', ';']) {
            let next = if ends_at(last.end) { next } else { next_statement(text, start, next) };
            return Some((missing(&fault.message, last.end), next));
        }
        after_statement(&text[next..], dialect)?;
        if ends_at(last.end) {
            return Some((missing("syntax error, this statement runs into the next", last.end), next));
        }
        (matches!(&text[last.clone()], "," | ";") && ends_at(last.start)).then(|| {
            let error = Diagnostic::error("syntax error, this statement runs into the next");
            (error.label(source.span(last), "a full stop may be meant here"), next)
        })
    })
}

/// The offset after the first full stop at or after `fault`. Skipping too much is better than reporting follow-up
/// errors.
fn next_statement(text: &str, start: usize, fault: usize) -> usize {
    let mut tokens = pieces(text, start..text.len()).peekable();
    if tokens.peek().is_some_and(|first| &text[first.clone()] == "#script") {
        let end = text[start..].find("#end").map_or(text.len(), |at| start + at);
        return pieces(text, end..text.len()).nth(1).map_or(text.len(), |stop| stop.end);
    }
    // An unclosed string swallows the full stop of its line. The dots of s(CASP)'s operators, such as `.<.`, are not
    // full stops.
    let is_stop = |token: &Range<usize>| {
        let word = text[token.clone()].trim_end();
        let is_last = word == "." || word.starts_with('"') && word.ends_with('.');
        let is_operator =
            text[token.end..].starts_with(['=', '<', '>']) || text[..token.start].ends_with(['=', '<', '>']);
        token.end > fault && is_last && !is_operator && !text[token.end..].starts_with(char::is_alphanumeric)
    };
    let Some(stop) = tokens.find(is_stop) else { return text.len() };
    match tokens.next().is_some_and(|next| &text[next] == "[") {
        true => tokens.find(|token| &text[token.clone()] == "]").map_or(text.len(), |close| close.end),
        false => stop.end,
    }
}
