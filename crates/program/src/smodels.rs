//! The numeric format of lparse and smodels: rules, names, the compute statement and a number of models.
//!
//! gringo extends it, and so does this reader: rule types 91 and 92 are external atoms, and the names `_edge(U,V)`,
//! `_heuristic(..)` and `_atom(..)` are directives.

use crate::numeric::{Read, Reader, Result};
use crate::{Atom, External, HeadKind, Literal, Program, Symbol};

/// Whether `text` starts with two numbers, as no program can.
pub fn is_smodels(text: &str) -> bool {
    let is_number = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    text.split_whitespace().take(2).filter(is_number).count() == 2
}

/// The program in `text`. Origins count from `offset`.
pub fn read(text: &str, offset: u32) -> Result<Program> {
    let mut read = Read::default();
    let reader = &mut Reader::new("smodels format", text, offset, &mut read);
    while rule(reader)? {}
    while let Some((atom, _)) = listed_atom(reader, "the end of the names")? {
        let name = reader.rest_of_line();
        if name.is_empty() {
            return reader.error("expected a name after the atom");
        }
        let name = reader.read.program.symbols.parse(name);
        add_name(atom, name, reader.read);
    }
    compute(reader, "B+", Atom::negative)?;
    compute(reader, "B-", Atom::positive)?;
    reader.next_line("the number of models")?;
    if reader.text[reader.read.at..].starts_with('E') {
        keyword(reader, "E")?;
        while let Some((atom, start)) = listed_atom(reader, "the end of `E`")? {
            reader.read.externals.set(atom, External::Free, reader.origin(start));
            reader.end_of_line()?;
        }
        reader.next_line("the number of models")?;
    }
    // As in clasp, the command line decides how many models are wanted.
    reader.number("the number of models", 0..)?;
    if !reader.is_at_end() {
        reader.next_line("more")?;
        reader.word();
        return reader.error("input after the number of models");
    }
    Ok(read.into_program())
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
        let origin = reader.origin(start);
        reader.read.program.add_rule(HeadKind::Disjunction, &[], &[forbidden(atom)], origin);
        reader.end_of_line()?;
    }
    Ok(())
}

fn add_name(atom: Atom, name: Symbol, read: &mut Read) {
    let symbols = &read.program.symbols;
    match symbols.as_function(name).map(|(signature, arguments)| (symbols.name(signature), arguments)) {
        Some(("_edge", &[from, to])) => read.add_edge([from, to], Some(atom.positive())),
        Some(("_heuristic", [_, _, _, ..]) | ("_atom", [_])) => {}
        _ => read.program.shown_terms.push((name, Some(atom.positive()))),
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

/// Reads one line; false if it ends the rules.
fn rule(reader: &mut Reader) -> Result<bool> {
    const TYPES: &str = "a rule type: 1, 2, 3, 5, 6 or 8";
    let start = reader.next_line("the end of the rules")?;
    let kind = reader.number(TYPES, ..)?;
    match kind {
        0 => {}
        1 | 3 | 8 => {
            let head = if kind == 1 { vec![reader.atom()?] } else { reader.counted(Reader::atom)? };
            let body = lengths(reader).and_then(|lengths| literals(reader, lengths))?;
            let origin = reader.origin(start);
            let kind = if kind == 3 { HeadKind::Choice } else { HeadKind::Disjunction };
            reader.read.program.add_rule(kind, &head, &body, origin);
        }
        2 => {
            let (head, lengths, bound) = (reader.atom()?, lengths(reader)?, reader.number("a bound", ..)?);
            let terms: Vec<_> = literals(reader, lengths)?.into_iter().map(|literal| (literal, 1)).collect();
            reader.add_weight_rule(HeadKind::Disjunction, &[head], bound, &terms, start)?;
        }
        5 => {
            let (head, bound, terms) = (reader.atom()?, reader.number("a bound", ..)?, weighted(reader)?);
            reader.add_weight_rule(HeadKind::Disjunction, &[head], bound, &terms, start)?;
        }
        6 => {
            reader.number("0", 0..=0)?;
            // A later statement is more important.
            let priority = reader.read.program.costs.last().map_or(0, |last| last.priority + 1);
            let terms = weighted(reader)?;
            reader.read.add_costs(priority, terms, reader.origin(start));
        }
        91 | 92 => {
            const VALUES: [External; 4] =
                [External::False, External::True, External::Free, External::Released];
            let atom = reader.atom()?;
            let value = if kind == 91 { reader.number("a value from 0 to 2", 0..=2)? } else { 3 };
            reader.read.externals.set(atom, VALUES[value as usize], reader.origin(start));
        }
        90 => return reader.error("several steps (rule type 90) are not supported: use aspif"),
        _ => return reader.error(format_args!("expected {TYPES}")),
    }
    reader.end_of_line().map(|()| kind != 0)
}
