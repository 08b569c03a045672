//! Writes a [`Cnf`] to a file.

use std::io::{self, Write};

use loopsat_sat::dimacs::{number, write_cnf, write_wcnf};

use super::cnf::{Cnf, FORMAT};
use super::name;

impl Cnf {
    /// Writes the formula in DIMACS format, or a weighted one in the MaxSAT Evaluation's format of 2022.
    ///
    /// The text is not held in memory, so `out` should be buffered. The same program and options give the same bytes.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "c loopsat format {FORMAT}")?;
        let mut text = String::new();
        for &(symbol, lit) in &self.shown {
            text.clear();
            self.symbols.write(&mut text, symbol).map_err(io::Error::other)?;
            writeln!(out, "c atom {} {}", number(lit), name::escape(&text))?;
        }
        for cost in &self.costs {
            writeln!(out, "c cost {} {} {}", cost.priority, cost.weight, cost.literal())?;
        }
        write!(out, "c p show")?;
        self.atom_variables.iter().try_for_each(|variable| write!(out, " {variable}"))?;
        writeln!(out, " 0")?;
        match &self.formula.penalties {
            Some(penalties) => write_wcnf(&self.formula.cnf, penalties, out),
            None => write_cnf(&self.formula.cnf, &[], out),
        }
    }
}
