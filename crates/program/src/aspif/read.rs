//! Reading aspif.

use crate::numeric::{Read, Reader, Result};
use crate::{External, HeadKind, Literal, Origin, Program};

/// Whether `text` starts as aspif does, and no program can.
pub fn is_aspif(text: &str) -> bool {
    let mut words = text.split_whitespace();
    words.next() == Some("asp")
        && words.next().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
}

/// The programs of one aspif text. An incremental one has several steps, each of which adds to those before.
#[derive(Debug, Default)]
pub struct Steps {
    read: Read,
    is_incremental: bool,
    is_over: bool,
}

impl Steps {
    /// Whether the last step has been read.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// The program after one more step of `text`, which must be the same each time. Origins count from `offset`.
    pub fn next(&mut self, text: &str, offset: u32) -> Result<Program> {
        let mut reader = Reader::new("aspif", text, offset, &mut self.read);
        if reader.read.at == 0 {
            self.is_incremental = header(&mut reader)?;
        }
        let mut assumptions = Vec::new();
        while statement(&mut reader, &mut assumptions)? {}
        self.is_over = reader.is_at_end();
        if !self.is_over && !self.is_incremental {
            reader.next_line("more")?;
            reader.word();
            return reader
                .error("input after the closing `0`, but the first line does not say `incremental`");
        }
        let read = if self.is_over { std::mem::take(&mut self.read) } else { self.read.clone() };
        let mut program = read.into_program();
        for (literal, origin) in assumptions {
            program.add_rule(HeadKind::Disjunction, &[], &[!literal], origin);
        }
        Ok(program)
    }
}

/// Whether it says `incremental`.
fn header(reader: &mut Reader) -> Result<bool> {
    reader.next_line("the line `asp 1 0 0`")?;
    if reader.word() != "asp" {
        return reader.error("expected `asp`");
    }
    reader.number("the major version 1", 1..=1)?;
    reader.number("the minor version 0", 0..=0)?;
    reader.number("a revision", 0..)?;
    match reader.word() {
        "" => Ok(false),
        "incremental" => reader.end_of_line().map(|()| true),
        _ => reader.error("unknown tag"),
    }
}

fn literal(reader: &mut Reader) -> Result<Literal> {
    match reader.number("a literal", ..)? {
        0 => reader.error("0 is not a literal"),
        number @ 1.. => Ok(reader.atom_numbered(number).positive()),
        number => Ok(reader.atom_numbered(number).negative()),
    }
}

/// One literal for a conjunction, unless it is empty.
fn condition(reader: &mut Reader, start: usize) -> Result<Option<Literal>> {
    Ok(match reader.counted(literal)?[..] {
        [] => None,
        [literal] => Some(literal),
        ref literals => {
            let (all, origin) = (reader.read.program.add_atom(None), reader.origin(start));
            reader.read.program.add_rule(HeadKind::Disjunction, &[all], literals, origin);
            Some(all.positive())
        }
    })
}

/// Reads one line; false if it ends the step.
fn statement(reader: &mut Reader, assumptions: &mut Vec<(Literal, Origin)>) -> Result<bool> {
    let start = reader.next_line("the closing `0`")?;
    let kind = reader.number("a statement type from 0 to 10", 0..=10)?;
    match kind {
        0 => {}
        1 => rule(reader, start)?,
        2 => {
            let priority = reader.number("a priority", ..)?;
            let terms = reader.counted(|reader| Ok((literal(reader)?, reader.number("a weight", ..)?)))?;
            reader.read.add_costs(priority, terms, reader.origin(start));
        }
        3 => projection(reader, start)?,
        4 => output(reader, start)?,
        5 => {
            const VALUES: [External; 4] =
                [External::Free, External::True, External::False, External::Released];
            let (atom, value) = (reader.atom()?, reader.number("a value from 0 to 3", 0..=3)?);
            reader.read.externals.set(atom, VALUES[value as usize], reader.origin(start));
        }
        6 => assumptions.extend(reader.counted(literal)?.into_iter().map(|of| (of, reader.origin(start)))),
        7 => heuristic(reader)?,
        8 => {
            let ends = [reader.number("a node", ..)?, reader.number("a node", ..)?];
            let ends = ends.map(|end| reader.read.program.symbols.integer(end));
            let condition = condition(reader, start)?;
            reader.read.add_edge(ends, condition);
        }
        9 => {
            return reader.error("theory statements are not supported: they need the solver of their theory");
        }
        _ => _ = reader.rest_of_line(),
    }
    reader.end_of_line().map(|()| kind != 0)
}

fn rule(reader: &mut Reader, start: usize) -> Result<()> {
    let kind =
        [HeadKind::Disjunction, HeadKind::Choice][reader.number("a head type, 0 or 1", 0..=1)? as usize];
    let head = reader.counted(Reader::atom)?;
    if reader.number("a body type, 0 or 1", 0..=1)? == 0 {
        let (body, origin) = (reader.counted(literal)?, reader.origin(start));
        reader.read.program.add_rule(kind, &head, &body, origin);
        return Ok(());
    }
    let bound = reader.number("a bound", ..)?;
    let terms =
        reader.counted(|reader| Ok((literal(reader)?, reader.number("a weight of 0 or more", 0..)?)))?;
    reader.add_weight_rule(kind, &head, bound, &terms, start)
}

fn projection(reader: &mut Reader, start: usize) -> Result<()> {
    let (mut atoms, origin) = (reader.counted(Reader::atom)?, reader.origin(start));
    let program = &mut reader.read.program;
    if atoms.is_empty() {
        // A fact tells no models apart, but says that there is a projection.
        atoms.push(program.add_atom(None));
        program.add_rule(HeadKind::Disjunction, &atoms, &[], origin);
    }
    program.projection.extend(atoms);
    Ok(())
}

fn output(reader: &mut Reader, start: usize) -> Result<()> {
    let length = reader.number("the length of a name", 0..=i64::from(u32::MAX))? as usize;
    let rest = reader.text[reader.read.at..].strip_prefix([' ', '\u{a0}']);
    let Some((name, rest)) = rest.and_then(|rest| rest.split_at_checked(length)) else {
        return reader.error("no name of this length follows");
    };
    if !name.is_ascii() && !rest.starts_with(char::is_whitespace) {
        return reader
            .error("the name is longer than this many bytes, so the file's encoding has been changed");
    }
    reader.read.at = reader.text.len() - rest.len();
    let condition = condition(reader, start)?;
    let name = reader.read.program.symbols.parse(name);
    reader.read.program.shown_terms.push((name, condition));
    Ok(())
}

/// A hint changes no answer, so it is only checked.
fn heuristic(reader: &mut Reader) -> Result<()> {
    reader.number("a modifier from 0 to 5", 0..=5)?;
    reader.atom()?;
    reader.number("a bias", ..)?;
    reader.number("a priority of 0 or more", 0..)?;
    reader.counted(literal).map(drop)
}
