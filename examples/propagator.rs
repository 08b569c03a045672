//! Places queens with a propagator for the diagonals. As rules, that constraint has a cubic number of ground instances.
//!
//!     cargo run --example propagator -- 8

use std::collections::HashMap;

use loopsat::control::{
    Assignment, CallbackResult, PropagateControl, PropagateInit, Propagator, SolverLiteral,
};
use loopsat::{Control, Error, Input, Options};

const ROOKS: &str = "
    { queen(R, 1..n) } = 1 :- R = 1..n.
    { queen(1..n, C) } = 1 :- C = 1..n.
";

/// A rising diagonal has a constant sum of row and column, and a falling one a constant difference.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Diagonal {
    Rising(i64),
    Falling(i64),
}

/// Allows at most one queen on each diagonal.
#[derive(Default)]
struct Diagonals {
    /// The diagonals that each watched literal occupies. Equivalent atoms share a literal, so there may be more than two.
    occupies: HashMap<SolverLiteral, Vec<Diagonal>>,
    /// The literal that has taken each diagonal in the current assignment.
    taken_by: HashMap<Diagonal, SolverLiteral>,
}

impl Propagator for Diagonals {
    fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
        self.occupies.clear();
        for atom in init.symbolic_atoms().by_signature("queen", 2, false) {
            let number =
                |at: usize| atom.symbol().arguments()[at].as_integer().ok_or("a square needs two integers");
            let (row, column, literal) = (number(0)?, number(1)?, init.solver_literal(atom.literal())?);
            let diagonals = self.occupies.entry(literal).or_default();
            for diagonal in [Diagonal::Rising(row + column), Diagonal::Falling(row - column)] {
                if diagonals.contains(&diagonal) {
                    init.add_clause(&[!literal])?;
                }
                diagonals.push(diagonal);
            }
            init.add_watch(literal)?;
        }
        Ok(())
    }

    fn propagate(&mut self, control: &mut PropagateControl, changes: &[SolverLiteral]) -> CallbackResult {
        for &literal in changes {
            for &diagonal in &self.occupies[&literal] {
                let holder = *self.taken_by.entry(diagonal).or_insert(literal);
                if holder != literal && !control.add_nogood(&[holder, literal])? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn undo(&mut self, _: &Assignment, changes: &[SolverLiteral]) -> CallbackResult {
        for literal in changes {
            for diagonal in &self.occupies[literal] {
                if self.taken_by.get(diagonal) == Some(literal) {
                    self.taken_by.remove(diagonal);
                }
            }
        }
        Ok(())
    }
}

/// The number of ways to place `size` queens on a board of that size.
pub(crate) fn count_placements(size: i64) -> Result<u64, Error> {
    let mut control = Control::from_input(Input::new().text(ROOKS).constant("n", size))?;
    control.ground_base()?;
    control.add_propagator(Diagonals::default())?;
    let (mut solving, mut count) = (control.solve(&Options::new())?, 0);
    while solving.advance()? {
        count += 1;
    }
    Ok(count)
}

fn main() -> Result<(), Error> {
    let size = std::env::args().nth(1).and_then(|size| size.parse().ok()).unwrap_or(8);
    println!("{} placements of {size} queens", count_placements(size)?);
    Ok(())
}
