//! Reading and writing DIMACS formulas, and reading the answers of solvers. Variable `n` of this crate is variable `n
//! + 1` in a file.
//!
//! Weighted formulas have the MaxSAT Evaluation's format of 2022. That format has no header, so the comment `c wcnf
//! VARIABLES CLAUSES` takes its place, and shows whether a file is complete.

mod answer;
mod lines;
mod read;
mod write;

pub use answer::{Answer, read_answer};
pub use lines::{Line, ReadError};
pub use read::read_formula;
pub use write::{write_cnf, write_wcnf};

use crate::{Cnf, Lit};

/// The contents of a file, apart from its comments.
#[derive(Debug, Default)]
pub struct Formula {
    /// The hard clauses.
    pub cnf: Cnf,
    /// For a weighted formula, literals with the cost of making each true.
    pub penalties: Option<Vec<(Lit, i64)>>,
}

/// The number that stands for `lit` in a file.
pub fn number(lit: Lit) -> i32 {
    let variable = lit.variable() as i32 + 1;
    if lit.is_positive() { variable } else { -variable }
}

/// The inverse of [`number`]. `number` is not 0.
pub(crate) fn literal(number: i32) -> Lit {
    Lit::new(number.unsigned_abs() as usize - 1, number > 0)
}
