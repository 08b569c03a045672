//! Lines and words of a file that may be larger than memory.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::ops::RangeBounds;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::literal;
use crate::Lit;

/// What is wrong with a file, and where.
#[derive(Debug, thiserror::Error)]
#[error("{line}:{column}: {message}")]
pub struct ReadError {
    /// The line number, counted from 1.
    pub line: usize,
    /// The column, counted from 1.
    pub column: usize,
    /// What is wrong.
    pub message: String,
}

/// One line, which is read word by word.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    text: &'a [u8],
    number: usize,
    /// The start and the end of the word read last.
    word: [usize; 2],
}

/// DOS ended a text file with Ctrl-Z.
fn is_blank(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || *byte == 0x1a
}

/// The length of the blank at the start of `text`. A no-break space is one, in UTF-8 and in Windows' code pages.
fn blank(text: &[u8]) -> Option<usize> {
    match text {
        [0xc2, 0xa0, ..] => Some(2),
        [first, ..] if is_blank(first) || *first == 0xa0 => Some(1),
        _ => None,
    }
}

impl<'a> Line<'a> {
    /// The next word; empty at the end of the line.
    pub fn word(&mut self) -> &'a [u8] {
        let mut start = self.word[1];
        while let Some(length) = blank(&self.text[start..]) {
            start += length;
        }
        let end = (start..self.text.len()).find(|&at| blank(&self.text[at..]).is_some());
        self.word = [start, end.unwrap_or(self.text.len())];
        &self.text[start..self.word[1]]
    }

    /// Whether no word is left.
    pub fn is_over(&self) -> bool {
        { *self }.word().is_empty()
    }

    /// Returns the rest of the line after one blank, trimmed of ASCII blanks. Other blanks may be part of a name.
    pub fn rest(&mut self) -> &'a [u8] {
        let start = self.word[1] + blank(&self.text[self.word[1]..]).unwrap_or(0);
        let start = start + self.text[start..].iter().take_while(|byte| is_blank(byte)).count();
        let end = self.text.iter().rposition(|byte| !is_blank(byte)).map_or(0, |at| at + 1);
        self.word = [start, end.max(start)];
        &self.text[start..self.word[1]]
    }

    /// An error at the word read last.
    pub fn error<T>(&self, message: impl Display) -> Result<T, ReadError> {
        Err(ReadError { line: self.number, column: self.word[0] + 1, message: message.to_string() })
    }

    /// Fails unless no word is left.
    pub fn end(&mut self) -> Result<(), ReadError> {
        if self.word().is_empty() { Ok(()) } else { self.error("expected the end of the line") }
    }

    /// The next word as a number.
    pub fn number(&mut self, what: &str, range: impl RangeBounds<i64>) -> Result<i64, ReadError> {
        match str::from_utf8(self.word()).ok().and_then(|word| word.parse().ok()) {
            Some(number) if range.contains(&number) => Ok(number),
            _ => self.error(format_args!("expected {what}")),
        }
    }

    /// The next word as a literal over the first `variables`. `None` for the 0 that ends a list.
    pub fn literal(&mut self, variables: usize) -> Result<Option<Lit>, ReadError> {
        match self.number("a literal or 0", -i64::from(i32::MAX)..=i32::MAX.into())? {
            0 => Ok(None),
            number if number.unsigned_abs() <= variables as u64 => Ok(Some(literal(number as i32))),
            number => {
                self.error(format_args!("the CNF has {variables} variables, so it has no literal {number}"))
            }
        }
    }
}

/// Decodes UTF-16, which programs on Windows write. Without a byte-order mark, it is recognised by the zero byte of
/// the first ASCII character.
fn decoded(mut input: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start)?;
    let encoding = match start[..] {
        [0xff, 0xfe, 0, 0] | [_, 0, 0, 0] | [0, 0, _, _] => {
            return Err(io::Error::other("the file is in UTF-32, or is no text; save it as UTF-8"));
        }
        [_, 0, ..] => Some(UTF_16LE),
        [0, _, ..] => Some(UTF_16BE),
        _ => None,
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    Ok(builder.encoding(encoding).utf8_passthru(true).strip_bom(true).build(Cursor::new(start).chain(input)))
}

/// Calls `visit` with each line that has a word, and returns the place of the end of the file.
///
/// UTF-16 is understood, since PowerShell redirects output so. A line ends with LF, CRLF or CR.
pub fn for_each_line(
    input: impl Read,
    mut visit: impl FnMut(Line) -> Result<(), ReadError>,
) -> Result<Line<'static>, ReadError> {
    let mut place = Line { text: b"", number: 0, word: [0; 2] };
    let unreadable = |number: usize, error| ReadError {
        line: number + 1,
        column: 1,
        message: format!("cannot read: {error}"),
    };
    let decoded = decoded(input).map_err(|error| unreadable(0, error))?;
    let (mut input, mut bytes, mut is_empty) = (BufReader::with_capacity(1 << 16, decoded), Vec::new(), true);
    loop {
        bytes.clear();
        if input.read_until(b'\n', &mut bytes).map_err(|error| unreadable(place.number, error))? == 0 {
            let end = Line { number: place.number.max(1), ..place };
            return if is_empty {
                end.error("the file is empty, so what wrote it may have failed")
            } else {
                Ok(end)
            };
        }
        for text in bytes.trim_ascii_end().split(|&byte| byte == b'\r') {
            place.number += 1;
            let line = Line { text, ..place };
            if !line.is_over() {
                is_empty = false;
                visit(line)?;
            }
        }
    }
}
