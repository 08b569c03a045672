//! Turns a SAT solver's output into an answer set.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;

use loopsat_program::text::separated;
use loopsat_sat::Assignment;
use loopsat_sat::dimacs::{Answer, read_answer};

use super::cnf::Cnf;
use super::read::ReadError;
use crate::control::Symbol;
use crate::names::symbol_named;

/// What a solver has found out about a [`Cnf`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The solver says that there is no model. This claim is not checked.
    Unsatisfiable,
    /// The solver has found this model.
    Satisfiable(Model),
    /// The solver has found this model of a weighted formula and says that none is cheaper. That claim is not checked.
    Optimum(Model),
}

/// The answer set that a satisfying assignment stands for. It displays as clingo prints a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    names: Vec<String>,
    costs: Vec<i64>,
}

impl Cnf {
    /// Reads a solver's output for this formula: the lines of the SAT Competition or the MaxSAT Evaluation, or
    /// MiniSat's result file.
    ///
    /// An assignment must give every variable a value, satisfy every clause, and cost what the solver says it costs.
    /// Any other assignment is an error, and so is the result `UNKNOWN`.
    ///
    /// ```
    /// let cnf = loopsat::dimacs(loopsat::Input::new().text("{ a }."), &Default::default())?;
    /// let outcome = cnf.decode("s SATISFIABLE\nv 1 2 0\n".as_bytes())?;
    /// assert_eq!(outcome.model().map(|model| model.to_string()).as_deref(), Some("a"));
    /// assert!(cnf.decode("s SATISFIABLE\nv -1 2 0\n".as_bytes()).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn decode(&self, output: impl Read) -> Result<Outcome, ReadError> {
        Ok(match read_answer(output, &self.formula).map_err(ReadError::new)? {
            Answer::Unsatisfiable => Outcome::Unsatisfiable,
            Answer::Satisfiable(assignment) => Outcome::Satisfiable(self.model(&assignment)),
            Answer::Optimum(assignment) => Outcome::Optimum(self.model(&assignment)),
        })
    }

    fn model(&self, assignment: &Assignment) -> Model {
        let shown = self.shown.iter().filter(|(_, lit)| assignment.holds(*lit));
        let names = shown.map(|&(symbol, _)| self.symbols.display(symbol).to_string()).collect();
        // The sums were checked for overflow when the formula was made or read, but partial sums of a program's
        // weights can be larger than the whole.
        let mut costs = BTreeMap::<i64, i64>::new();
        for cost in &self.costs {
            let sum = costs.entry(cost.priority).or_default();
            *sum = sum.wrapping_add(if assignment.holds(cost.lit) { cost.weight } else { 0 });
        }
        Model { names, costs: costs.into_values().rev().collect() }
    }
}

impl Outcome {
    /// The model, if the solver has found one.
    pub fn model(&self) -> Option<&Model> {
        match self {
            Outcome::Unsatisfiable => None,
            Outcome::Satisfiable(model) | Outcome::Optimum(model) => Some(model),
        }
    }
}

impl Model {
    /// The atoms and terms that `#show` selects, in ascending order.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> {
        self.names().map(symbol_named)
    }

    /// The same as text, which is cheaper.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// The costs under the program's objective, from the highest priority down.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        separated(self.names.iter(), " ").fmt(f)
    }
}
