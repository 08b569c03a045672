//! The ground program: its atoms, the backend and observers.

use pyo3::prelude::*;

#[pyfunction]
fn cleanup(_core: &crate::control::Core) {}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(cleanup, module)?)
}

/// Chooses the settings of a new control that make it behave as clingo's does.
pub fn prepare(_control: &mut loopsat::Control) {}
