//! Calls the methods of a Python observer.

use loopsat::control::{Atom, Compound, External, Literal, Statement, Symbol, TheoryTerm};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::symbol::PySymbol;

/// The positions in the tuple of methods. `_METHODS` in _observer.py has the same order.
enum Method {
    InitProgram,
    BeginStep,
    Rule,
    WeightRule,
    Minimize,
    Project,
    OutputAtom,
    OutputTerm,
    External,
    Assume,
    Heuristic,
    AcycEdge,
    TheoryTermNumber,
    TheoryTermString,
    TheoryTermCompound,
    TheoryElement,
    TheoryAtom,
    TheoryAtomWithGuard,
    EndStep,
}

/// The values of an external, each at the value of its `TruthValue`.
pub const TRUTH_VALUES: [External; 4] = [External::Free, External::True, External::False, External::Released];

fn atoms(atoms: &[Atom]) -> Vec<i32> {
    atoms.iter().map(|atom| atom.number()).collect()
}

fn literals(literals: &[Literal]) -> Vec<i32> {
    literals.iter().map(|literal| literal.number()).collect()
}

fn weighted(terms: &[(Literal, i64)]) -> Vec<(i32, i64)> {
    terms.iter().map(|&(literal, weight)| (literal.number(), weight)).collect()
}

/// Gives `statement` to its method in the tuple `methods`, unless that is `None`. Enumerations go as their values.
pub fn tell(methods: &Bound<'_, PyAny>, statement: Statement) -> PyResult<()> {
    let methods = methods.cast::<PyTuple>()?;
    // A macro builds the arguments only for a method that is there.
    macro_rules! call {
        ($method:ident $(, $argument:expr)*) => {{
            let method = methods.get_borrowed_item(Method::$method as usize)?;
            if method.is_none() { Ok(()) } else { method.call1(($($argument,)*)).map(drop) }
        }};
    }
    let (or_zero, owned) =
        (|atom: Option<Atom>| atom.map_or(0, Atom::number), |of: &Symbol| PySymbol(of.clone()));
    match statement {
        Statement::Init { is_incremental } => call!(InitProgram, is_incremental),
        Statement::BeginStep => call!(BeginStep),
        Statement::Rule { is_choice, head, body } => call!(Rule, is_choice, atoms(head), literals(body)),
        Statement::WeightRule { is_choice, head, bound, body } => {
            call!(WeightRule, is_choice, atoms(head), bound, weighted(body))
        }
        Statement::Minimize { priority, terms } => call!(Minimize, priority, weighted(terms)),
        Statement::Project(projected) => call!(Project, atoms(projected)),
        Statement::OutputAtom { symbol, atom } => call!(OutputAtom, owned(symbol), or_zero(atom)),
        Statement::OutputTerm { symbol, condition } => call!(OutputTerm, owned(symbol), literals(condition)),
        Statement::External { atom, value } => {
            call!(External, atom.number(), TRUTH_VALUES.iter().position(|&known| known == value))
        }
        Statement::Assume(assumed) => call!(Assume, literals(assumed)),
        Statement::Heuristic { atom, modifier, bias, priority, condition } => {
            call!(Heuristic, atom.number(), modifier as u8, bias, priority, literals(condition))
        }
        Statement::Edge { from, to, condition } => {
            call!(AcycEdge, from as i32, to as i32, literals(condition))
        }
        Statement::TheoryTerm { number, term } => match term {
            TheoryTerm::Number(value) => call!(TheoryTermNumber, number, value),
            TheoryTerm::String(text) => call!(TheoryTermString, number, &**text),
            TheoryTerm::Compound(compound, arguments) => {
                let kind = match *compound {
                    Compound::Function(name) => i64::from(name),
                    Compound::Tuple => -1,
                    Compound::Set => -2,
                    Compound::List => -3,
                };
                call!(TheoryTermCompound, number, kind, arguments)
            }
        },
        Statement::TheoryElement { number, terms, condition } => {
            call!(TheoryElement, number, terms, literals(condition))
        }
        Statement::TheoryAtom { atom, name, elements, guard: None } => {
            call!(TheoryAtom, or_zero(atom), name, elements)
        }
        Statement::TheoryAtom { atom, name, elements, guard: Some([operator, term]) } => {
            call!(TheoryAtomWithGuard, or_zero(atom), name, elements, operator, term)
        }
        Statement::EndStep => call!(EndStep),
        _ => Ok(()),
    }
}
