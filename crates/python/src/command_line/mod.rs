//! The command line, applications and scripts.

mod application;
mod interpreter;
mod report;
mod scripts;

use pyo3::prelude::*;
pub use scripts::with_scripts;

/// It lets the command line report an allocation that the system refuses.
#[global_allocator]
static ALLOCATOR: loopsat_alloc::Patient = loopsat_alloc::Patient;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<application::Invocation>()?;
    module.add_class::<report::Report>()?;
    module.add_class::<scripts::ScriptStatement>()?;
    module.add_function(wrap_pyfunction!(application::next_step, module)?)?;
    module.add_function(wrap_pyfunction!(application::parse_application, module)?)?;
    module.add_function(wrap_pyfunction!(interpreter::run, module)?)
}
