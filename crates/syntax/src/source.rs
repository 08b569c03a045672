//! The texts that were read, and positions in them.
//!
//! All sources share one range of offsets, so a [`Span`] is two numbers and still knows its file.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::encoding::{self, Decoded};
use crate::{Diagnostic, Topic, printable, unreadable};

/// The maximum number of characters that are quoted from a statement.
const LONGEST_QUOTE: usize = 300;

/// Offsets have 32 bits.
const LARGEST: u64 = u32::MAX as u64;
const TOO_LARGE: &str = "the input is larger than the limit of 4 GiB";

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
    encoding: &'static str,
    /// The offsets of the characters whose bytes are not valid in that encoding, and had to be guessed.
    guesses: Vec<u32>,
    start: u32,
    index: OnceLock<Index>,
    /// If the text was printed from a syntax tree, the origins of its nodes, each before those of the nodes inside it.
    origins: Box<[Origin]>,
}

/// Where a part of a printed statement stood in the text that the user wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The bytes of the printed text.
    pub range: Range<u32>,
    /// The name of the user's text.
    pub file: Arc<str>,
    /// The line and the column of the start.
    pub begin: [u32; 2],
    /// The line and the column after the end.
    pub end: [u32; 2],
}

/// An index that finds the line and column of an offset quickly, even if a million facts share one line.
#[derive(Debug)]
struct Index {
    /// Where each line starts.
    lines: Vec<u32>,
    /// How many characters start before each block of bytes.
    characters: Vec<u32>,
}

impl Index {
    const BLOCK: usize = 256;

    fn new(source: &Source) -> Self {
        let lines = [0].into_iter().chain(source.line_ends().map(|end| end as u32)).collect();
        let mut characters = vec![0];
        for block in source.text.as_bytes().chunks(Self::BLOCK) {
            characters.push(characters[characters.len() - 1] + Self::count(block) as u32);
        }
        Self { lines, characters }
    }

    fn count(bytes: &[u8]) -> usize {
        bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
    }

    fn characters_before(&self, at: usize, text: &str) -> usize {
        self.characters[at / Self::BLOCK] as usize + Self::count(&text.as_bytes()[at - at % Self::BLOCK..at])
    }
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

    /// A warning if the text is empty. Empty input is a valid program, but it usually comes from a command that has
    /// failed.
    pub fn warning_if_empty(&self) -> Option<Diagnostic> {
        self.text.trim_start().is_empty().then(|| {
            let name = if self.path.is_some() { format!("`{}`", self.name) } else { "standard input".into() };
            let warning = Diagnostic::warning(Topic::Other, format!("{name} is empty"));
            warning.help("if another command was to write it, that command may have failed")
        })
    }

    fn line_ends(&self) -> impl Iterator<Item = usize> + Clone {
        let breaks = self.text.match_indices(['\n', '\r']).map(|(at, _)| at);
        breaks.filter(|&at| !self.text[at..].starts_with("\r\n")).map(|at| at + 1)
    }

    /// The range of each line, with the LF, CRLF or CR that ends it.
    pub fn lines(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        let ends = self.line_ends().chain([self.text.len()]);
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).filter(|line| !line.is_empty())
    }

    /// The characters in `range` that had to be guessed, because the file is in some code page or is damaged.
    pub fn guesses(&self, range: Range<usize>) -> impl Iterator<Item = (usize, char)> {
        let first = self.guesses.partition_point(|&at| (at as usize) < range.start);
        let places =
            self.guesses[first..].iter().map(|&at| at as usize).take_while(move |&at| at < range.end);
        places.filter_map(|at| Some((at, self.text[at..].chars().next()?)))
    }

    /// The error for one of the [guesses](Self::guesses), in a place where it matters which character is meant.
    pub fn ambiguous(&self, (at, guess): (usize, char)) -> Diagnostic {
        Diagnostic::error(format!("the file is not valid {}", self.encoding))
            .label(self.span(at..at + guess.len_utf8()), "which character this is depends on the code page")
            .help("save the file with the UTF-8 encoding; only in a comment does any encoding do")
    }

    /// Fails if `range` has a guess.
    pub fn require_exact(&self, range: Range<usize>) -> Result<(), Diagnostic> {
        self.guesses(range).next().map_or(Ok(()), |guess| Err(self.ambiguous(guess)))
    }

    /// The span of a byte range of [`Self::text`].
    pub fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    /// The byte range of [`Self::text`] that `span` covers, in whole characters.
    pub fn range(&self, span: Span) -> Range<usize> {
        let [start, end] = [span.start, span.end].map(|at| (at - self.start) as usize);
        self.text.floor_char_boundary(start)..self.text.ceil_char_boundary(end)
    }
}

/// Where a span starts, as an editor counts.
#[derive(Clone, Copy, Debug)]
pub struct Location<'a> {
    /// The source that holds the span.
    pub source: &'a Source,
    /// The name of that source, or the file of the span's [`Origin`].
    pub file: &'a str,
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

fn too_large(name: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{name}`: {TOO_LARGE}"))
}

fn read_all(file: File) -> io::Result<Vec<u8>> {
    let length = file.metadata()?.len();
    if length >= LARGEST {
        return Err(io::Error::other(TOO_LARGE));
    }
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(LARGEST).read_to_end(&mut bytes).map(|_| bytes)
}

impl Sources {
    /// Reads a file, unless it has been read before under any name.
    pub fn add_file(&mut self, path: &Path) -> Result<Option<Arc<Source>>, Diagnostic> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.files.contains(&identity) {
            return Ok(None);
        }
        let name = path.display().to_string();
        let bytes = File::open(path).and_then(read_all).map_err(|error| unreadable(path, &error))?;
        let source = self.decode(&name, Some(path.to_owned()), bytes)?;
        self.files.insert(identity);
        Ok(Some(source))
    }

    /// Reads all of standard input.
    pub fn add_stdin(&mut self) -> Result<Arc<Source>, Diagnostic> {
        let mut bytes = Vec::new();
        let read = io::stdin().take(LARGEST).read_to_end(&mut bytes);
        read.map_err(|error| Diagnostic::error(format!("cannot read standard input: {error}")))?;
        self.add("-", bytes)
    }

    /// Decodes `bytes`, and keeps the text.
    pub fn add(&mut self, name: &str, bytes: Vec<u8>) -> Result<Arc<Source>, Diagnostic> {
        self.decode(name, None, bytes)
    }

    /// Keeps the text of a statement that was printed from a syntax tree. Places in it are reported by their `origins`.
    pub fn add_printed(
        &mut self,
        name: &str,
        text: String,
        origins: Vec<Origin>,
    ) -> Result<Arc<Source>, Diagnostic> {
        self.keep(name, None, Decoded { text, encoding: "UTF-8", guesses: Vec::new() }, origins)
    }

    fn decode(
        &mut self,
        name: &str,
        path: Option<PathBuf>,
        bytes: Vec<u8>,
    ) -> Result<Arc<Source>, Diagnostic> {
        if bytes.len() as u64 >= LARGEST {
            return Err(too_large(name));
        }
        self.keep(name, path, encoding::decode(name, bytes)?, Vec::new())
    }

    fn keep(
        &mut self,
        name: &str,
        path: Option<PathBuf>,
        Decoded { text, encoding, guesses }: Decoded,
        origins: Vec<Origin>,
    ) -> Result<Arc<Source>, Diagnostic> {
        // The gap of one keeps the end of a file apart from the start of the next.
        let start = self.sources.last().map_or(0, |last| last.start + last.text.len() as u32 + 1);
        if u64::from(start) + text.len() as u64 >= LARGEST {
            return Err(too_large(name));
        }
        let (name, index, origins) = (name.to_owned(), OnceLock::new(), origins.into());
        let source = Arc::new(Source { name, path, text, encoding, guesses, start, index, origins });
        self.sources.push(source.clone());
        Ok(source)
    }

    /// File, line and column of the start of `span`, which must come from these sources.
    pub fn locate(&self, span: Span) -> Location<'_> {
        self.locate_side(span, false)
    }

    /// Like [`Self::locate`], for the place after the end of `span`.
    pub fn locate_end(&self, span: Span) -> Location<'_> {
        self.locate_side(span, true)
    }

    fn locate_side(&self, span: Span, is_end: bool) -> Location<'_> {
        let source = self.source_of(span);
        let (start, end) = (span.start - source.start, span.end - source.start);
        if let Some(origin) = source.origins.iter().rfind(|of| of.range.start <= start && end <= of.range.end)
        {
            let [line, column] = if is_end { origin.end } else { origin.begin };
            return Location { source, file: &origin.file, line: line as usize, column: column as usize };
        }
        let at = source.range(if is_end { Span { start: span.end, ..span } } else { span }).start;
        let index = source.index.get_or_init(|| Index::new(source));
        let line = index.lines.partition_point(|&start| start as usize <= at);
        let before = |at| index.characters_before(at, &source.text);
        Location {
            source,
            file: &source.name,
            line,
            column: before(at) - before(index.lines[line - 1] as usize) + 1,
        }
    }

    /// The text at `span`, on one line, and cut short if it is long.
    pub fn quote(&self, span: Span) -> String {
        let source = self.source_of(span);
        let lines =
            source.text[source.range(span)].split(['\n', '\r']).map(str::trim).filter(|of| !of.is_empty());
        let mut characters = lines.flat_map(|line| [' '].into_iter().chain(printable(line))).skip(1);
        let mut text: String = characters.by_ref().take(LONGEST_QUOTE).collect();
        text.extend(characters.next().map(|_| " ..."));
        text
    }

    fn source_of(&self, span: Span) -> &Source {
        &self.sources[self.sources.partition_point(|source| source.start <= span.start) - 1]
    }

    /// The texts, in the order in which they were read.
    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().map(|source| &**source)
    }
}
