//! Messages about the input, as data. The `loopsat` crate renders them.

use crate::Span;

/// The maximum number of errors, and of warnings on one topic, that one run reports.
pub const MESSAGE_LIMIT: usize = 20;

/// What a warning is about. These are the groups that clingo's `-W` turns on and off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topic {
    /// An atom occurs in no head.
    AtomUndefined,
    /// A file is included again.
    FileIncluded,
    /// An instance or a tuple is dropped, because a term has no value or the wrong kind of value.
    OperationUndefined,
    /// A variable in the tuple of an aggregate also stands outside it.
    GlobalVariable,
    /// Anything else.
    Other,
}

/// An error or a warning, with the places that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// What a warning is about; `None` for an error.
    pub topic: Option<Topic>,
    /// What is wrong, in one line. If it ends with a colon, the text of the main place completes it.
    pub message: String,
    /// The spans, each with the text to print under it. The first is the primary span.
    pub labels: Vec<(Span, String)>,
    /// What to change.
    pub help: Option<String>,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        Self { topic: None, message: message.into(), labels: Vec::new(), help: None }
    }

    /// A warning with no place yet.
    pub fn warning(topic: Topic, message: impl Into<String>) -> Self {
        Self { topic: Some(topic), ..Self::error(message) }
    }

    /// Marks a place.
    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    /// Marks a place and says something under it.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Says what to change.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }
}

/// Replaces control characters with spaces, so that the user's text cannot act on the terminal.
pub fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}
