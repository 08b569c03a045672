//! A statement of the source with its location.

use std::fmt::{self, Display};

use loopsat_syntax::{Sources, Span};
use serde::Serialize;

use crate::Place;
use crate::text::plain;

/// A statement as the user wrote it, and where it is. It displays as `FILE:LINE:COLUMN: TEXT`.
///
/// A rule that the grounder added, or a fact that it evaluated, has no place.
///
/// ```
/// use loopsat::{Input, analyze::Options};
///
/// let analysis = loopsat::analyze(Input::new().text("a.\np :- not p."), &Options::new())?;
/// let rule = analysis.negative_cycle().expect("the program is not stratified");
/// assert_eq!((rule.text(), rule.place().map(|place| place.line)), ("p :- not p.", Some(2)));
/// assert_eq!(rule.to_string(), "<text>:2:1: p :- not p.");
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Citation {
    #[serde(flatten)]
    location: Option<Location>,
    text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct Location {
    file: String,
    line: usize,
    column: usize,
    #[serde(skip)]
    span: Span,
}

impl Citation {
    /// Cites the statement at `span`.
    pub(crate) fn new(span: Span, sources: &Sources) -> Self {
        let at = sources.locate(span);
        let location = Location { file: at.source.name().into(), line: at.line, column: at.column, span };
        Self { location: Some(location), text: sources.quote(span) }
    }

    /// Cites a rule that is not in the source.
    pub(crate) fn without_place(text: String) -> Self {
        Self { location: None, text }
    }

    /// Keeps the place and replaces the text.
    pub(crate) fn with_text(self, text: String) -> Self {
        Self { text, ..self }
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.location.as_ref().map(|location| location.span)
    }

    /// The statement, on one line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where the statement starts.
    pub fn place(&self) -> Option<Place<'_>> {
        self.location.as_ref().map(|at| Place { file: &at.file, line: at.line, column: at.column })
    }
}

impl Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(Place { file, line, column }) = self.place() {
            write!(f, "{}:{line}:{column}: ", plain(file))?;
        }
        f.write_str(&self.text)
    }
}
