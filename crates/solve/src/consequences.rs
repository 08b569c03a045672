//! Brave and cautious consequences. Each model must change the estimate, so there are no more models than symbols.

use loopsat_program::{Program, Symbol};
use loopsat_sat::Lit;
use rustc_hash::FxHashSet;

use crate::refiner::Refiner;
use crate::shown::printed;

pub struct Consequences {
    /// The value that settles a symbol: one model with it makes it brave, and one without it makes it not cautious.
    is_brave: bool,
    /// In the order of the symbols, each with whether it is settled.
    symbols: Vec<(Symbol, Lit, bool)>,
}

impl Consequences {
    /// As in clingo, `#project` limits them to its atoms and to what holds without any search.
    pub fn new(is_brave: bool, program: &Program, refiner: &mut Refiner) -> Self {
        let projection: FxHashSet<_> = program.projection.iter().map(|atom| atom.positive()).collect();
        let mut outputs = program.sorted_outputs();
        outputs.retain(|(_, when)| {
            projection.is_empty()
                || when.is_none_or(|when| projection.contains(&when) || refiner.lit(when) == Lit::TRUE)
        });
        let symbols = printed(&outputs, refiner).into_iter().map(|(symbol, lit)| (symbol, lit, false));
        Self { is_brave, symbols: symbols.collect() }
    }

    /// Takes in the model that has just been found, and asks for one that changes the estimate. False if none can.
    pub fn update(&mut self, refiner: &mut Refiner) -> bool {
        for (_, lit, is_settled) in &mut self.symbols {
            *is_settled |= refiner.model.holds(*lit) == self.is_brave;
        }
        refiner.cnf().add(self.open());
        self.open().next().is_some()
    }

    fn open(&self) -> impl Iterator<Item = Lit> {
        let unsettled = self.symbols.iter().filter(|(.., is_settled)| !is_settled);
        unsettled.map(|(_, lit, _)| lit.is(self.is_brave)).filter(|&lit| lit != Lit::FALSE)
    }

    /// The estimate so far.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.symbols
            .iter()
            .filter(|(.., is_settled)| *is_settled == self.is_brave)
            .map(|(symbol, ..)| *symbol)
    }

    /// The least and the greatest number of consequences that there can be.
    pub fn range(&self) -> (usize, usize) {
        let (estimate, open) = (self.symbols().count(), self.open().count());
        if self.is_brave { (estimate, estimate + open) } else { (estimate - open, estimate) }
    }
}
