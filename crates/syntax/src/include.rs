//! `#include "file".`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::ast::{Statement, StatementKind};
use crate::parser::statement_at;
use crate::{Diagnostic, Source, Sources, Span, Topic};

/// Passes the statements of `source` to `take`, with those of included files in the place of their directives.
///
/// As in clingo, an included file goes on in the current `#program` part, and `base` begins after it.
pub fn read_with_includes(
    source: Arc<Source>,
    sources: &mut Sources,
    mut take: impl FnMut(Statement) -> Result<(), Diagnostic>,
    mut warn: impl FnMut(Diagnostic),
) -> Result<(), Diagnostic> {
    let mut open = vec![(source, 0)];
    while let Some((source, at)) = open.last_mut() {
        let Some(statement) = statement_at(source, at)? else {
            let span = source.span(0..0);
            take(Statement { kind: StatementKind::Program("base".into(), Vec::new()), span })?;
            open.pop();
            continue;
        };
        let (StatementKind::IncludeFile(name), span) = (&statement.kind, statement.span) else {
            take(statement)?;
            continue;
        };
        let path = find(name, source, span, &mut warn)?;
        match sources
            .add_file(&path)
            .map_err(|error| if error.labels.is_empty() { error.at(span) } else { error })?
        {
            Some(included) => open.push((included, 0)),
            None => warn(
                Diagnostic::warning(Topic::FileIncluded, format!("already included file `{name}`")).at(span),
            ),
        }
    }
    Ok(())
}

/// Looks beside the including file, in the working directory, and in the folders of `CLINGOPATH`.
fn find(name: &str, from: &Source, span: Span, warn: impl FnOnce(Diagnostic)) -> Result<PathBuf, Diagnostic> {
    let beside = from.path().and_then(Path::parent).map(|folder| folder.join(name));
    if let Some(beside) = beside.filter(|path| path.exists()) {
        if Path::new(name).canonicalize().is_ok_and(|here| beside.canonicalize().is_ok_and(|it| it != here)) {
            let message = format!("`{}` is included, where clingo takes `./{name}`", beside.display());
            warn(Diagnostic::warning(Topic::Other, message).at(span));
        }
        return Ok(beside);
    }
    let folders = std::env::var_os("CLINGOPATH").unwrap_or_default();
    let mut places = [name.into()].into_iter().chain(std::env::split_paths(&folders).map(|to| to.join(name)));
    places.find(|path| path.exists()).ok_or_else(|| {
        Diagnostic::error(format!("file could not be opened: `{name}`"))
            .at(span)
            .help("it is neither beside the including file, nor in the working directory or on CLINGOPATH")
    })
}
