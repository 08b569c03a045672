//! `#include "file".`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::ast::{Statement, StatementKind};
use crate::parser::statement_at;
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
    mut warn: impl FnMut(Diagnostic),
) {
    let mut open = vec![(source, 0)];
    while let Some((source, at)) = open.last_mut().filter(|_| errors.len() < MESSAGE_LIMIT) {
        let taken = match statement_at(source, at) {
            Ok(Some(Statement { kind: StatementKind::IncludeFile(name), span })) => {
                include(&name, source, span, sources, &mut warn).map(|file| open.extend(file.zip(Some(0))))
            }
            Ok(Some(statement)) => take(statement),
            Ok(None) => {
                let span = source.span(0..0);
                open.pop();
                take(Statement { kind: StatementKind::Program("base".into(), Vec::new()), span })
            }
            Err(error) => Err(error),
        };
        if let Err(error) = taken {
            errors.push(error);
        }
    }
}

/// `None` if the file has been read before.
fn include(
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

/// Looks beside the including file, in the working directory, and in the folders of `CLINGOPATH`.
fn find(name: &str, from: &Source, span: Span, warn: impl FnOnce(Diagnostic)) -> Result<PathBuf, Diagnostic> {
    let beside = from.path().and_then(Path::parent).map(|folder| folder.join(name));
    if let Some(beside) = beside.clone().filter(|path| path.exists()) {
        if Path::new(name).canonicalize().is_ok_and(|here| beside.canonicalize().is_ok_and(|it| it != here)) {
            let message = format!("`{}` is included, where clingo takes `./{name}`", beside.display());
            warn(Diagnostic::warning(Topic::Other, message).at(span));
        }
        return Ok(beside);
    }
    let folders = std::env::var_os("CLINGOPATH").unwrap_or_default();
    let mut places = [name.into()].into_iter().chain(std::env::split_paths(&folders).map(|to| to.join(name)));
    places.find(|path| path.exists()).ok_or_else(|| {
        let near = near_file(&beside.unwrap_or(name.into())).map(|near| format!("; did you mean `{near}`?"));
        Diagnostic::error(format!("file could not be opened: `{name}`")).at(span).help(format!(
            "it is neither beside the including file, nor in the working directory or on CLINGOPATH{}",
            near.unwrap_or_default()
        ))
    })
}
