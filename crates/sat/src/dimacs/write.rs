//! Writing formulas.
//!
//! Solvers disagree about the empty clause and about variables that occur in no clause, so a file has neither. Both
//! cases are expressed with the variable that is always true.

use std::io::{self, Write};

use super::number;
use crate::{Cnf, Lit};

const CHUNK: usize = 1 << 16;

/// Returns the digits of a variable's number, padded with blanks, and their length including one blank. Copying a
/// fixed length is much faster than formatting.
fn spelling(variable: usize) -> ([u8; 11], u8) {
    let (mut text, mut buffer) = ([b' '; 11], itoa::Buffer::new());
    let digits = buffer.format(number(Lit::new(variable, true))).as_bytes();
    text[..digits.len()].copy_from_slice(digits);
    (text, digits.len() as u8 + 1)
}

/// Returns a satisfied clause for each variable that `cnf` does not mention, so that the variable occurs but stays
/// free.
fn mentions(cnf: &Cnf) -> Vec<[Lit; 2]> {
    let mut is_mentioned = vec![false; cnf.variables()];
    cnf.clauses().flatten().for_each(|lit| is_mentioned[lit.variable()] = true);
    let missing = (0..cnf.variables()).filter(|&variable| !is_mentioned[variable]);
    missing.map(|variable| [Lit::TRUE, Lit::new(variable, true)]).collect()
}

/// Writes `HEADER VARIABLES CLAUSES` with room for `further` clauses, and then those of `cnf`, each after `prefix`.
fn write_hard(
    cnf: &Cnf,
    [header, prefix]: [&str; 2],
    further: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    let mentions = mentions(cnf);
    writeln!(out, "{header} {} {}", cnf.variables(), cnf.clauses().len() + mentions.len() + further)?;
    let spellings: Vec<_> = (0..cnf.variables()).map(spelling).collect();
    let mut chunk = Vec::with_capacity(2 * CHUNK);
    for clause in cnf.clauses().chain(mentions.iter().map(|clause| &clause[..])) {
        prefix.bytes().for_each(|byte| chunk.push(byte));
        for &lit in if clause.is_empty() { &[Lit::FALSE] } else { clause } {
            if !lit.is_positive() {
                chunk.push(b'-');
            }
            let (start, (text, length)) = (chunk.len(), &spellings[lit.variable()]);
            chunk.extend_from_slice(text);
            chunk.truncate(start + usize::from(*length));
        }
        chunk.extend_from_slice(b"0\n");
        if chunk.len() >= CHUNK {
            out.write_all(&chunk)?;
            chunk.clear();
        }
    }
    out.write_all(&chunk)
}

/// Writes the `p cnf` line, the clauses of `cnf`, and one for each of `units`.
pub fn write_cnf(cnf: &Cnf, units: &[Lit], out: &mut impl Write) -> io::Result<()> {
    write_hard(cnf, ["p cnf", ""], units.len(), out)?;
    units.iter().try_for_each(|&lit| writeln!(out, "{} 0", number(lit)))
}

/// Writes the clauses of `cnf` as hard ones, and a soft one against each of `penalties`.
pub fn write_wcnf(cnf: &Cnf, penalties: &[(Lit, i64)], out: &mut impl Write) -> io::Result<()> {
    write_hard(cnf, ["c wcnf", "h "], penalties.len(), out)?;
    penalties.iter().try_for_each(|&(lit, weight)| writeln!(out, "{weight} {} 0", number(!lit)))
}
