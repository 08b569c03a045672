//! The native side of `loopsat.ast`: the class `AST`, parsing, and adding statements to a control.

mod class;
mod convert;
mod program;
mod repr;
mod sequence;
mod tree;

use pyo3::prelude::*;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<class::Ast>()?;
    module.add_function(wrap_pyfunction!(class::build, module)?)?;
    module.add_class::<sequence::Items>()?;
    module.add_function(wrap_pyfunction!(program::parse_text, module)?)?;
    module.add_function(wrap_pyfunction!(program::parse_files, module)?)?;
    module.add_function(wrap_pyfunction!(program::add, module)?)
}
