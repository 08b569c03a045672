//! clingo's text format, and its variant for competitions, in which everything but the results is a comment.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use super::layout::{Layout, Model, Summary, Unprinted, yes_or_unknown};
use super::user_statistics::write_entries;
use crate::arguments::{Format, Output};
use crate::destination::Destination;
use crate::format::{printable, separated};

pub struct Text {
    /// False under `-V0`, which leaves only the models and the result.
    is_verbose: bool,
    is_competition: bool,
    separator: String,
    around_term: (String, String),
}

impl Text {
    pub fn new(output: &Output) -> Self {
        let is_competition = output.format() == Format::Competition;
        let default = || (String::new(), if is_competition { "." } else { "" }.into());
        let around_term = output.out_atomf.clone().unwrap_or_else(default);
        Self { is_verbose: output.verbose > 0, is_competition, separator: output.separator(), around_term }
    }

    fn comment(&self, out: &mut impl Write, text: impl Display) -> io::Result<()> {
        writeln!(out, "{}{text}", if self.is_competition { "% " } else { "" })
    }

    fn remark(&self, out: &mut Destination, text: impl Display) -> io::Result<()> {
        if self.is_verbose { self.comment(out, text) } else { Ok(()) }
    }

    fn line(&self, out: &mut Destination, label: &str, value: impl Display) -> io::Result<()> {
        let width = if self.is_competition { 15 } else { 13 };
        self.comment(out, format_args!("{label:<width$}: {value}"))
    }

    fn heading(&self, out: &mut Destination, model: &Model, has_terms: bool) -> io::Result<()> {
        self.remark(out, format_args!("Answer: {} (Time: {:.3}s)", model.number, model.time.as_secs_f64()))?;
        out.write_all(if has_terms && self.is_competition { b"ANSWER\n" } else { b"" })
    }

    fn terms(&self, out: &mut impl Write, model: &Model) -> io::Result<()> {
        for (i, term) in model.terms().enumerate() {
            let pieces =
                [if i == 0 { "" } else { &self.separator }, &self.around_term.0, term, &self.around_term.1];
            pieces.into_iter().try_for_each(|piece| out.write_all(piece.as_bytes()))?;
        }
        writeln!(out)
    }

    /// Prints the range of the consequences and the costs.
    fn rest(&self, out: &mut impl Write, model: &Model) -> io::Result<()> {
        if let Some((least, most)) = model.consequences {
            self.comment(out, format_args!("Consequences: [{least};{most}]"))?;
        }
        if !model.costs.is_empty() {
            let label = if self.is_competition { "COST " } else { "Optimization: " };
            // A cost on a line of its own gets the label again.
            let between = format!("{}{}", self.separator, if self.separator == "\n" { label } else { "" });
            writeln!(
                out,
                "{label}{}",
                Vec::from_iter(model.costs.iter().map(i64::to_string)).join(&between)
            )?;
        }
        Ok(())
    }

    fn counts(&self, out: &mut Destination, summary: &Summary) -> io::Result<()> {
        let more = if summary.has_more { "+" } else { "" };
        summary.stopped_by.into_iter().try_for_each(|cause| self.line(out, cause, 1))?;
        self.line(out, "Models", format_args!("{}{more}", summary.models))?;
        if let Some((kind, _)) = summary.consequences {
            self.line(out, &format!("  {kind}"), yes_or_unknown(!summary.has_more))?;
        }
        if let Some(optimum) = &summary.optimum {
            self.line(out, "  Optimum", yes_or_unknown(optimum.is_proven))?;
            if optimum.models > 1 {
                self.line(out, "  Optimal", optimum.models)?;
            }
            optimum
                .costs
                .iter()
                .try_for_each(|costs| self.line(out, "Optimization", separated(costs, " ")))?;
        }
        if let Some((_, (least, _))) = summary.consequences {
            self.line(out, "Consequences", format_args!("{least}{more}"))?;
        }
        self.line(out, "Calls", summary.calls)
    }

    fn statistics(
        &self,
        out: &mut Destination,
        Summary { counts, statistics, user_statistics, .. }: &Summary,
    ) -> io::Result<()> {
        self.comment(out, "")?;
        for (label, count) in counts.named() {
            let note = match label {
                _ if count.is_incomplete => " (Incomplete)".into(),
                "Conflicts" => format!(" (Analyzed: {})", counts.analyzed),
                _ => String::new(),
            };
            self.line(out, label, format!("{:<8}{note}", count.value).trim_end())?;
        }
        self.comment(out, "")?;
        statistics.iter().try_for_each(|(_, label, value)| match value.as_str() {
            Some(text) => self.line(out, label, text),
            None => self.line(out, label, value),
        })?;
        if !user_statistics.is_empty() {
            self.comment(out, "")?;
        }
        write_entries(out, if self.is_competition { "% " } else { "" }, user_statistics)
    }
}

impl Layout for Text {
    fn begin(&mut self, out: &mut Destination, title: &str, inputs: &[String]) -> io::Result<()> {
        self.remark(out, title)?;
        let first = inputs.first().map_or(String::new(), |name| printable(name));
        self.remark(out, format_args!("Reading from {first}{}", if inputs.len() > 1 { " ..." } else { "" }))
    }

    fn begin_call(&mut self, out: &mut Destination, _: Duration) -> io::Result<()> {
        self.remark(out, "Solving...")
    }

    fn model(&mut self, out: &mut Destination, model: &Model, [terms, rest]: [bool; 2]) -> io::Result<()> {
        self.heading(out, model, terms)?;
        if terms {
            self.terms(out, model)?;
        }
        if rest { self.rest(out, model) } else { Ok(()) }
    }

    fn model_until_terms(
        &mut self,
        out: &mut Destination,
        model: &Model,
        [terms, rest]: [bool; 2],
    ) -> io::Result<Option<Unprinted>> {
        if !terms {
            return self.model(out, model, [terms, rest]).map(|()| None);
        }
        let mut unprinted = Unprinted { terms: Vec::new(), rest: Vec::new() };
        self.heading(out, model, terms)?;
        self.terms(&mut unprinted.terms, model)?;
        if rest {
            self.rest(&mut unprinted.rest, model)?;
        }
        Ok(Some(unprinted))
    }

    fn summary(&mut self, out: &mut Destination, summary: &Summary) -> io::Result<()> {
        match (self.is_competition, summary.result) {
            (true, "SATISFIABLE") => {}
            (true, "UNSATISFIABLE") => writeln!(out, "INCONSISTENT")?,
            (true, "OPTIMUM FOUND") => writeln!(out, "OPTIMUM")?,
            (_, result) => writeln!(out, "{result}")?,
        }
        if !self.is_verbose && summary.statistics.is_empty() {
            return Ok(());
        }
        self.comment(out, "")?;
        self.counts(out, summary)?;
        let [total, solving, model, unsat, cpu] =
            [summary.total, summary.solving, summary.first_model, summary.unsat, summary.cpu]
                .map(|time| time.as_secs_f64());
        let time =
            format_args!("{total:.3}s (Solving: {solving:.2}s 1st Model: {model:.2}s Unsat: {unsat:.2}s)");
        self.line(out, "Time", time)?;
        self.line(out, "CPU Time", format_args!("{cpu:.3}s"))?;
        if let Some((threads, winner)) = summary.threads {
            self.line(out, "Threads", format_args!("{threads:<8} (Winner: {winner})"))?;
        }
        if summary.statistics.is_empty() { Ok(()) } else { self.statistics(out, summary) }
    }
}
