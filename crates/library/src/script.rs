//! The `#script` statements of a program, which the library hands to its caller and never runs itself.

use std::sync::Arc;

use loopsat_syntax::{Diagnostic, Sources, Span, ast, script_keyword};

use crate::control::callback::{CallbackResult, Fault};
use crate::error::Error;
use crate::message::{Message, Place};

/// A statement `#script (language) code #end.` See [`Input::on_script`](crate::Input::on_script).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    language: String,
    code: String,
    file: String,
    start: Position,
    end: Position,
    code_start: Position,
}

/// A line and a column.
type Position = (usize, usize);

impl Script {
    /// The name between the parentheses.
    pub fn language(&self) -> &str {
        &self.language
    }

    /// The text up to `#end`. It has lost the spaces and tabs at both ends, but no line break.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Where the statement starts.
    pub fn start(&self) -> Place<'_> {
        self.place(self.start)
    }

    /// The place just after the full stop of the statement.
    pub fn end(&self) -> Place<'_> {
        self.place(self.end)
    }

    /// Where the code starts, so that an interpreter can report the lines of the file.
    pub fn code_start(&self) -> Place<'_> {
        self.place(self.code_start)
    }

    fn place(&self, (line, column): Position) -> Place<'_> {
        Place { file: &self.file, line, column }
    }

    fn new(script: ast::Script, span: Span, sources: &Sources) -> Self {
        let [start, end, code_start] =
            [sources.locate(span), sources.locate_end(span), sources.locate(script.code_span)];
        Self {
            language: script.language.to_string(),
            code: script.code.into(),
            file: start.source.name().into(),
            start: (start.line, start.column),
            end: (end.line, end.column),
            code_start: (code_start.line, code_start.column),
        }
    }
}

pub(crate) type ScriptHandler = Box<dyn FnMut(&Script) -> CallbackResult + Send>;

/// Passes `scripts` to `handler` in order, and stops at the first that fails.
pub(crate) fn hand_over(
    scripts: Vec<(ast::Script, Span)>,
    handler: &mut ScriptHandler,
    sources: &Sources,
) -> Result<(), Error> {
    for (script, span) in scripts {
        Fault::catch(|| handler(&Script::new(script, span, sources))).map_err(|fault| {
            let error = Diagnostic::error(fault.text()).at(script_keyword(span));
            Error::Callback(fault.raise(Some(Message::new(error, Arc::new(sources.clone())))))
        })?;
    }
    Ok(())
}
