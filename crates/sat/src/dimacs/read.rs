//! Reading formulas as this crate writes them: with a clause on each line, and variable 1 always true.

use std::io::Read;

use super::Formula;
use super::lines::{Line, ReadError, for_each_line};
use crate::Lit;

#[derive(Default)]
struct Reader {
    formula: Formula,
    /// The number of clauses that the header declares, and the number that have been read.
    promised: Option<i64>,
    clauses: i64,
    clause: Vec<Lit>,
}

impl Reader {
    fn header(&mut self, mut line: Line, is_weighted: bool) -> Result<(), ReadError> {
        if self.promised.is_some() {
            return line.error("this is a second header");
        }
        self.formula.cnf.reserve(line.number("the number of variables", 1..=i32::MAX.into())? as usize);
        self.formula.penalties = is_weighted.then(Vec::new);
        self.promised = Some(line.number("the number of clauses", 0..)?);
        line.end()
    }

    fn clause(&mut self, mut line: Line) -> Result<(), ReadError> {
        let Formula { cnf, penalties } = &mut self.formula;
        match self.promised {
            None => return line.error("expected a comment or the header `p cnf VARIABLES CLAUSES`"),
            Some(count) if count == self.clauses => {
                return line.error(format_args!("the header promises only {count} clauses"));
            }
            _ => self.clauses += 1,
        }
        let mut weight = None;
        match penalties {
            Some(_) if { line }.word() == b"h" => _ = line.word(),
            Some(_) => weight = Some(line.number("`h` or a positive weight", 1..)?),
            None => {}
        }
        self.clause.clear();
        while let Some(lit) = line.literal(cnf.variables())? {
            self.clause.push(lit);
        }
        match (penalties.as_mut().zip(weight), &self.clause[..]) {
            (None, clause) => cnf.add(clause.iter().copied()),
            (Some((penalties, weight)), &[lit]) => penalties.push((!lit, weight)),
            _ => return line.error("a soft clause must have one literal"),
        }
        line.end()
    }
}

/// Reads a formula, and passes `comment` each line that starts with the word `c`, after that word.
pub fn read_formula(
    input: impl Read,
    mut comment: impl FnMut(Line) -> Result<(), ReadError>,
) -> Result<Formula, ReadError> {
    let mut reader = Reader::default();
    let end = for_each_line(input, |whole| {
        let mut line = whole;
        match line.word() {
            b"p" if line.word() == b"cnf" => reader.header(line, false),
            b"c" => {
                let mut header = line;
                if header.word() == b"wcnf" { reader.header(header, true) } else { comment(line) }
            }
            [b'c', ..] => Ok(()),
            _ => reader.clause(whole),
        }
    })?;
    match reader.promised {
        None => end.error("the file ends without the header `p cnf VARIABLES CLAUSES`"),
        Some(count) if count > reader.clauses => {
            end.error(format_args!("the file is cut short: it has {} of its {count} clauses", reader.clauses))
        }
        _ => Ok(reader.formula),
    }
}
