//! What `compare`, `analyze`, `wfs`, `fitting` and `check` say about a program, in the user's words.

pub mod audit;
pub mod comparison;
pub mod completion;
pub mod dot;
pub mod finding;
pub mod reasons;
mod words;

use std::io::{self, Write};

use loopsat::{Cancel, Error, Program, Semantics};
use loopsat_program::{HeadKind, Origin, Shown, Symbol, Symbols};
use rustc_hash::FxHashMap;
use serde::Serialize;
pub use words::{Citation, Words, abridged, braced, counted, plain};

use crate::cli::Common;

/// Grounds the input with its loops, onto `statements`, and gives each of the user's atoms a number and a name.
pub fn ground(common: &Common, statements: loopsat_ground::Input, cancel: &Cancel) -> Result<Program, Error> {
    let mut program = common.input(Semantics::Supported, cancel).onto(statements).ground()?;
    crate::progress::enter("analysing");
    let (is_text, ground) = (program.is_text(), program.ground_program_mut());
    if !is_text {
        name_outputs(ground);
    }
    for fact in std::mem::take(&mut ground.facts) {
        let atom = ground.add_atom(Some(fact));
        ground.add_rule(HeadKind::Disjunction, &[atom], &[], Origin::default());
    }
    Ok(program)
}

/// Undoes `#show`.
pub fn show_all_atoms(program: &mut Program) {
    let ground = program.ground_program_mut();
    ground.shown = Shown::All;
    ground.shown_terms.clear();
}

/// Whether a term has the form of an atom.
pub fn is_atom(symbol: Symbol, symbols: &Symbols) -> bool {
    symbols.as_function(symbol).is_some_and(|(predicate, _)| !symbols.name(predicate).is_empty())
}

/// The user's atoms in ground input are its outputs. One that is not just a name for an atom becomes an atom with a rule
/// for each of its conditions. Nothing depends on that, so the models and the loops stay the same.
pub fn name_outputs(program: &mut loopsat_program::Program) {
    let mut counts: FxHashMap<Symbol, usize> = FxHashMap::default();
    program.shown_terms.iter().for_each(|&(name, _)| *counts.entry(name).or_default() += 1);
    program.atoms().for_each(|atom| program.set_name(atom, None));
    let mut added = FxHashMap::default();
    for (name, condition) in std::mem::take(&mut program.shown_terms) {
        match condition {
            _ if !is_atom(name, &program.symbols) => program.shown_terms.push((name, condition)),
            Some(literal)
                if counts[&name] == 1 && literal.is_positive() && program.name(literal.atom()).is_none() =>
            {
                program.set_name(literal.atom(), Some(name));
            }
            _ => {
                let atom = *added.entry(name).or_insert_with(|| program.add_atom(Some(name)));
                program.add_rule(HeadKind::Disjunction, &[atom], condition.as_slice(), Origin::default());
            }
        }
    }
    program.shown = Shown::All;
}

/// Writes a whole JSON document.
pub fn write_json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}
