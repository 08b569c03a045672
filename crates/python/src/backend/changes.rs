//! The methods of `Control` that change the ground program between solve calls.

use std::path::PathBuf;

use loopsat::control::{Atom, External, Literal, Statement};
use loopsat::{Control, Error};
use pyo3::prelude::*;

use super::arguments::{self, all};
use super::statements::{add, add_deferred, with_atoms};
use crate::control::Core;
use crate::kept::lock;
use crate::symbol::PySymbol;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(assign_external, module)?)?;
    module.add_function(wrap_pyfunction!(begin_step, module)?)?;
    module.add_function(wrap_pyfunction!(cleanup, module)?)?;
    module.add_function(wrap_pyfunction!(load_aspif, module)?)?;
    module.add_function(wrap_pyfunction!(release_external, module)?)?;
    module.add_function(wrap_pyfunction!(remove_minimize, module)?)?;
    module.add_function(wrap_pyfunction!(update_project, module)?)
}

/// Tells the observers that a step begins, if it does.
#[pyfunction]
pub fn begin_step(py: Python<'_>, core: &Core) -> PyResult<()> {
    core.change(py, |control| {
        core.backend.observers.note_change(control);
        Ok(())
    })?;
    core.backend.observers.begin_step()
}

#[pyfunction]
fn cleanup(py: Python<'_>, core: &Core) -> PyResult<()> {
    if core.backend.is_replaced() { Ok(()) } else { core.change(py, Control::cleanup) }
}

#[pyfunction]
fn load_aspif(py: Python<'_>, core: &Core, files: &Bound<'_, PyAny>) -> PyResult<()> {
    let files = all(files, |file| file.extract::<PathBuf>())?;
    core.work(py, "parsing failed", |control| control.load_aspif(&files))
}

#[pyfunction]
fn remove_minimize(py: Python<'_>, core: &Core) -> PyResult<()> {
    add_deferred(py, core)?;
    core.change(py, |control| core.backend.observers.muted(|| control.remove_minimize()))
}

/// The literal of a symbol, unless the program has no such atom.
fn literal_of(py: Python<'_>, core: &Core, symbol: &PySymbol) -> PyResult<Option<Literal>> {
    core.change(py, |control| Ok(control.symbolic_atoms().distinct_literal(&symbol.0)))
}

#[pyfunction]
fn update_project(py: Python<'_>, core: &Core, atoms: &Bound<'_, PyAny>, append: bool) -> PyResult<()> {
    let atoms = all(atoms, |atom| match atom.cast::<PySymbol>() {
        Ok(symbol) => Ok(literal_of(py, core, symbol.get())?.map(Literal::atom)),
        Err(_) => arguments::atom(atom).map(Some),
    })?;
    begin_step(py, core)?;
    if !append {
        core.change(py, |control| core.backend.observers.muted(|| control.remove_projection()))?;
    }
    add(py, core, Statement::Project(&Vec::from_iter(atoms.into_iter().flatten())))?;
    add_deferred(py, core)
}

#[pyfunction]
fn assign_external(core: &Core, external: &Bound<'_, PyAny>, truth: &Bound<'_, PyAny>) -> PyResult<()> {
    let truth = if truth.is_none() { None } else { Some(truth.is_truthy()?) };
    set_external(core, external, |is_positive| match truth {
        None => External::Free,
        Some(truth) if truth == is_positive => External::True,
        Some(_) => External::False,
    })
}

#[pyfunction]
fn release_external(core: &Core, external: &Bound<'_, PyAny>) -> PyResult<()> {
    set_external(core, external, |_| External::Released)
}

fn set_external(core: &Core, external: &Bound<'_, PyAny>, value: impl Fn(bool) -> External) -> PyResult<()> {
    let (py, observers) = (external.py(), &core.backend.observers);
    let literal = match external.cast::<PySymbol>() {
        Ok(symbol) => literal_of(py, core, symbol.get())?,
        Err(_) => Literal::from_number(external.extract()?),
    };
    begin_step(py, core)?;
    let Some(literal) = literal else { return Ok(()) };
    let (atom, value) = (literal.atom(), value(literal.is_positive()));
    core.change(py, |control| match observers.muted(|| set(core, control, atom, value)) {
        Err(Error::UnknownExternal(_) | Error::UnknownLiteral(_)) => Ok(()),
        result => result,
    })?;
    observers.tell(Statement::External { atom, value })
}

/// As in clingo, a new atom that has no rule becomes external by getting a value.
fn set(core: &Core, control: &mut Control, atom: Atom, value: External) -> Result<(), Error> {
    if !control.has_atom(atom) {
        return with_atoms(core, control, [atom].into_iter(), |rules| rules.external(atom, value));
    }
    lock(&core.backend.pending).note_used(atom);
    let result = match value {
        External::Released => control.release_external(atom),
        _ => control.assign_external(atom, (value != External::Free).then_some(value == External::True)),
    };
    match result {
        Err(Error::UnknownExternal(_)) if !control.symbolic_atoms().has_new_rule(atom) => {
            control.add_rules(|rules| rules.external(atom, value))
        }
        result => result,
    }
}
