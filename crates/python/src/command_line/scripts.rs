//! Passes the scripts and the external functions of a program to `loopsat._languages`.

use loopsat::control::Symbol;
use loopsat::{Input, Place, Script};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::control::Functions;

/// A `#script` statement. Its places are pairs of a line and a column.
#[pyclass(module = "loopsat._native.command_line", frozen, get_all)]
pub struct ScriptStatement {
    language: String,
    code: String,
    file: String,
    start: (usize, usize),
    end: (usize, usize),
    code_line: usize,
}

impl ScriptStatement {
    pub fn new(script: &Script) -> Self {
        let position = |place: Place| (place.line, place.column);
        let file = script.start().file;
        Self {
            language: script.language().into(),
            code: script.code().into(),
            file: if file == "<text>" { "<block>" } else { file }.into(),
            start: position(script.start()),
            end: position(script.end()),
            code_line: script.code_start().line,
        }
    }
}

/// The values of `@name(arguments)`. A script may redefine the function at any time, so each call looks it up.
pub fn call(py: Python<'_>, name: &str, arguments: &[Symbol]) -> PyResult<Option<Vec<Symbol>>> {
    static FUNCTION: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    Functions::new(FUNCTION.import(py, "loopsat._languages", "function")?.clone().unbind())
        .call(name, arguments)
}

/// Lets the registered languages run the scripts of `input`, and provide its external functions.
pub fn with_scripts(input: Input) -> Input {
    let execute = |py: Python<'_>, script| {
        py.import("loopsat._languages")?.call_method1("execute", (script,)).map(drop)
    };
    let input =
        input.on_script(move |script| Ok(Python::attach(|py| execute(py, ScriptStatement::new(script)))?));
    input.functions(|name, arguments| Ok(Python::attach(|py| call(py, name, arguments))?))
}
