//! What a layout is given to print.

use std::io;
use std::time::Duration;

use loopsat_program::{Symbol, Symbols};
use loopsat_solve::{Counter, Counters};

use crate::cli::Printed;
use crate::destination::Destination;

pub const SOLVER: &str = concat!("loopsat version ", env!("CARGO_PKG_VERSION"));

/// The JSON key, the label in text, and the value.
pub type Statistic = (&'static str, &'static str, serde_json::Value);

/// The counters of `--stats`, under clingo's names.
pub const COUNTERS: [(&str, Counter); 3] =
    [("Choices", Counter::Choices), ("Conflicts", Counter::Conflicts), ("Restarts", Counter::Restarts)];

/// One model, spelt.
#[derive(Default)]
pub struct Model {
    pub number: u64,
    pub time: Duration,
    pub costs: Vec<i64>,
    pub consequences: Option<(usize, usize)>,
    pub spelt: Terms,
}

/// The terms of a model as text. A large model takes long to spell, so that is done away from the printer, which the
/// supervisor may need at any time.
#[derive(Default)]
pub struct Terms {
    pub is_wanted: bool,
    pub text: String,
    pub ends: Vec<usize>,
}

impl Terms {
    /// `terms` gives them in order.
    pub fn spell(&mut self, symbols: &Symbols, terms: impl FnOnce() -> Vec<Symbol>) -> io::Result<()> {
        self.text.clear();
        self.ends.clear();
        for term in self.is_wanted.then(terms).unwrap_or_default() {
            symbols.write(&mut self.text, term).map_err(io::Error::other)?;
            self.ends.push(self.text.len());
        }
        Ok(())
    }
}

impl Model {
    pub fn terms(&self) -> impl Iterator<Item = &str> {
        let Terms { text, ends, .. } = &self.spelt;
        ends.iter().scan(0, |start, &end| Some(&text[std::mem::replace(start, end)..end]))
    }

    /// `printed`, but nothing for the second part if the model has only terms.
    pub fn parts(&self, [terms, rest]: [Printed; 2]) -> [Printed; 2] {
        [terms, if self.costs.is_empty() && self.consequences.is_none() { Printed::None } else { rest }]
    }
}

pub struct Optimum {
    pub is_proven: bool,
    /// How many optimal models were found.
    pub models: u64,
    /// `None` if models were only listed with their costs.
    pub costs: Option<Vec<i64>>,
}

pub struct Summary {
    pub result: &'static str,
    /// clingo's name for what stopped the run.
    pub stopped_by: Option<&'static str>,
    pub models: u64,
    pub has_more: bool,
    pub optimum: Option<Optimum>,
    /// Their kind, and the least and the greatest number that there can be.
    pub consequences: Option<(&'static str, (usize, usize))>,
    pub calls: u64,
    pub total: Duration,
    pub solving: Duration,
    /// The part of `solving` before the first model.
    pub first_model: Duration,
    /// The part of `solving` after the last model, if it showed that there is no other.
    pub unsat: Duration,
    pub cpu: Duration,
    /// How many threads there were, and which gave the last answer, if there were several.
    pub threads: Option<(usize, usize)>,
    /// Both are printed unless there are no `statistics`.
    pub counters: Counters,
    pub statistics: Vec<Statistic>,
}

pub trait Layout: Send {
    fn begin(&mut self, out: &mut Destination, inputs: &[String]) -> io::Result<()>;
    fn begin_call(&mut self, out: &mut Destination, time: Duration) -> io::Result<()>;
    /// `parts` says whether to print the terms, and whether the rest.
    fn model(&mut self, out: &mut Destination, model: &Model, parts: [bool; 2]) -> io::Result<()>;
    fn summary(&mut self, out: &mut Destination, summary: &Summary) -> io::Result<()>;
}

pub fn yes_or_unknown(is_known: bool) -> &'static str {
    if is_known { "yes" } else { "unknown" }
}
