//! What the text says beyond the parser's tree: lines and columns, parentheses, and comments.
//!
//! The parser's tree has the exact span of each term and literal, and nothing that the grounder does not need. The rest is
//! read off the tokens next to those spans, so parsing for the grounder does not pay for it.

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::sync::Arc;

use loopsat_syntax::{Source, Span, comment_length, pieces};

use super::node::{Location, Position};

/// A source with its lines. As in clingo, only a line feed ends a line.
pub struct Lines {
    pub source: Arc<Source>,
    file: Arc<str>,
    /// Where each line starts.
    starts: Vec<usize>,
    /// The index of the line that was looked up last. Most lookups are for the same line.
    last: Cell<usize>,
}

impl Lines {
    pub fn new(source: Arc<Source>, file: &str) -> Self {
        let ends = source.text().match_indices('\n').map(|(at, _)| at + 1);
        let starts = [0].into_iter().chain(ends).chain([usize::MAX]).collect();
        Self { source, file: file.into(), starts, last: Cell::new(0) }
    }

    fn position(&self, at: usize) -> Position {
        let mut line = self.last.get();
        if !(self.starts[line]..self.starts[line + 1]).contains(&at) {
            line = self.starts.partition_point(|&start| start <= at) - 1;
            self.last.set(line);
        }
        Position {
            file: self.file.clone(),
            line: line as u32 + 1,
            column: (at - self.starts[line]) as u32 + 1,
        }
    }

    pub fn location(&self, range: Range<usize>) -> Location {
        Location { begin: self.position(range.start), end: self.position(range.end) }
    }
}

/// The comments that start in `range`, which must begin and end between tokens.
pub fn comments(text: &str, range: Range<usize>) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    if !text[range.clone()].contains(['%', '!']) {
        return found;
    }
    let mut at = range.start;
    for token in pieces(text, range.clone()).chain(Some(range.end..range.end)) {
        while let Some(offset) = text.get(at..token.start).and_then(|gap| gap.find(['%', '#'])) {
            let Some(length) = comment_length(&text[at + offset..]) else { return found };
            found.push(at + offset..at + offset + length);
            at += offset + length;
        }
        at = token.end;
    }
    found
}

/// The tokens of one statement. Punctuation counts character by character.
pub struct Layout<'a> {
    pub lines: &'a Lines,
    statement: Range<usize>,
    /// The tokens of the statement. Few statements need them.
    tokens: OnceCell<Vec<Range<usize>>>,
}

impl<'a> Layout<'a> {
    pub fn new(lines: &'a Lines, statement: Span) -> Self {
        Self { lines, statement: lines.source.range(statement), tokens: OnceCell::new() }
    }

    pub fn range(&self, span: Span) -> Range<usize> {
        self.lines.source.range(span)
    }

    pub fn text(&self, range: Range<usize>) -> &'a str {
        &self.lines.source.text()[range]
    }

    /// The first token that starts at or after `at`.
    pub fn after(&self, at: usize) -> Range<usize> {
        pieces(self.lines.source.text(), at..self.statement.end).next().unwrap_or(at..at)
    }

    /// The last token that starts before `at`.
    pub fn before(&self, at: usize) -> Range<usize> {
        let tokens =
            self.tokens.get_or_init(|| pieces(self.lines.source.text(), self.statement.clone()).collect());
        tokens[..tokens.partition_point(|token| token.start < at)].last().cloned().unwrap_or(at..at)
    }

    /// The token after `at`, if it is `expected`.
    pub fn follows(&self, at: usize, expected: &str) -> Option<Range<usize>> {
        Some(self.after(at)).filter(|token| self.text(token.clone()) == expected)
    }

    /// The colon after `at` that begins a condition, if there is one.
    pub fn colon_after(&self, at: usize) -> Option<Range<usize>> {
        self.follows(at, ":").filter(|colon| !self.lines.source.text()[colon.end..].starts_with('-'))
    }

    /// The range of a term together with the parentheses that enclose nothing else.
    pub fn with_parentheses(&self, span: Span) -> Range<usize> {
        let mut range = self.range(span);
        while let Some(close) = self.follows(range.end, ")") {
            let open = self.before(range.start);
            if self.text(open.clone()) != "(" {
                break;
            }
            range = open.start..close.end;
        }
        range
    }
}
