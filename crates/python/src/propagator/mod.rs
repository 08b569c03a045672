//! Python propagators: the objects that their callbacks get, and their connection to the library.

mod adapter;
mod assignment;
mod control;
mod init;
mod lent;
mod requests;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use pyo3::prelude::*;

use self::adapter::{Adapter, Shared};
use crate::control::Core;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<assignment::Assignment>()?;
    module.add_class::<assignment::Trail>()?;
    module.add_class::<control::PropagateControl>()?;
    module.add_class::<init::Init>()?;
    module.add_function(wrap_pyfunction!(add_propagator, module)?)
}

/// Adds a propagator that has the named `methods`. `init` gets it and an `Init`, and calls its method of that name.
#[pyfunction]
fn add_propagator(
    py: Python<'_>,
    core: &Core,
    propagator: Py<PyAny>,
    methods: Vec<String>,
    init: Py<PyAny>,
) -> PyResult<()> {
    let has = |name: &str| methods.iter().any(|method| method == name);
    let shared = Arc::new(Shared {
        object: core.keep(propagator),
        init: has("init").then(|| core.keep(init)),
        has_propagate: has("propagate"),
        has_undo: has("undo"),
        has_check: has("check"),
        has_decide: has("decide"),
        follows_decider: core.has_decider.load(Ordering::Relaxed),
        requests: Arc::default(),
    });
    core.change(py, |control| {
        control.add_parallel_propagator(move |thread| Adapter::new(shared.clone(), thread))
    })?;
    core.has_decider.fetch_or(has("decide"), Ordering::Relaxed);
    Ok(())
}
