//! Reads a source together with the files that it includes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::ast::{Statement, StatementKind};
use crate::parser::Reader;
use crate::sasp::{Dialect, Sentence};
use crate::spelling::near_file;
use crate::{Diagnostic, MESSAGE_LIMIT, Source, Sources, Span, Topic};

/// Passes the statements of `source` to `take`, with those of included files in the place of their directives.
///
/// As in clingo, an included file goes on in the current `#program` part, and `base` begins after it.
/// Reading goes on after an error, until there are too many `errors`.
pub fn read_with_includes(
    source: Arc<Source>,
    sources: &mut Sources,
    errors: &mut Vec<Diagnostic>,
    mut take: impl FnMut(Statement) -> Result<(), Diagnostic>,
    warn: impl FnMut(Diagnostic),
) {
    read(source, None, sources, errors, |sentence, _| take(sentence.into_statement()), warn);
}

/// Like [`read_with_includes`], for a source in any dialect. `take` gets each sentence with its dialect. An included
/// file has at least the dialect of the file that includes it.
pub fn read_sentences(
    source: Arc<Source>,
    sources: &mut Sources,
    errors: &mut Vec<Diagnostic>,
    take: impl FnMut(Sentence, Dialect) -> Result<(), Diagnostic>,
    warn: impl FnMut(Diagnostic),
) {
    read(source, Some(Dialect::Goals), sources, errors, take, warn);
}

fn read(
    source: Arc<Source>,
    least: Option<Dialect>,
    sources: &mut Sources,
    errors: &mut Vec<Diagnostic>,
    mut take: impl FnMut(Sentence, Dialect) -> Result<(), Diagnostic>,
    mut warn: impl FnMut(Diagnostic),
) {
    let mut open = vec![Reader::new(source, least)];
    while let Some(reader) = open.last_mut().filter(|_| errors.len() < MESSAGE_LIMIT) {
        let dialect = reader.dialect;
        let taken = match reader.next() {
            Ok(Some(Sentence::Statement(Statement { kind: StatementKind::IncludeFile(name), span }))) => {
                let name = if least.is_some() { with_extension(&name, &reader.source) } else { name.into() };
                let file = open_included(&name, &reader.source, span, sources, &mut warn);
                file.map(|file| open.extend(file.map(|file| Reader::new(file, least.and(Some(dialect))))))
            }
            Ok(Some(sentence)) => take(sentence, dialect),
            Ok(None) => {
                let (kind, span) =
                    (StatementKind::Program("base".into(), Vec::new()), reader.source.span(0..0));
                open.pop();
                take(Sentence::Statement(Statement { kind, span }), dialect)
            }
            Err(error) => Err(error),
        };
        if let Err(error) = taken {
            errors.push(error);
        }
    }
}

/// Fails unless there is a library for `#include <name>.`
pub fn require_library(name: &str, span: Span) -> Result<(), Diagnostic> {
    if name == "incmode" {
        return Ok(());
    }
    let error = Diagnostic::error(format!("file could not be opened: `<{name}>`"));
    Err(error.at(span).help("the only library is `<incmode>`"))
}

/// Opens an included file. Returns `None` if it has been read before.
pub fn open_included(
    name: &str,
    from: &Source,
    span: Span,
    sources: &mut Sources,
    warn: &mut impl FnMut(Diagnostic),
) -> Result<Option<Arc<Source>>, Diagnostic> {
    let file = sources.add_file(&find(name, from, span, &mut *warn)?).map_err(|error| error.at(span))?;
    if file.is_none() {
        warn(Diagnostic::warning(Topic::FileIncluded, format!("already included file `{name}`")).at(span));
    }
    Ok(file)
}

/// Where a file is looked for: beside the including one, in the working directory, and in the folders of `CLINGOPATH`.
fn places(name: &str, from: &Source) -> Vec<PathBuf> {
    let folders = std::env::var_os("CLINGOPATH").unwrap_or_default();
    let first = from.path().and_then(Path::parent).into_iter().chain([Path::new("")]).map(PathBuf::from);
    first.chain(std::env::split_paths(&folders)).map(|folder| folder.join(name)).collect()
}

/// Adds the extension that s(CASP) allows an include to omit. A file with exactly the given name takes precedence.
fn with_extension(name: &str, from: &Source) -> String {
    let is_file = |path: &PathBuf| path.exists() && !path.is_dir();
    let mut names = ["", ".pl", ".asp", ".lp"].into_iter().map(|extension| format!("{name}{extension}"));
    names.find(|name| places(name, from).iter().any(is_file)).unwrap_or_else(|| name.into())
}

/// The first of the [`places`] that has the file.
fn find(name: &str, from: &Source, span: Span, warn: impl FnOnce(Diagnostic)) -> Result<PathBuf, Diagnostic> {
    let beside = from.path().and_then(Path::parent).map(|folder| folder.join(name));
    if let Some(beside) = beside.clone().filter(|path| path.exists()) {
        if Path::new(name).canonicalize().is_ok_and(|here| beside.canonicalize().is_ok_and(|it| it != here)) {
            let message = format!("`{}` is included, where clingo takes `./{name}`", beside.display());
            warn(Diagnostic::warning(Topic::Other, message).at(span));
        }
        return Ok(beside);
    }
    places(name, from).into_iter().find(|path| path.exists()).ok_or_else(|| {
        let near = near_file(&beside.unwrap_or(name.into())).map(|near| format!("; did you mean `{near}`?"));
        Diagnostic::error(format!("file could not be opened: `{name}`")).at(span).help(format!(
            "it is neither beside the including file, nor in the working directory or on CLINGOPATH{}",
            near.unwrap_or_default()
        ))
    })
}
