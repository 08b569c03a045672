//! Reads texts and files statement by statement, in the order in which clingo reports them.

use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use loopsat_program::aspif;
use loopsat_syntax::ast::{Statement, StatementKind};
use loopsat_syntax::{
    Diagnostic, MESSAGE_LIMIT, Source, Sources, Span, Topic, open_included, parse_shared, require_library,
};

use super::from_syntax::Converter;
use super::kind::Kind;
use super::layout::{Layout, Lines, comments};
use super::node::{Node, Value};
use crate::error::Error;
use crate::message::Message;

/// The statements and comments of `text`, after a leading `#program base.`
///
/// It drops warnings, and ground input is an error. [`Parser`] reports both, and also reads files.
pub fn parse(text: &str) -> Result<Vec<Node>, Error> {
    let (mut nodes, mut errors) = (Vec::new(), Vec::new());
    for parsed in Parser::text(text) {
        match parsed {
            Parsed::Statement(node) => nodes.push(node),
            Parsed::Message(message) if message.topic().is_none() => errors.push(message),
            Parsed::Message(_) => {}
            Parsed::Ground(_) => return Err(Error::Unsupported("a program in aspif has no syntax tree")),
        }
        if errors.len() == MESSAGE_LIMIT {
            break;
        }
    }
    if errors.is_empty() { Ok(nodes) } else { Err(Error::Invalid(errors)) }
}

/// What a [`Parser`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Parsed {
    /// A statement or a comment.
    Statement(Node),
    /// An error or a warning. After an error the parser goes on with what looks like the next statement.
    Message(Message),
    /// The whole text of a file in aspif, which [`Control::add`](crate::Control::add) accepts.
    Ground(String),
}

/// An iterator over the statements of a text or of files, which parses each statement when it is asked for.
///
/// As in clingo, each text or file begins with `#program base.` An included file is read in the place of its directive,
/// and `#program base.` follows it. `#include <incmode>.` gives no node.
///
/// ```
/// use loopsat::ast::{Parsed, Parser};
///
/// let texts = Parser::text("a. % one\nb c.\n:- d.").map(|parsed| match parsed {
///     Parsed::Statement(node) => node.to_string(),
///     _ => "error".into(),
/// });
/// assert_eq!(Vec::from_iter(texts), ["#program base.", "a.", "% one", "error", "#false :- d."]);
/// ```
#[derive(Default)]
pub struct Parser {
    sources: Arc<Sources>,
    /// The sources that are not finished. The last one is being read.
    open: Vec<Open>,
    found: VecDeque<Parsed>,
}

struct Open {
    lines: Lines,
    statements: Box<dyn Iterator<Item = Result<Statement, Diagnostic>> + Send>,
    /// The end of the last statement. It is unknown after an error.
    done: Option<usize>,
}

impl Parser {
    /// Reads a text. Its locations name the file `<string>`.
    pub fn text(text: &str) -> Self {
        let mut parser = Self::default();
        let source = Arc::make_mut(&mut parser.sources).add("<string>", text.into());
        parser.push(source.map(Some), None);
        parser.begin_base();
        parser
    }

    /// Reads files, where `-` is standard input. As in clingo, the last file comes first.
    pub fn files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut parser = Self::default();
        for path in paths {
            let (path, sources) = (path.as_ref(), Arc::make_mut(&mut parser.sources));
            let source =
                if path == Path::new("-") { sources.add_stdin().map(Some) } else { sources.add_file(path) };
            if matches!(source, Ok(None)) {
                let message = format!("already included file `{}`", path.display());
                parser.report(Diagnostic::warning(Topic::FileIncluded, message));
            }
            parser.push(source, None);
        }
        parser.begin_base();
        parser
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.found.push_back(Parsed::Message(Message::new(diagnostic, self.sources.clone())));
    }

    /// Makes `source` the next to be read. Its locations have `name`, or else the name of the source.
    fn push(&mut self, source: Result<Option<Arc<Source>>, Diagnostic>, name: Option<&str>) {
        match source {
            Ok(Some(source)) => {
                let lines = Lines::new(source.clone(), name.unwrap_or(source.name()));
                self.open.push(Open { lines, statements: Box::new(parse_shared(source)), done: Some(0) });
            }
            Ok(None) => {}
            Err(error) => self.report(error),
        }
    }

    /// Reports `#program base.` for the source that is read next, and passes over sources in aspif.
    fn begin_base(&mut self) {
        while let Some(Open { lines, .. }) = self.open.last() {
            let values = Box::new(["base".into(), Value::Nodes(Vec::new())]);
            self.found.push_back(Parsed::Statement(Node::unchecked(
                Kind::Program,
                Some(lines.location(0..0)),
                values,
            )));
            if !aspif::is_aspif(lines.source.text()) {
                return;
            }
            self.found.push_back(Parsed::Ground(lines.source.text().into()));
            self.open.pop();
        }
    }

    fn include(&mut self, name: &str, from: &Source, span: Span) {
        let mut warnings = Vec::new();
        let sources = Arc::make_mut(&mut self.sources);
        let source = open_included(name, from, span, sources, &mut |warning| warnings.push(warning));
        warnings.into_iter().for_each(|warning| self.report(warning));
        // clingo keeps the name as it is written if that leads to the file from the working directory.
        let path = source.as_ref().ok().and_then(|source| source.as_ref()?.path()?.canonicalize().ok());
        self.push(source, Some(name).filter(|name| Path::new(name).canonicalize().ok() == path));
    }

    /// Reads one statement of the current source. Returns `None` if no source is left.
    fn advance(&mut self) -> Option<()> {
        let Open { lines, statements, done } = self.open.last_mut()?;
        let (source, text) = (lines.source.clone(), lines.source.text());
        let statement = match statements.next() {
            Some(Ok(statement)) => statement,
            Some(Err(error)) => {
                let at = error.labels.first().map(|label| source.range(label.0).start);
                let before = done.take().zip(at).map(|(done, at)| comments(text, done..at.max(done)));
                self.found.extend(before.into_iter().flatten().map(|range| comment(lines, range)));
                self.report(error);
                return Some(());
            }
            None => {
                let last = done.map(|done| comments(text, done..text.len()));
                self.found.extend(last.into_iter().flatten().map(|range| comment(lines, range)));
                self.open.pop();
                self.begin_base();
                return Some(());
            }
        };
        let range = source.range(statement.span);
        let from = done.replace(range.end).unwrap_or(range.start);
        let comments = match &statement.kind {
            StatementKind::Script(script) => {
                let code = source.range(script.code_span);
                [comments(text, from..code.start), comments(text, code.end..range.end)].concat()
            }
            _ => comments(text, from..range.end),
        };
        let mut comments = comments.into_iter().peekable();
        for (end, node) in Converter(Layout::new(lines, statement.span)).statement(&statement) {
            let earlier = std::iter::from_fn(|| comments.next_if(|comment| comment.start < end));
            self.found.extend(earlier.map(|range| comment(lines, range)));
            self.found.push_back(Parsed::Statement(node));
        }
        self.found.extend(comments.map(|range| comment(lines, range)));
        match &statement.kind {
            StatementKind::IncludeFile(name) => self.include(name, &source, statement.span),
            StatementKind::IncludeLibrary(name) => {
                require_library(name, statement.span).unwrap_or_else(|error| self.report(error));
            }
            _ => {}
        }
        Some(())
    }
}

fn comment(lines: &Lines, range: Range<usize>) -> Parsed {
    let text = &lines.source.text()[range.clone()];
    let values = Box::new([text.into(), text.starts_with("%*").into()]);
    Parsed::Statement(Node::unchecked(Kind::Comment, Some(lines.location(range)), values))
}

impl Iterator for Parser {
    type Item = Parsed;

    fn next(&mut self) -> Option<Parsed> {
        while self.found.is_empty() {
            self.advance()?;
        }
        self.found.pop_front()
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Parser").finish_non_exhaustive()
    }
}
