//! clingo's default layout.

use std::io::{self, Write};

use super::{Layout, Model, SOLVER, Summary};
use crate::destination::Destination;

pub struct Text {
    /// False under `-V0`, which leaves only the models and the result.
    pub is_verbose: bool,
}

fn line(out: &mut Destination, label: &str, value: impl std::fmt::Display) -> io::Result<()> {
    writeln!(out, "{label:<13}: {value}")
}

impl Layout for Text {
    fn begin(&mut self, out: &mut Destination, inputs: &[String]) -> io::Result<()> {
        match inputs.split_first().filter(|_| self.is_verbose) {
            Some((first, [])) => writeln!(out, "{SOLVER}\nReading from {first}"),
            Some((first, _)) => writeln!(out, "{SOLVER}\nReading from {first} ..."),
            None => Ok(()),
        }
    }

    fn begin_search(&mut self, out: &mut Destination) -> io::Result<()> {
        if self.is_verbose { writeln!(out, "Solving...") } else { Ok(()) }
    }

    fn model(&mut self, out: &mut Destination, model: &Model) -> io::Result<()> {
        if self.is_verbose {
            writeln!(out, "Answer: {} (Time: {:.3}s)", model.number, model.time.as_secs_f64())?;
        }
        for (i, term) in model.terms().enumerate() {
            out.write_all(if i == 0 { b"" } else { b" " })?;
            out.write_all(term.as_bytes())?;
        }
        writeln!(out)
    }

    fn summary(&mut self, out: &mut Destination, summary: &Summary) -> io::Result<()> {
        writeln!(out, "{}", summary.result)?;
        if !self.is_verbose && summary.statistics.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        summary.stopped_by.into_iter().try_for_each(|cause| line(out, cause, 1))?;
        line(out, "Models", format_args!("{}{}", summary.models, if summary.has_more { "+" } else { "" }))?;
        line(out, "Calls", 1)?;
        let [total, solving, model, unsat, cpu] =
            [summary.total, summary.solving, summary.first_model, summary.unsat, summary.cpu]
                .map(|time| time.as_secs_f64());
        line(
            out,
            "Time",
            format_args!("{total:.3}s (Solving: {solving:.2}s 1st Model: {model:.2}s Unsat: {unsat:.2}s)"),
        )?;
        line(out, "CPU Time", format_args!("{cpu:.3}s"))?;
        if !summary.statistics.is_empty() {
            writeln!(out)?;
        }
        summary.statistics.iter().try_for_each(|(_, label, value)| match value.as_str() {
            Some(text) => line(out, label, text),
            None => line(out, label, value),
        })
    }
}
