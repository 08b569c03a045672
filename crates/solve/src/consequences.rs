//! Brave and cautious consequences, by refining an estimate (Gebser, Kaufmann and Schaub, 2009).
//!
//! After each model, a clause asks for a model that changes the estimate. So the search needs at most one model for each
//! symbol, however many models there are.

use loopsat_program::{Literal, Program, Symbol};
use loopsat_sat::Lit;
use rustc_hash::FxHashSet;

use crate::refiner::Refiner;
use crate::shown::{Output, printed};

pub struct Consequences {
    /// A symbol is settled by one model that shows it, if brave consequences are wanted, or else by one that does not.
    is_brave: bool,
    /// In the order of the symbols, each with whether it is settled.
    symbols: Vec<(Symbol, Lit, bool)>,
    /// The literals that are shown, or else projected, in ascending order.
    literals: Vec<Tracked>,
}

/// A literal whose values in the models so far are recorded.
struct Tracked {
    literal: Literal,
    /// Whether the search ends only when no model can settle it. That is so if it is the only condition of a symbol.
    is_searched: bool,
    is_settled: bool,
}

impl Consequences {
    /// As in clingo, `#project` limits them to its atoms and to what holds without any search.
    pub fn new(is_brave: bool, program: &Program, outputs: &[Output], refiner: &mut Refiner) -> Self {
        let projection: FxHashSet<_> = program.projection.iter().map(|atom| atom.positive()).collect();
        let mut outputs = outputs.to_vec();
        outputs.retain(|(_, when)| {
            projection.is_empty()
                || when.is_none_or(|when| projection.contains(&when) || refiner.lit(when) == Lit::TRUE)
        });
        let mut literals = Vec::from_iter(projection.iter().map(|&literal| (literal, false)));
        for same in outputs.chunk_by(|a, b| a.0 == b.0) {
            literals.extend(same.iter().filter_map(|output| Some((output.1?, same.len() == 1))));
        }
        literals.sort_unstable_by_key(|&(literal, is_searched)| (literal, !is_searched));
        literals.dedup_by_key(|of| of.0);
        let track = |(literal, is_searched)| Tracked { literal, is_searched, is_settled: false };
        let literals = literals.into_iter().map(track).collect();
        let symbols = printed(&outputs, refiner).into_iter().map(|(symbol, lit)| (symbol, lit, false));
        Self { is_brave, symbols: symbols.collect(), literals }
    }

    /// Takes in the model that has just been found, and asks for one that changes the estimate. Returns false if
    /// none can.
    pub fn update(&mut self, refiner: &mut Refiner) -> bool {
        for (_, lit, is_settled) in &mut self.symbols {
            *is_settled |= refiner.model.holds(*lit) == self.is_brave;
        }
        for tracked in self.literals.iter_mut().filter(|tracked| !tracked.is_settled) {
            tracked.is_settled = refiner.holds(tracked.literal) == self.is_brave;
        }
        refiner.formula().add_for_call(self.open());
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

    fn tracked(&self, literal: Literal) -> Option<&Tracked> {
        self.literals
            .binary_search_by_key(&literal, |tracked| tracked.literal)
            .ok()
            .map(|place| &self.literals[place])
    }

    /// Whether `literal` is in the estimate so far, or `None` if it is not tracked.
    pub fn estimate(&self, literal: Literal) -> Option<bool> {
        self.tracked(literal).map(|tracked| tracked.is_settled == self.is_brave)
    }

    /// Whether `literal` is a consequence, or `None` if that is open. One that is not tracked is none.
    pub fn contains(&self, literal: Literal, refiner: &Refiner, is_exhausted: bool) -> Option<bool> {
        let Some(&Tracked { is_searched, is_settled, .. }) = self.tracked(literal) else {
            return Some(false);
        };
        let is_known = is_settled || is_searched && is_exhausted || refiner.lit(literal).is_constant();
        is_known.then_some(is_settled == self.is_brave)
    }

    /// The least and the greatest number of consequences that there can be.
    pub fn range(&self) -> (usize, usize) {
        let (estimate, open) = (self.symbols().count(), self.open().count());
        if self.is_brave { (estimate, estimate + open) } else { (estimate - open, estimate) }
    }
}
