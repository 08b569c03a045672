//! The interface of an output format, and the data that it prints.

use std::fmt::{self, Display, Write};
use std::io;
use std::time::Duration;

use super::UserStatistic;
use crate::arguments::Printed;
use crate::destination::Destination;

pub const SOLVER: &str = concat!("loopsat version ", env!("CARGO_PKG_VERSION"));

/// The JSON key, the label in text, and the value.
pub type Statistic = (&'static str, &'static str, serde_json::Value);

/// One of the solver's counters that `--stats` prints.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub value: u64,
    /// Whether an engine that does not report this counter has done part of the work.
    pub is_incomplete: bool,
}

/// The solver's counters, summed over all calls.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub choices: Count,
    pub conflicts: Count,
    /// The conflicts from which a clause was learnt.
    pub analyzed: u64,
    pub restarts: Count,
}

impl Counts {
    /// The counters under clingo's names, in clingo's order.
    pub fn named(&self) -> [(&'static str, Count); 3] {
        [("Choices", self.choices), ("Conflicts", self.conflicts), ("Restarts", self.restarts)]
    }
}

/// One model, ready to be printed.
#[derive(Default)]
pub struct Model {
    pub number: u64,
    pub time: Duration,
    pub costs: Vec<i64>,
    pub consequences: Option<(usize, usize)>,
    pub shown: Terms,
}

/// The shown terms of a model as text.
///
/// Formatting a large model takes long. A command therefore fills this buffer before it locks the printer, which the
/// supervisor may need at any time.
#[derive(Default)]
pub struct Terms {
    /// False if the terms are never printed, as under `-q`.
    pub(super) is_wanted: bool,
    /// The terms, with nothing between them.
    pub(super) text: String,
    /// Where each term ends in `text`.
    pub(super) ends: Vec<usize>,
}

impl Terms {
    /// Empties the buffer and calls `push_all` to fill it, unless the terms are never printed.
    pub fn fill(&mut self, push_all: impl FnOnce(&mut Self)) {
        self.text.clear();
        self.ends.clear();
        if self.is_wanted {
            push_all(self);
        }
    }

    /// Adds the next term.
    #[inline]
    pub fn push(&mut self, term: impl Display) {
        self.push_with(|text| write!(text, "{term}"));
    }

    /// Adds the next term, which `write` appends to the string.
    #[inline]
    pub fn push_with(&mut self, write: impl FnOnce(&mut String) -> fmt::Result) {
        // Writing to a string cannot fail.
        _ = write(&mut self.text);
        self.ends.push(self.text.len());
    }
}

impl Model {
    pub fn terms(&self) -> impl Iterator<Item = &str> {
        let Terms { text, ends, .. } = &self.shown;
        ends.iter().scan(0, |start, &end| Some(&text[std::mem::replace(start, end)..end]))
    }

    /// Returns the levels of `--quiet` for this model's terms and for its costs. A model that has neither costs nor a
    /// range of consequences has no second part.
    pub fn parts(&self, [terms, rest]: [Printed; 2]) -> [Printed; 2] {
        [terms, if self.costs.is_empty() && self.consequences.is_none() { Printed::None } else { rest }]
    }
}

pub struct Optimum {
    pub is_proven: bool,
    /// How many optimal models were found.
    pub models: u64,
    /// `None` if models were only enumerated with their costs.
    pub costs: Option<Vec<i64>>,
}

pub struct Summary {
    pub result: &'static str,
    /// clingo's name for what stopped the run.
    pub stopped_by: Option<&'static str>,
    pub models: u64,
    pub has_more: bool,
    pub optimum: Option<Optimum>,
    /// `Brave` or `Cautious`, and the lower and the upper bound on the number of consequences.
    pub consequences: Option<(&'static str, (usize, usize))>,
    pub calls: u64,
    pub total: Duration,
    pub solving: Duration,
    /// The part of `solving` before the first model.
    pub first_model: Duration,
    /// The part of `solving` after the last model, if it showed that there is no other.
    pub unsat: Duration,
    pub cpu: Duration,
    /// If there were several threads, their number and the one that found the last answer.
    pub threads: Option<(usize, usize)>,
    /// The counts and the statistics are printed only if `statistics` is not empty.
    pub counts: Counts,
    pub statistics: Vec<Statistic>,
    pub user_statistics: Vec<(String, UserStatistic)>,
}

/// The end of a model in the text format, which an application prints itself.
pub struct Unprinted {
    /// The line of the symbols, which the application may replace.
    pub terms: Vec<u8>,
    /// The lines of the costs and of the range of the consequences.
    pub rest: Vec<u8>,
}

pub trait Layout: Send {
    fn begin(&mut self, out: &mut Destination, title: &str, inputs: &[String]) -> io::Result<()>;
    fn begin_call(&mut self, out: &mut Destination, time: Duration) -> io::Result<()>;
    /// `parts` says whether to print the terms, and whether to print the costs and the range of the consequences.
    fn model(&mut self, out: &mut Destination, model: &Model, parts: [bool; 2]) -> io::Result<()>;
    /// Like `model`, but a format that lets an application print the terms stops before them.
    fn model_until_terms(
        &mut self,
        out: &mut Destination,
        model: &Model,
        parts: [bool; 2],
    ) -> io::Result<Option<Unprinted>> {
        self.model(out, model, parts).map(|()| None)
    }
    fn summary(&mut self, out: &mut Destination, summary: &Summary) -> io::Result<()>;
}

pub fn yes_or_unknown(is_known: bool) -> &'static str {
    if is_known { "yes" } else { "unknown" }
}
