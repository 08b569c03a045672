//! Reads program atoms and literals from Python integers.

use loopsat::control::{Atom, Literal};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::error::runtime;

/// No program has more atoms, and no statement more members.
const LIMIT: usize = 1 << 28;

pub fn literal(number: &Bound<'_, PyAny>) -> PyResult<Literal> {
    let number: i32 = number.extract()?;
    let literal = Literal::from_number(number).filter(|_| number.unsigned_abs() as usize <= LIMIT);
    literal.ok_or_else(|| runtime(format_args!("{number} is not a program literal")))
}

pub fn atom(number: &Bound<'_, PyAny>) -> PyResult<Atom> {
    let number: u32 = number.extract()?;
    let atom = Atom::from_number(number as i32).filter(|_| number as usize <= LIMIT);
    atom.ok_or_else(|| runtime(format_args!("{number} is not a program atom")))
}

pub fn weighted(pair: &Bound<'_, PyAny>) -> PyResult<(Literal, i64)> {
    if pair.len()? != 2 {
        return Err(pyo3::exceptions::PyValueError::new_err("expected a literal and a weight"));
    }
    Ok((literal(&pair.get_item(0)?)?, pair.get_item(1)?.extract()?))
}

/// The members of a collection. Memory is not reserved for the length that it claims to have.
pub fn all<T>(items: &Bound<'_, PyAny>, read: impl Fn(&Bound<'_, PyAny>) -> PyResult<T>) -> PyResult<Vec<T>> {
    if let Ok(list) = items.cast_exact::<PyList>() {
        return list.iter().map(|item| read(&item)).collect();
    }
    let (length, mut members) = (items.len()?, Vec::new());
    if length > LIMIT {
        return Err(runtime("the sequence is too long"));
    }
    for item in items.try_iter()?.take(length) {
        members.push(read(&item?)?);
    }
    Ok(members)
}
