//! Parsing with callbacks, and adding a statement to a control.

use std::path::PathBuf;

use loopsat::ast::{Kind, Parsed, Parser};
use pyo3::prelude::*;

use super::class::Ast;
use crate::control::Core;
use crate::error::{runtime, without_panic};
use crate::log::Log;

/// The number of statements that are parsed each time the GIL is released.
const BATCH: usize = 256;

/// The callback for statements, the one for the text of ground input, the logger and the message limit.
type Receivers<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>, Option<Py<PyAny>>, usize);

#[pyfunction]
pub fn parse_text(py: Python<'_>, text: &str, receivers: Receivers) -> PyResult<()> {
    deliver(py, py.detach(|| Parser::text(text)), receivers)
}

#[pyfunction]
pub fn parse_files(py: Python<'_>, paths: Vec<PathBuf>, receivers: Receivers) -> PyResult<()> {
    deliver(py, py.detach(|| Parser::files(paths)), receivers)
}

/// As in clingo, the first error is always reported, and a message beyond the limit after an error ends the parse.
fn deliver(py: Python<'_>, mut parser: Parser, receivers: Receivers) -> PyResult<()> {
    let (on_statement, on_ground, logger, mut allowance) = receivers;
    let (log, mut has_failed) = (Log::new(logger, usize::MAX), false);
    loop {
        let batch = py.detach(|| without_panic(|| Vec::from_iter(parser.by_ref().take(BATCH))))?;
        if batch.is_empty() {
            return if has_failed { Err(runtime("syntax error")) } else { Ok(()) };
        }
        for parsed in batch {
            match parsed {
                Parsed::Statement(node) => _ = on_statement.call1((Ast(node.into()),))?,
                Parsed::Ground(text) => _ = on_ground.call1((text,))?,
                Parsed::Message(_) if allowance == 0 && has_failed => {
                    return Err(runtime("too many messages."));
                }
                Parsed::Message(message) if allowance > 0 || message.topic().is_none() => {
                    has_failed |= message.topic().is_none();
                    allowance = allowance.saturating_sub(1);
                    log.listener()(&message);
                    log.finish(py, "", Ok(()))?;
                }
                _ => {}
            }
        }
        py.check_signals()?;
    }
}

#[pyfunction]
pub fn add(py: Python<'_>, core: &Core, statement: &Ast) -> PyResult<()> {
    let node = statement.0.freeze()?;
    match node.kind() {
        // A script runs Python code.
        Kind::Script => core.work(py, "", |control| control.add_statement(&node)),
        _ => core.change(py, |control| control.add_statement(&node)),
    }
}
