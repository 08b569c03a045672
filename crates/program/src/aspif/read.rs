//! Reading aspif.

use super::words::{literal, text};
use crate::numeric::{Reader, Result};
use crate::{External, HeadKind, Heuristic, Literal, Modifier, Sink, Symbol};

/// Whether `text` starts as aspif does, and as no program text can.
pub fn is_aspif(text: &str) -> bool {
    let mut words = text.split_whitespace();
    words.next() == Some("asp")
        && words.next().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
}

/// Reads one step.
pub(crate) fn step(reader: &mut Reader) -> Result<()> {
    if reader.at == 0 {
        header(reader)?;
    }
    while statement(reader)? {}
    reader.end_of_step("input after the closing `0`, but the first line does not say `incremental`")
}

fn header(reader: &mut Reader) -> Result<()> {
    reader.next_line("the line `asp 1 0 0`")?;
    if reader.word() != "asp" {
        return reader.error("expected `asp`");
    }
    // clingo 5.8 reads the statements of version 1 under any header, so a file may say 2 and have those.
    let version = reader.number("the major version 1 or 2", 1..=2)?;
    reader.state.numbers_terms = version == 2 && !reader.text.split(['\n', '\r']).all(suits_version_1);
    reader.number("a minor version", 0..)?;
    reader.number("a revision", 0..)?;
    loop {
        match reader.word() {
            "" => return Ok(()),
            "incremental" => reader.state.is_incremental = true,
            _ => return reader.error("unknown tag"),
        }
    }
}

/// Whether the line is anything but an output statement that only version 2 can have.
fn suits_version_1(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix("4 ") else { return true };
    let has_counted_condition = || {
        let (length, rest) = rest.split_once(' ')?;
        let mut words = rest.get(length.parse().ok()?..)?.strip_prefix(' ')?.split_whitespace();
        let count: usize = words.next()?.parse().ok()?;
        Some(words.clone().count() == count && words.all(|word| word.parse::<i64>().is_ok()))
    };
    has_counted_condition() == Some(true)
}

/// One literal for a conjunction, unless it is empty.
fn condition(reader: &mut Reader, start: usize) -> Result<Option<Literal>> {
    Ok(match reader.counted(literal)?[..] {
        [] => None,
        [literal] => Some(literal),
        ref literals => {
            let all = reader.program.add_atom(None);
            reader.add_rule(HeadKind::Disjunction, &[all], literals, start);
            Some(all.positive())
        }
    })
}

/// Reads one line; false if it ends the step.
fn statement(reader: &mut Reader) -> Result<bool> {
    let start = reader.next_line("the closing `0`")?;
    let kind = reader.number("a statement type from 0 to 10", 0..=10)?;
    match kind {
        0 => {}
        1 => rule(reader, start)?,
        2 => {
            let priority = reader.number("a priority", ..)?;
            let terms = reader.counted(|reader| Ok((literal(reader)?, reader.number("a weight", ..)?)))?;
            reader.add_costs(priority, terms, start);
        }
        3 => projection(reader, start)?,
        4 if reader.state.numbers_terms => numbered_output(reader, start)?,
        4 => {
            let shown = (name(reader)?, condition(reader, start)?);
            reader.program.shown_terms.push(shown);
        }
        5 => {
            const VALUES: [External; 4] =
                [External::Free, External::True, External::False, External::Released];
            let (atom, value) = (reader.atom()?, reader.number("a value from 0 to 3", 0..=3)?);
            reader.set_external(atom, VALUES[value as usize], start);
        }
        6 => {
            let (literals, origin) = (reader.counted(literal)?, reader.origin(start));
            reader.program.assume(&literals, origin);
        }
        7 => heuristic(reader)?,
        8 => {
            let ends = [reader.number("a node", ..)?, reader.number("a node", ..)?];
            let ends = ends.map(|end| reader.program.symbols.integer(end));
            let condition = condition(reader, start)?;
            reader.program.add_edge(ends, condition);
        }
        9 => super::theory::statement(reader)?,
        _ => _ = reader.rest_of_line(),
    }
    reader.end_of_line().map(|()| kind != 0)
}

fn rule(reader: &mut Reader, start: usize) -> Result<()> {
    let kind =
        [HeadKind::Disjunction, HeadKind::Choice][reader.number("a head type, 0 or 1", 0..=1)? as usize];
    let head = reader.number("a count", 0..).and_then(|count| reader.head(count))?;
    // clasp reads type 2, its own for a count, like type 1.
    if reader.number("a body type, 0 or 1", 0..=2)? == 0 {
        let body = reader.counted(literal)?;
        reader.add_rule(kind, &head, &body, start);
        return Ok(());
    }
    let bound = reader.number("a bound", ..)?;
    let terms =
        reader.counted(|reader| Ok((literal(reader)?, reader.number("a weight of 0 or more", 0..)?)))?;
    reader.add_weight_rule(kind, &head, bound, &terms, start)
}

fn projection(reader: &mut Reader, start: usize) -> Result<()> {
    let mut atoms = reader.counted(Reader::atom)?;
    if atoms.is_empty() {
        // An empty list would mean no projection at all. Projecting on a fact has the intended effect.
        atoms.push(reader.program.add_atom(None));
        reader.add_rule(HeadKind::Disjunction, &atoms, &[], start);
    }
    reader.program.project(&atoms);
    Ok(())
}

/// An output statement of version 2, which names an atom, numbers a term, or gives a numbered term a condition.
fn numbered_output(reader: &mut Reader, start: usize) -> Result<()> {
    let shown = match reader.number("an output type from 0 to 2", 0..=2)? {
        0 => {
            let atom = reader.atom()?;
            (name(reader)?, Some(atom.positive()))
        }
        1 => {
            let (number, term) = (reader.number("the number of a term", 0..)?, name(reader)?);
            let is_taken = reader.state.shown_terms.get_or_insert(number, || term) != term;
            return if is_taken { reader.error("another term has this number") } else { Ok(()) };
        }
        _ => {
            let number = reader.number("the number of a term", 0..)?;
            let Some(term) = reader.state.shown_terms.get(number) else {
                return reader.error("no earlier output statement gives a term this number");
            };
            (term, condition(reader, start)?)
        }
    };
    reader.program.shown_terms.push(shown);
    Ok(())
}

fn name(reader: &mut Reader) -> Result<Symbol> {
    text(reader).map(|name| reader.program.symbols.parse(name))
}

fn heuristic(reader: &mut Reader) -> Result<()> {
    let heuristic = Heuristic {
        modifier: Modifier::ALL[reader.number("a modifier from 0 to 5", 0..=5)? as usize],
        atom: reader.atom()?,
        bias: reader.number("a bias", ..)?,
        priority: reader.number("a priority of 0 or more", 0..)?,
        condition: reader.counted(literal)?,
    };
    reader.program.heuristic(&heuristic);
    Ok(())
}
