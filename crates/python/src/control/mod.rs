//! The native side of `Control`, of its solve calls and of their models.

mod call;
mod core;
mod functions;
mod model;
mod options;
mod symbol_sequence;

use pyo3::prelude::*;

pub use self::call::Call;
pub use self::core::Core;
pub use self::functions::Functions;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Core>()?;
    module.add_class::<Call>()?;
    module.add_class::<call::Summary>()?;
    module.add_class::<model::ModelView>()?;
    module.add_class::<symbol_sequence::SymbolSequence>()?;
    pyo3::types::PySequence::register::<symbol_sequence::SymbolSequence>(module.py())?;
    module.add_class::<options::SolveOptions>()
}
