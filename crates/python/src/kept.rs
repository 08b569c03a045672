//! Python objects that Rust callbacks use, held where Python's cycle collector can see them.
//!
//! A logger, an observer or a propagator often refers to its own `Control`. If the library's boxed callback owned that
//! object, the collector could not see the cycle, and the control would never be freed.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::error::runtime;

/// One reference to a Python object. Clones share that reference, so only one owner may report it to the collector.
#[derive(Clone)]
pub struct Kept(Arc<Mutex<Option<Py<PyAny>>>>);

impl Kept {
    pub fn new(object: Py<PyAny>) -> Self {
        Self(Arc::new(Mutex::new(Some(object))))
    }

    /// The object. It is gone only if the collector has cleared its owner.
    pub fn get<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let object = lock(&self.0).as_ref().map(|object| object.bind(py).clone());
        object.ok_or_else(|| runtime("the control has been freed"))
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&*lock(&self.0))
    }

    pub fn clear(&self) {
        // Dropping the object can run Python code, so the lock is released first.
        let object = lock(&self.0).take();
        drop(object);
    }
}

/// Locks a mutex whose data is valid at every moment, so that a panic elsewhere does not matter.
///
/// No caller may run Python code while it holds the lock.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
