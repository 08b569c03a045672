//! `loopsat._native`, the part of the Python package that calls the library.
//!
//! The classes that users see are in `python/loopsat`, except those that have to be fast, such as `Symbol`. The stubs of
//! this module are in `python/loopsat/_native`.

mod analysis;
mod ast;
mod backend;
mod command_line;
mod control;
mod error;
mod kept;
mod log;
mod propagator;
mod signals;
mod symbol;
mod theory_atoms;

use pyo3::prelude::*;

type Register = fn(&Bound<'_, PyModule>) -> PyResult<()>;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    symbol::register(module)?;
    control::register(module)?;
    let submodules: [(&str, Register); _] = [
        ("analysis", analysis::register),
        ("ast", ast::register),
        ("backend", backend::register),
        ("command_line", command_line::register),
        ("propagator", propagator::register),
        ("theory_atoms", theory_atoms::register),
    ];
    let py = module.py();
    for (name, register) in submodules {
        let full_name = format!("loopsat._native.{name}");
        let submodule = PyModule::new(py, &full_name)?;
        register(&submodule)?;
        module.add(name, &submodule)?;
        // An extension module is no package, so `import` finds its submodules only here.
        py.import("sys")?.getattr("modules")?.set_item(full_name, submodule)?;
    }
    Ok(())
}
