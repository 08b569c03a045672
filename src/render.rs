//! Diagnostics on standard error, with their source lines.

use std::io::{IsTerminal, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use loopsat_syntax::{Diagnostic, Severity, Sources, Span};

/// A line that cannot be written is lost: there is nowhere left to say so.
pub fn say(line: impl std::fmt::Display) {
    _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn print(diagnostic: &Diagnostic, sources: &Sources) {
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message));
    let name = |label: &(Span, String)| sources.locate(label.0).source.name();
    for (i, labels) in diagnostic.labels.chunk_by(|a, b| name(a).as_ptr() == name(b).as_ptr()).enumerate() {
        group = group.element(snippet(labels, i == 0, sources));
    }
    group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    let is_coloured =
        std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
    say(format_args!("{}\n", renderer.render(&[group])));
}

/// The lines of one source that `labels` touch. The renderer sees no others, so a huge file costs little.
fn snippet<'a>(
    labels: &'a [(Span, String)],
    is_first: bool,
    sources: &'a Sources,
) -> Snippet<'a, Annotation<'a>> {
    let spans = labels.iter().map(|label| label.0);
    let all = spans
        .fold(labels[0].0, |all, span| Span { start: all.start.min(span.start), end: all.end.max(span.end) });
    let location = sources.locate(all);
    let (text, range) = (location.source.text(), location.source.range(all));
    let start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    let end = text[range.end..].find(['\n', '\r']).map_or(text.len(), |at| range.end + at);
    let annotations = labels.iter().enumerate().map(|(i, (span, label))| {
        let kind = if is_first && i == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let range = location.source.range(*span);
        kind.span(range.start - start..range.end - start)
            .label(Some(label.as_str()).filter(|label| !label.is_empty()))
    });
    Snippet::source(&text[start..end])
        .path(location.source.name())
        .line_start(location.line)
        .annotations(annotations)
}
