//! Reading the theory statements of aspif.
//!
//! gringo numbers terms and elements afresh in each step, so the numbers of the input are mapped to those of the program.

use super::words::{literal, text};
use crate::numeric::{Reader, Result};
use crate::{Compound, Sink, TheoryAtom, TheoryElement, TheoryTerm};

/// Reads the rest of a statement of type 9.
pub fn statement(reader: &mut Reader) -> Result<()> {
    const TYPES: &str = "a theory statement type: 0, 1, 2, 4, 5 or 6";
    if reader.program.theory.is_empty() {
        reader.program.theory.origin = reader.word_origin();
    }
    match reader.number(TYPES, 0..=6)? {
        kind @ 0..=2 => term_statement(reader, kind),
        4 => element_statement(reader),
        kind @ (5 | 6) => atom_statement(reader, kind == 6),
        _ => reader.error(format_args!("expected {TYPES}")),
    }
}

fn term_statement(reader: &mut Reader, kind: i64) -> Result<()> {
    let number = reader.number("the number of a theory term", 0..)?;
    let origin = reader.word_origin();
    let term = match kind {
        0 => TheoryTerm::Number(reader.number("an integer", ..)?),
        1 => TheoryTerm::String(text(reader)?.into()),
        _ => {
            let compound = match reader.number("a theory term, or a kind of brackets from -3 to -1", -3..)? {
                -1 => Compound::Tuple,
                -2 => Compound::Set,
                -3 => Compound::List,
                name => Compound::Function(term_numbered(reader, name)?),
            };
            TheoryTerm::Compound(compound, reader.counted(term)?)
        }
    };
    let own = reader.program.theory.terms.len() as u32;
    if !reader.state.theory_terms.redefine(number, own) {
        return reader.error_at(origin, "another theory term of this step has this number");
    }
    reader.program.theory_term(own, &term);
    Ok(())
}

fn element_statement(reader: &mut Reader) -> Result<()> {
    let number = reader.number("the number of a theory element", 0..)?;
    let own = reader.program.theory.elements.len() as u32;
    if !reader.state.theory_elements.redefine(number, own) {
        return reader.error("another theory element of this step has this number");
    }
    let element = TheoryElement { terms: reader.counted(term)?, condition: reader.counted(literal)? };
    let origin = reader.word_origin();
    reader.program.push_theory_element(element, origin);
    Ok(())
}

fn atom_statement(reader: &mut Reader, has_guard: bool) -> Result<()> {
    let number = reader.number("an atom or 0", 0..)?;
    let atom = TheoryAtom {
        atom: (number > 0).then(|| reader.atom_numbered(number)),
        name: term(reader)?,
        elements: reader.counted(element)?,
        guard: if has_guard { Some([term(reader)?, term(reader)?]) } else { None },
    };
    reader.program.theory_atom(&atom);
    Ok(())
}

fn term(reader: &mut Reader) -> Result<u32> {
    reader.number("the number of a theory term", 0..).and_then(|number| term_numbered(reader, number))
}

fn term_numbered(reader: &Reader, number: i64) -> Result<u32> {
    let term = reader.state.theory_terms.get(number);
    term.map_or_else(|| reader.error("no earlier statement gives a theory term this number"), Ok)
}

fn element(reader: &mut Reader) -> Result<u32> {
    let number = reader.number("the number of a theory element", 0..)?;
    let element = reader.state.theory_elements.get(number);
    element.map_or_else(|| reader.error("no earlier statement gives a theory element this number"), Ok)
}
