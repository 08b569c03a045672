//! Reading the smodels format.

use crate::numeric::{Reader, Result};
use crate::{Atom, External, HeadKind, Literal, Program, Symbol};

/// Whether `text` starts with two numbers, as no program text can.
pub fn is_smodels(text: &str) -> bool {
    let is_number = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    text.split_whitespace().take(2).filter(is_number).count() == 2
}

/// Reads one step.
pub(crate) fn step(reader: &mut Reader) -> Result<()> {
    reader.state.is_incremental = reader.text.trim_start().starts_with('9');
    let mut priority = 0;
    while rule(reader, &mut priority)? {}
    while let Some((atom, _)) = listed_atom(reader, "the end of the names")? {
        let name = reader.rest_of_line();
        if name.is_empty() {
            return reader.error("expected a name after the atom");
        }
        let name = reader.program.symbols.parse(name);
        add_name(atom, name, reader.program);
    }
    compute(reader, "B+", Atom::negative)?;
    compute(reader, "B-", Atom::positive)?;
    reader.next_line("the number of models")?;
    if reader.text[reader.at..].starts_with('E') {
        keyword(reader, "E")?;
        while let Some((atom, start)) = listed_atom(reader, "the end of `E`")? {
            reader.set_external(atom, External::Free, start);
            reader.end_of_line()?;
        }
        reader.next_line("the number of models")?;
    }
    // As in clasp, the command line decides how many models are wanted.
    reader.number("the number of models", 0..)?;
    reader.end_of_step("input after the number of models, but the first line is not `90 0`")
}

/// The next atom of a list that ends with 0, and where its line starts.
fn listed_atom(reader: &mut Reader, end: &str) -> Result<Option<(Atom, usize)>> {
    let start = reader.next_line(end)?;
    match reader.number("an atom or 0", 0..)? {
        0 => reader.end_of_line().map(|()| None),
        number => Ok(Some((reader.atom_numbered(number), start))),
    }
}

fn keyword(reader: &mut Reader, word: &str) -> Result<()> {
    reader.next_line(&format!("`{word}`"))?;
    if reader.word() == word { reader.end_of_line() } else { reader.error(format_args!("expected `{word}`")) }
}

fn compute(reader: &mut Reader, word: &str, forbidden: fn(Atom) -> Literal) -> Result<()> {
    keyword(reader, word)?;
    while let Some((atom, start)) = listed_atom(reader, "the end of the compute statement")? {
        reader.add_rule(HeadKind::Disjunction, &[], &[forbidden(atom)], start);
        reader.end_of_line()?;
    }
    Ok(())
}

fn add_name(atom: Atom, name: Symbol, program: &mut Program) {
    let symbols = &program.symbols;
    match symbols.as_function(name).map(|(signature, arguments)| (symbols.name(signature), arguments)) {
        Some(("_edge", &[from, to])) => program.add_edge([from, to], Some(atom.positive())),
        Some(("_heuristic", [_, _, _, ..]) | ("_atom", [_])) => {}
        Some((text, [])) if let Some(ends) = edge_in_name(text) => {
            let ends = ends.map(|end| program.symbols.integer(end));
            program.add_edge(ends, Some(atom.positive()));
        }
        _ => program.shown_terms.push((name, Some(atom.positive()))),
    }
}

/// The nodes of `_acyc_N_U_V`, which is how lp2acyc and its family write an edge.
fn edge_in_name(name: &str) -> Option<[i64; 2]> {
    let numbers = name.strip_prefix("_acyc_")?.split('_').map(|number| number.parse().ok());
    match numbers.collect::<Option<Vec<i64>>>()?[..] {
        [_, from, to] => Some([from, to]),
        _ => None,
    }
}

/// The number of literals, and of the negative ones among them, which come first.
fn lengths(reader: &mut Reader) -> Result<(i64, i64)> {
    let all = reader.number("the number of literals", 0..)?;
    Ok((all, reader.number("the number of negative literals, at most that of all", 0..=all)?))
}

fn literals(reader: &mut Reader, (all, negative): (i64, i64)) -> Result<Vec<Literal>> {
    (0..all).map(|i| reader.atom().map(if i < negative { Atom::negative } else { Atom::positive })).collect()
}

fn weighted(reader: &mut Reader) -> Result<Vec<(Literal, i64)>> {
    let literals = lengths(reader).and_then(|lengths| literals(reader, lengths))?;
    literals.into_iter().map(|literal| Ok((literal, reader.number("a weight of 0 or more", 0..)?))).collect()
}

/// Reads one line; false if it ends the rules. `priority` is that of the step's next minimize statement.
fn rule(reader: &mut Reader, priority: &mut i64) -> Result<bool> {
    const TYPES: &str = "a rule type: 1, 2, 3, 5, 6 or 8";
    let start = reader.next_line("the end of the rules")?;
    let kind = reader.number(TYPES, ..)?;
    match kind {
        0 => {}
        1 | 3 | 8 => {
            let count = if kind == 1 { 1 } else { reader.number("a count", 0..)? };
            let head = reader.head(count)?;
            let body = lengths(reader).and_then(|lengths| literals(reader, lengths))?;
            let kind = if kind == 3 { HeadKind::Choice } else { HeadKind::Disjunction };
            reader.add_rule(kind, &head, &body, start);
        }
        2 => {
            let (head, lengths, bound) = (reader.head(1)?, lengths(reader)?, reader.number("a bound", ..)?);
            let terms: Vec<_> = literals(reader, lengths)?.into_iter().map(|literal| (literal, 1)).collect();
            reader.add_weight_rule(HeadKind::Disjunction, &head, bound, &terms, start)?;
        }
        5 => {
            let (head, bound, terms) = (reader.head(1)?, reader.number("a bound", ..)?, weighted(reader)?);
            reader.add_weight_rule(HeadKind::Disjunction, &head, bound, &terms, start)?;
        }
        6 => {
            // clasp ignores this number, which lparse always writes as 0.
            reader.number("0", 0..)?;
            let terms = weighted(reader)?;
            reader.add_costs(*priority, terms, start);
            // A later statement is more important.
            *priority += 1;
        }
        91 | 92 => {
            const VALUES: [External; 4] =
                [External::False, External::True, External::Free, External::Released];
            let atom = reader.atom()?;
            let value = if kind == 91 { reader.number("a value from 0 to 2", 0..=2)? } else { 3 };
            reader.set_external(atom, VALUES[value as usize], start);
        }
        90 => _ = reader.number("0", 0..=0)?,
        _ => return reader.error(format_args!("expected {TYPES}")),
    }
    reader.end_of_line().map(|()| kind != 0)
}
