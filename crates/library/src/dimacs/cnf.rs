//! A formula together with the meaning of its assignments.

use std::fmt;

use loopsat_program::{Symbol as Interned, Symbols, Value};
use loopsat_sat::Lit;
use loopsat_sat::dimacs::{Formula, number};

use crate::control::Symbol;
use crate::names::symbol_named;

/// The version of the file format.
pub(super) const FORMAT: i64 = 1;

/// A formula in conjunctive normal form, with the atoms and the costs that its variables stand for.
///
/// Variables and literals are numbers as in DIMACS: variables start at 1, and `-3` is the negation of `3`. Variable 1
/// is true in every model.
///
/// ```
/// let cnf = loopsat::dimacs(loopsat::Input::new().text("{ a }."), &Default::default())?;
/// let (atom, variable) = cnf.shown().next().expect("`a` is shown");
/// assert_eq!((atom.name(), variable, cnf.variables()), (Some("a"), 2, 2));
/// assert_eq!(Vec::from_iter(cnf.clauses().map(Vec::from_iter)), [[1]]);
/// # Ok::<(), loopsat::Error>(())
/// ```
pub struct Cnf {
    pub(super) formula: Formula,
    /// The terms of `shown`. Those of a file are kept verbatim, and are parsed only on request.
    pub(super) symbols: Symbols,
    pub(super) shown: Vec<(Interned, Lit)>,
    pub(super) costs: Vec<Cost>,
    pub(super) atom_variables: Vec<i32>,
}

/// One term of a program's objective. A model in which the literal is true pays the weight at the priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    pub(super) priority: i64,
    pub(super) weight: i64,
    pub(super) lit: Lit,
}

impl Cnf {
    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.formula.cnf.variables()
    }

    /// The hard clauses, each as its literals. A clause may be empty, and a variable may be in no clause.
    ///
    /// Solvers differ on both cases, so [`Self::write`] writes an equivalent formula that avoids them.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = i32>> {
        self.formula.cnf.clauses().map(|clause| clause.iter().map(|&lit| number(lit)))
    }

    /// Whether the formula is for a MaxSAT solver.
    pub fn is_weighted(&self) -> bool {
        self.formula.penalties.is_some()
    }

    /// The soft clauses of a weighted formula. Each is a positive weight, and the one literal that avoids paying it.
    /// The weights are scaled so that each priority outweighs all lower ones.
    pub fn soft_clauses(&self) -> impl Iterator<Item = (i64, i32)> {
        self.formula.penalties.iter().flatten().map(|&(lit, weight)| (weight, number(!lit)))
    }

    /// Each atom or term that a model may show, in ascending order, with the variable that is true if it does. No two
    /// of them share a variable.
    pub fn shown(&self) -> impl ExactSizeIterator<Item = (Symbol, i32)> {
        self.shown.iter().map(|&(symbol, lit)| match self.symbols.value(symbol) {
            Value::Verbatim(name) => (symbol_named(name), number(lit)),
            _ => (Symbol::from_interned(symbol, &self.symbols), number(lit)),
        })
    }

    /// The variables of all atoms, shown or not, in ascending order. A model counter must project onto them.
    pub fn atom_variables(&self) -> &[i32] {
        &self.atom_variables
    }

    /// The program's objective, with its own weights and priorities.
    pub fn costs(&self) -> &[Cost] {
        &self.costs
    }
}

impl fmt::Debug for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Cnf");
        fields
            .field("variables", &self.variables())
            .field("clauses", &self.clauses().len())
            .finish_non_exhaustive()
    }
}

impl Cost {
    /// The priority. A higher one is minimised first.
    pub fn priority(self) -> i64 {
        self.priority
    }

    /// The weight, which may be negative.
    pub fn weight(self) -> i64 {
        self.weight
    }

    /// The literal.
    pub fn literal(self) -> i32 {
        number(self.lit)
    }
}
