//! `explain`, `compare`, `check`, `query` and `dimacs`, and the figures behind `Control.statistics`.

mod cnf;
mod findings;
mod job;
mod meter;

use pyo3::prelude::*;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<job::Job>()?;
    module.add_class::<findings::Findings>()?;
    module.add_class::<cnf::Formula>()?;
    module.add_class::<meter::Meter>()?;
    module.add_class::<meter::Figures>()
}
