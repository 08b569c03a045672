//! Errors and warnings, with their source lines.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use loopsat_syntax::{Diagnostic, Sources, Span, Topic, printable};

/// A heading quotes at most this many characters of the source.
const LONGEST_QUOTE: usize = 200;

/// An error or a warning. It displays as on the command line, with the lines that it is about.
///
/// ```
/// let Err(loopsat::Error::Invalid(messages)) = loopsat::Input::new().text("a.\np(X).").ground() else { panic!() };
/// assert_eq!(messages[0].text(), "unsafe variable `X`");
/// assert_eq!(messages[0].place().map(|place| (place.line, place.column)), Some((2, 3)));
/// ```
#[derive(Clone)]
pub struct Message {
    diagnostic: Diagnostic,
    sources: Arc<Sources>,
}

/// Where a [`Message`] points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place<'a> {
    /// The path of a file, `-` for standard input, `<text>`, or `-c` for a constant.
    pub file: &'a str,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl Message {
    pub(crate) fn new(diagnostic: Diagnostic, sources: Arc<Sources>) -> Self {
        Self { diagnostic, sources }
    }

    /// For a message about a ground rule. A rule that comes from no text has the default span, which is not a place.
    pub(crate) fn about_rule(mut diagnostic: Diagnostic, sources: Arc<Sources>) -> Self {
        diagnostic.labels.retain(|(span, _)| *span != Span::default());
        Self::new(diagnostic, sources)
    }

    /// Wraps an error of a parser, so that the fuzz targets can render it.
    #[cfg(feature = "fuzzing")]
    pub fn of_diagnostic(diagnostic: Diagnostic, sources: Arc<Sources>) -> Self {
        Self::new(diagnostic, sources)
    }

    /// What a warning is about; `None` for an error.
    pub fn topic(&self) -> Option<Topic> {
        self.diagnostic.topic
    }

    /// What is wrong, in one line.
    pub fn text(&self) -> &str {
        self.diagnostic.message.trim_end_matches(':')
    }

    /// Where it is wrong.
    pub fn place(&self) -> Option<Place<'_>> {
        let at = self.sources.locate(self.diagnostic.labels.first()?.0);
        Some(Place { file: at.file, line: at.line, column: at.column })
    }

    /// The first line, in clingo's form, which editors and clients parse: `file:line:from-to: level: text`.
    fn heading(&self, level: impl fmt::Display) -> String {
        self.line(self.diagnostic.labels.first().map(|label| label.0), level, &self.diagnostic.message)
    }

    fn line(&self, span: Option<Span>, level: impl fmt::Display, text: &str) -> String {
        let text: String = printable(text).collect();
        let Some(span) = span else { return format!("{level}: {text}") };
        let [from, to] = [self.sources.locate(span), self.sources.locate_end(span)];
        let end =
            if from.line == to.line { to.column.to_string() } else { format!("{}:{}", to.line, to.column) };
        let file: String = printable(from.file).collect();
        let mut heading = format!("{file}:{}:{}-{end}: {level}: {text}", from.line, from.column);
        if text.ends_with(':') {
            heading += "\n  ";
            heading.extend(printable(&from.source.text()[from.source.range(span)]).take(LONGEST_QUOTE));
        }
        heading
    }

    /// The word that clingo has for the severity.
    fn level(&self) -> &'static str {
        match self.diagnostic.topic {
            None => "error",
            Some(Topic::Other | Topic::FileIncluded) => "warning",
            Some(_) => "info",
        }
    }

    /// The message as clingo gives one to a logger: the first line and, for an error, a note for each label and for the
    /// advice. It has no excerpt of the source.
    ///
    /// ```
    /// let Err(loopsat::Error::Invalid(messages)) = loopsat::Input::new().text("a b.").ground() else { panic!() };
    /// assert_eq!(messages[0].without_source(), "<text>:1:3-4: error: syntax error, expected `.` or `:-`, found `b`");
    /// ```
    pub fn without_source(&self) -> String {
        let Diagnostic { topic, labels, help, .. } = &self.diagnostic;
        let mut lines = vec![self.heading(self.level())];
        if topic.is_none() {
            let labelled = labels.iter().filter(|(_, label)| !label.is_empty());
            lines.extend(labelled.map(|(span, label)| self.line(Some(*span), "note", label)));
            lines
                .extend(help.iter().map(|help| self.line(labels.first().map(|label| label.0), "note", help)));
        }
        lines.join("\n")
    }

    /// The text that it displays as, with terminal colours if `is_coloured` is set.
    pub fn render(&self, is_coloured: bool) -> String {
        let Self { diagnostic, sources } = self;
        let name = self.level();
        let (level, style) = match diagnostic.topic {
            None => (Level::ERROR, annotate_snippets::renderer::DEFAULT_ERROR_STYLE),
            Some(_) => (Level::WARNING, annotate_snippets::renderer::DEFAULT_WARNING_STYLE),
        };
        let heading = if is_coloured {
            self.heading(format_args!("{style}{name}{style:#}"))
        } else {
            self.heading(name)
        };
        if diagnostic.labels.is_empty() {
            return diagnostic.help.iter().fold(heading, |all, help| format!("{all}\n  = help: {help}"));
        }
        let file = |label: &(Span, String)| std::ptr::from_ref(sources.locate(label.0).source);
        let files = diagnostic.labels.chunk_by(|a, b| file(a) == file(b)).enumerate();
        let group = Group::with_level(level)
            .elements(files.map(|(i, labels)| snippet(labels, i == 0, sources)))
            .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
        format!("{heading}\n{}", renderer.render(&[group]))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Message").field("text", &self.text()).field("place", &self.place()).finish()
    }
}

/// The lines of one source that `labels` touch. Only these go to the renderer, so a huge file costs little.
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
    let start = text[..range.start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let end = text[range.end..].find(['\n', '\r']).map_or(text.len(), |at| range.end + at);
    // The renderer does not treat a lone CR as a line break.
    let lines = &text[start..end];
    let lines = if lines.contains('\n') { Cow::from(lines) } else { lines.replace('\r', "\n").into() };
    let annotations = labels.iter().enumerate().map(|(i, (span, label))| {
        let kind = if is_first && i == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let range = location.source.range(*span);
        kind.span(range.start - start..range.end - start)
            .label(Some(label.as_str()).filter(|label| !label.is_empty()))
    });
    Snippet::source(lines)
        .path(Some(location.file).filter(|_| !is_first))
        .line_start(location.line)
        .annotations(annotations)
}
