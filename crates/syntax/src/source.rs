//! The texts that were read, and positions in them.
//!
//! All sources share one range of offsets, so a [`Span`] is two numbers and still knows its file.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::Diagnostic;

/// A range of bytes in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// One file, standard input, or one command-line definition.
#[derive(Debug)]
pub struct Source {
    name: String,
    path: Option<PathBuf>,
    text: String,
    start: u32,
    /// Where each line but the first starts.
    lines: OnceLock<Vec<u32>>,
}

impl Source {
    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file, if it is one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The span of a byte range of [`Self::text`].
    pub fn span(&self, range: std::ops::Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    /// The byte range of [`Self::text`] that `span` covers.
    pub fn range(&self, span: Span) -> std::ops::Range<usize> {
        (span.start - self.start) as usize..(span.end - self.start) as usize
    }
}

/// Where a span starts, as an editor counts.
#[derive(Clone, Copy, Debug)]
pub struct Location<'a> {
    /// The source that holds the span.
    pub source: &'a Source,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

/// Every text of one run.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    sources: Vec<Arc<Source>>,
    files: HashSet<PathBuf>,
}

impl Sources {
    /// Reads a file, unless it has been read before under any name.
    pub fn add_file(&mut self, path: &Path) -> Result<Option<Arc<Source>>, Diagnostic> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.files.contains(&identity) {
            return Ok(None);
        }
        let name = path.display().to_string();
        let bytes = std::fs::read(path)
            .map_err(|error| Diagnostic::error(format!("cannot read `{name}`: {error}")))?;
        let source = self.decode(&name, Some(path.to_owned()), bytes)?;
        self.files.insert(identity);
        Ok(Some(source))
    }

    /// Reads all of standard input.
    pub fn add_stdin(&mut self) -> Result<Arc<Source>, Diagnostic> {
        let mut bytes = Vec::new();
        let read = std::io::stdin().read_to_end(&mut bytes);
        read.map_err(|error| Diagnostic::error(format!("cannot read standard input: {error}")))?;
        self.add("-", bytes)
    }

    /// Decodes `bytes` as UTF-8, without a byte-order mark, and keeps the text.
    pub fn add(&mut self, name: &str, bytes: Vec<u8>) -> Result<Arc<Source>, Diagnostic> {
        self.decode(name, None, bytes)
    }

    fn decode(
        &mut self,
        name: &str,
        path: Option<PathBuf>,
        bytes: Vec<u8>,
    ) -> Result<Arc<Source>, Diagnostic> {
        let (mut text, invalid_at) = match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => {
                let at = error.utf8_error().valid_up_to();
                (String::from_utf8_lossy(error.as_bytes()).into_owned(), Some(at))
            }
        };
        let mark = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        text.drain(..mark);
        // The gap of one keeps the end of a file apart from the start of the next.
        let start = self.sources.last().map_or(0, |last| last.start + last.text.len() as u32 + 1);
        if start as usize + text.len() >= u32::MAX as usize {
            return Err(Diagnostic::error(format!("{name}: the input is larger than the limit of 4 GiB")));
        }
        let source = Arc::new(Source { name: name.to_owned(), path, text, start, lines: OnceLock::new() });
        self.sources.push(source.clone());
        match invalid_at {
            None => Ok(source),
            Some(at) => Err(Diagnostic::error("the file is not valid UTF-8")
                .at(source.span(at - mark..at - mark + char::REPLACEMENT_CHARACTER.len_utf8()))
                .help("save the file with the UTF-8 encoding")),
        }
    }

    /// File, line and column of the start of `span`, which must come from these sources.
    pub fn locate(&self, span: Span) -> Location<'_> {
        let source = &self.sources[self.sources.partition_point(|source| source.start <= span.start) - 1];
        let at = source.range(span).start;
        let starts = || source.text.match_indices('\n').map(|(at, _)| at as u32 + 1).collect();
        let lines = source.lines.get_or_init(starts);
        let above = lines.partition_point(|&start| start as usize <= at);
        let line_start = lines[..above].last().map_or(0, |&start| start as usize);
        Location { source, line: above + 1, column: source.text[line_start..at].chars().count() + 1 }
    }

    /// The texts, in the order in which they were read.
    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().map(|source| &**source)
    }
}
