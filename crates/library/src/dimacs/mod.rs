//! The options and the result of [`dimacs`](fn@crate::dimacs), and the decoding of a SAT solver's output.
//!
//! A [`Cnf`] is written in DIMACS format, with comments that say what an assignment means:
//!
//! ```text
//! c loopsat format 1
//! c atom VARIABLE NAME
//! c cost PRIORITY WEIGHT LITERAL
//! c p show VARIABLE... 0
//! ```
//!
//! Users keep these files, so every later version of loopsat reads each format that an earlier one has written.

mod cnf;
mod decode;
mod export;
mod name;
mod options;
mod read;
mod write;

pub use cnf::{Cnf, Cost};
pub use decode::{Model, Outcome};
pub use options::{Loops, Options};
pub use read::{ReadError, open};

use crate::{Error, Input};

/// Grounds a program and translates it to one formula whose models, restricted to the atoms, are the program's.
///
/// It is an error if the program has a head cycle, or if the encoding of its loops is too large.
///
/// ```
/// use loopsat::{Input, dimacs};
///
/// let cnf = dimacs(Input::new().text("{ x }. a :- x. a :- b. b :- a."), &dimacs::Options::new())?;
/// assert_eq!(Vec::from_iter(cnf.shown().map(|(atom, _)| atom.to_string())), ["a", "b", "x"]);
/// let mut file = Vec::new();
/// cnf.write(&mut file)?;
/// assert!(file.starts_with(b"c loopsat format 1\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn dimacs(input: Input, options: &Options) -> Result<Cnf, Error> {
    export::export(input, options)
}
