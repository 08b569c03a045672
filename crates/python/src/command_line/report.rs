//! The command line's printer, for the main function of a script or an application.
//!
//! It writes without the GIL, because a Python thread may be what empties the pipe that it writes to.

use loopsat_cli::host::{self, Cause, Ending, Unprinted, UserStatistic};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::control::{Call, Core};
use crate::error::runtime;
use crate::symbol::symbols;

/// Deeper statistics are not printed.
const MAX_DEPTH: usize = 100;

const ENDINGS: [(&str, Ending); 5] = [
    ("exhausted", Ending::Exhausted),
    ("enough", Ending::Enough),
    ("interrupted", Ending::Stopped(None)),
    ("time limit", Ending::Stopped(Some(Cause::TimeLimit))),
    ("failed", Ending::Failed),
];

pub fn ending_named(name: &str) -> PyResult<Ending> {
    let found = ENDINGS.into_iter().find(|ending| ending.0 == name);
    found.map(|ending| ending.1).ok_or_else(|| PyValueError::new_err(format!("unknown ending `{name}`")))
}

/// See [`host::Report`].
#[pyclass(module = "loopsat._native.command_line", frozen)]
pub struct Report(pub host::Report);

/// The terms of a model and the lines after them, if the application is to print them.
type Parts = Option<(Vec<u8>, Vec<u8>)>;

fn parts(unprinted: Option<Unprinted>) -> Parts {
    unprinted.map(|Unprinted { terms, rest }| (terms, rest))
}

fn entries(map: &Bound<'_, PyDict>, depth: usize) -> PyResult<Vec<(String, UserStatistic)>> {
    map.copy()?.iter().map(|(key, child)| Ok((key.extract()?, statistic(&child, depth + 1)?))).collect()
}

fn statistic(node: &Bound<'_, PyAny>, depth: usize) -> PyResult<UserStatistic> {
    if depth > MAX_DEPTH {
        Err(runtime("the statistics are nested too deeply"))
    } else if let Ok(map) = node.cast::<PyDict>() {
        entries(map, depth).map(UserStatistic::Map)
    } else if let Ok(items) = node.cast::<PyList>() {
        items
            .iter()
            .map(|item| statistic(&item, depth + 1))
            .collect::<PyResult<_>>()
            .map(UserStatistic::Array)
    } else {
        node.extract().map(UserStatistic::Value)
    }
}

#[pymethods]
impl Report {
    #[getter]
    fn wants_models(&self) -> bool {
        self.0.wants_models()
    }

    #[getter]
    fn wants_statistics(&self) -> bool {
        self.0.wants_statistics()
    }

    fn attach(&self, py: Python<'_>, core: &Core) -> PyResult<()> {
        core.change(py, |control| self.0.attach(control))
    }

    fn begin(&self, py: Python<'_>) -> PyResult<()> {
        Ok(py.detach(|| self.0.begin())?)
    }

    fn begin_call(&self, py: Python<'_>, call: &Call) -> PyResult<()> {
        if call.is_replaced() {
            return Ok(());
        }
        Ok(call.without_gil(py, |solving| self.0.begin_call(solving.control(), call.optimises))??)
    }

    fn model(&self, call: &Call, extension: &Bound<'_, PyAny>, is_custom: bool) -> PyResult<Parts> {
        let (py, extension) = (extension.py(), symbols(extension)?);
        Ok(parts(
            call.without_gil(py, |solving| self.0.model(solving, call.reasoning, &extension, is_custom))??,
        ))
    }

    fn end_call(&self, py: Python<'_>, call: &Call, is_exhausted: bool, is_custom: bool) -> PyResult<Parts> {
        Ok(parts(
            call.without_gil(py, |solving| self.0.end_call(solving.control(), is_exhausted, is_custom))??,
        ))
    }

    fn write(&self, py: Python<'_>, text: &[u8]) -> PyResult<()> {
        Ok(py.detach(|| self.0.write(text))?)
    }

    fn set_user_statistics(&self, statistics: &Bound<'_, PyDict>) -> PyResult<()> {
        let entries = entries(statistics, 0)?;
        statistics.py().detach(|| self.0.set_user_statistics(entries));
        Ok(())
    }

    fn write_program(&self, py: Python<'_>, core: &Core) -> PyResult<&'static str> {
        Ok(match core.work(py, "", |control| Ok(self.0.write_program(control)))? {
            Ending::Failed => "failed",
            Ending::Stopped(_) => "interrupted",
            _ => "enough",
        })
    }

    fn finish(&self, py: Python<'_>, ending: &str) -> PyResult<i32> {
        let ending = ending_named(ending)?;
        Ok(py.detach(|| self.0.finish(ending)))
    }
}
