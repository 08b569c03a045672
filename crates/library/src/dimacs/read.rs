//! Reads a [`Cnf`] back from a file.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use loopsat_program::{Symbol, Symbols};
use loopsat_sat::Lit;
use loopsat_sat::dimacs::{Line, ReadError as Fault, number, read_formula};
use loopsat_syntax::unreadable;

use super::cnf::{Cnf, Cost, FORMAT};
use super::name;
use crate::Error;

/// What is wrong with a formula or with a solver's output, and where. It displays as `LINE:COLUMN: TEXT`.
///
/// These files are read as streams, so unlike a [`Message`](crate::Message) it cannot quote the line.
///
/// ```
/// let error = loopsat::dimacs::Cnf::read("c loopsat format 1\np cnf 1 1\n7 0\n".as_bytes()).unwrap_err();
/// assert_eq!((error.line(), error.text()), (3, "the CNF has 1 variables, so it has no literal 7"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {text}")]
pub struct ReadError {
    line: usize,
    column: usize,
    text: String,
}

impl ReadError {
    pub(super) fn new(Fault { line, column, message }: Fault) -> Self {
        Self { line, column, text: message }
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, in bytes from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// Opens a file for [`Cnf::read`] or [`Cnf::decode`].
///
/// Unlike [`File::open`] it refuses a directory, and its error names the file and suggests one with a similar name.
///
/// ```
/// let error = loopsat::dimacs::open("missing.cnf").unwrap_err();
/// assert_eq!(error.to_string(), "error: cannot read `missing.cnf`: there is no such file");
/// ```
pub fn open(path: impl AsRef<Path>) -> Result<File, Error> {
    let path = path.as_ref();
    let file = if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    file.map_err(|error| Error::invalid([unreadable(path, &error)], &Arc::default()))
}

impl Cnf {
    /// Reads a formula that [`Self::write`] has written, in this version of loopsat or an earlier one.
    ///
    /// The text may be in UTF-8 or UTF-16, with any kind of line end.
    pub fn read(input: impl Read) -> Result<Self, ReadError> {
        let mut comments = Comments::default();
        let formula = read_formula(input, |line| comments.read(line)).map_err(ReadError::new)?;
        let Comments { has_format, symbols, shown, costs, mut atom_variables, highest_variable, .. } =
            comments;
        if !has_format {
            let text = "there is no line `c loopsat format`, so `loopsat dimacs` did not write this file";
            return Err(ReadError { line: 1, column: 1, text: text.into() });
        }
        let variables = formula.cnf.variables();
        if let Some((_, fault)) = highest_variable.filter(|(variable, _)| *variable >= variables) {
            return Err(ReadError::new(fault));
        }
        atom_variables.retain(|&variable| (1..=variables as i32).contains(&variable));
        Ok(Self { formula, symbols, shown, costs, atom_variables })
    }
}

/// What the comments of a file have said so far.
#[derive(Default)]
struct Comments {
    has_format: bool,
    symbols: Symbols,
    shown: Vec<(Symbol, Lit)>,
    costs: Vec<Cost>,
    atom_variables: Vec<i32>,
    /// For each priority, the sum of the negative weights and the sum of the positive ones. Every cost lies between
    /// them, so no cost overflows if they do not.
    cost_bounds: BTreeMap<i64, [i64; 2]>,
    /// The highest variable so far, and the error to report if the header, which comes later, has fewer variables.
    highest_variable: Option<(usize, Fault)>,
}

impl Comments {
    fn read(&mut self, mut line: Line) -> Result<(), Fault> {
        match line.word() {
            b"loopsat" if line.word() == b"format" => {
                if line.number("a version", 1..)? > FORMAT {
                    return line.error(format_args!(
                        "this file needs a newer loopsat: this one reads format {FORMAT}"
                    ));
                }
                self.has_format = true;
            }
            b"atom" if self.has_format => {
                let lit = self.literal(&mut line)?;
                let Some(name) = str::from_utf8(line.rest()).ok().and_then(name::unescape) else {
                    return line.error("expected a name in UTF-8, with well-formed escapes");
                };
                self.shown.push((self.symbols.verbatim(&name), lit));
            }
            b"cost" if self.has_format => {
                let (priority, weight) = (line.number("a priority", ..)?, line.number("a weight", ..)?);
                let lit = self.literal(&mut line)?;
                let bound = &mut self.cost_bounds.entry(priority).or_default()[usize::from(weight > 0)];
                let Some(sum) = bound.checked_add(weight) else {
                    return line.error("integer overflow: the weights do not add up within 64 bits");
                };
                *bound = sum;
                self.costs.push(Cost { priority, weight, lit });
                line.end()?;
            }
            // This line is for model counters. Decoding does not need it, so a damaged one is no error.
            b"p" if self.has_format && line.word() == b"show" => {
                let variables = std::iter::from_fn(|| line.literal(usize::MAX).ok().flatten());
                self.atom_variables.extend(variables.map(number));
            }
            _ => {}
        }
        Ok(())
    }

    fn literal(&mut self, line: &mut Line) -> Result<Lit, Fault> {
        let Some(lit) = line.literal(usize::MAX)? else { return line.error("expected a literal") };
        if self.highest_variable.as_ref().is_none_or(|highest| highest.0 < lit.variable()) {
            let error = line.error::<()>("the header does not have this variable").err();
            self.highest_variable = error.map(|error| (lit.variable(), error));
        }
        Ok(lit)
    }
}
