//! The ground program: its atoms, the backend and observers.

mod arguments;
mod atoms;
mod block;
mod changes;
mod observers;
mod python_observer;
mod statements;

use std::sync::Mutex;

use loopsat::Control;
use loopsat::control::AtomReader;
use pyo3::prelude::*;

use self::observers::Observers;
use self::statements::Pending;
pub use self::statements::end_step;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<block::Block>()?;
    atoms::register(module)?;
    changes::register(module)?;
    observers::register(module)
}

/// What a `Core` keeps for this module.
pub struct State {
    pub reader: AtomReader,
    observers: Observers,
    pending: Mutex<Pending>,
}

impl State {
    /// Also chooses the settings of a new control that make it behave as clingo's does.
    pub fn new(control: &mut Control) -> Self {
        control.number_like_clingo();
        let reader = control.atom_reader();
        Self { observers: Observers::new(reader.clone()), reader, pending: Mutex::default() }
    }

    /// Whether an observer has replaced the solver, so that a solve call only ends the step.
    pub fn is_replaced(&self) -> bool {
        self.observers.is_replacing()
    }
}
