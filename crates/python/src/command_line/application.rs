//! The native parts of `clingo_main`.

use std::ffi::OsString;

use loopsat_cli::host::{Application, ApplicationOption, Flags, OptionKind};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::report::Report;
use crate::control::Core;
use crate::error::without_panic;

/// The fields of an [`ApplicationOption`], with the kind as `flag`, `single` or `repeated`.
type OptionFields = (String, String, Option<char>, u8, String, String, String);

/// See [`loopsat_cli::host::Invocation`]. The time limit is in seconds.
#[pyclass(module = "loopsat._native.command_line", frozen, get_all)]
pub struct Invocation {
    files: Vec<OsString>,
    values: Vec<(usize, String)>,
    flags: Flags,
    time_limit: Option<f64>,
    report: Py<Report>,
}

fn option((group, name, short, level, description, value_name, kind): OptionFields) -> ApplicationOption {
    let kind = match &*kind {
        "flag" => OptionKind::Flag,
        "repeated" => OptionKind::Repeated,
        _ => OptionKind::Single,
    };
    ApplicationOption { group, name, short, level, description, value_name, kind }
}

/// Returns an `Invocation`, or the exit code once the help, the version or an error has been printed.
#[pyfunction]
pub fn parse_application(
    py: Python<'_>,
    name: String,
    version: String,
    options: Vec<OptionFields>,
    words: Vec<OsString>,
) -> PyResult<Py<PyAny>> {
    let application = Application { name, version, options: options.into_iter().map(option).collect() };
    match py.detach(|| without_panic(|| application.parse(words)))? {
        Err(code) => code.into_py_any(py),
        Ok(parsed) => Invocation {
            files: parsed.files.into_iter().map(OsString::from).collect(),
            values: parsed.values,
            flags: parsed.flags,
            time_limit: parsed.time_limit.map(|limit| limit.as_secs_f64()),
            report: Py::new(py, Report(parsed.report))?,
        }
        .into_py_any(py),
    }
}

/// Grounds the next step that the input itself describes, and returns `False` if none is due.
#[pyfunction]
pub fn next_step(py: Python<'_>, core: &Core, was_satisfiable: bool) -> PyResult<bool> {
    core.work(py, "grounding stopped because of errors", |control| control.next_step(was_satisfiable))
}
