//! Reads input that is not a program, such as a model or a proof.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use loopsat_syntax::{Diagnostic, Source, Sources, is_blank};

use crate::{Cancel, Error, Watch};

/// Reads a file, or standard input if `path` is `-`, as the first of `sources`.
pub fn read_file(path: &Path, sources: &mut Sources, watch: &Watch) -> Result<Arc<Source>, Diagnostic> {
    match path == Path::new("-") {
        true => watch.waiting(|| sources.add_stdin()),
        false => Ok(sources.add_file(path)?.expect("no file was read before")),
    }
}

/// Turns a diagnostic about one of `sources` into an error. After cancellation the error is [`Error::Cancelled`].
pub fn failure(error: Diagnostic, sources: Sources, cancel: &Cancel) -> Error {
    match cancel.is_cancelled() {
        true => Error::Cancelled,
        false => Error::invalid([error], &Arc::new(sources)),
    }
}

/// Returns the JSON in `source` with each non-ASCII blank outside its strings replaced by spaces. There is one space
/// for each byte, so that the offsets in error messages stay right.
pub fn with_plain_blanks(source: &Source) -> Result<Cow<'_, str>, Diagnostic> {
    if source.text().is_ascii() {
        return Ok(source.text().into());
    }
    let (mut text, mut is_in_string, mut is_escaped) = (String::new(), false, false);
    for (at, c) in source.text().char_indices() {
        if !c.is_ascii() && !is_in_string && is_blank(c) {
            text.extend(std::iter::repeat_n(' ', c.len_utf8()));
            continue;
        }
        source.require_exact(at..at + 1)?;
        is_in_string ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        text.push(c);
    }
    Ok(text.into())
}
