//! clingo's `--outf=2`. It is written piece by piece, so that models appear as they are found and need no memory.

use std::io::{self, Write};
use std::time::Duration;

use super::layout::{Layout, Model, Optimum, Summary, yes_or_unknown};
use crate::destination::Destination;
use crate::format::separated;

/// The object of the first call is opened with the header, because even a run that never solves reports one call.
#[derive(Default)]
pub struct Json {
    has_searched: bool,
    has_witnesses: bool,
}

fn strings<'a>(out: &mut Destination, items: impl Iterator<Item = &'a str>) -> io::Result<()> {
    for (i, item) in items.enumerate() {
        out.write_all(if i == 0 { b"" } else { b", " })?;
        serde_json::to_writer(&mut *out, item)?;
    }
    Ok(())
}

/// Appends these members to an open object whose members are indented by `pad`.
fn costs_and_consequences(
    out: &mut Destination,
    pad: &str,
    costs: &[i64],
    consequences: Option<(usize, usize)>,
) -> io::Result<()> {
    if let Some((least, most)) = consequences {
        let open = most - least;
        write!(
            out,
            ",\n{pad}\"Consequences\": {{\n{pad}  \"True\": {least},\n{pad}  \"Open\": {open}\n{pad}}}"
        )?;
    }
    if !costs.is_empty() {
        write!(out, ",\n{pad}\"Costs\": [\n{pad}  {}\n{pad}]", separated(costs, ", "))?;
    }
    Ok(())
}

fn statistics(
    out: &mut Destination,
    Summary { counts, statistics, user_statistics, .. }: &Summary,
) -> io::Result<()> {
    let core = counts.named().map(|(key, count)| format!("\"{key}\": {}", count.value));
    write!(out, ",\n  \"Stats\": {{\n    \"Core\": {{\n      {}\n    }}", core.join(",\n      "))?;
    write!(out, ",\n    \"Incomplete\": [")?;
    strings(out, counts.named().iter().filter(|of| of.1.is_incomplete).map(|of| of.0))?;
    write!(out, "]")?;
    statistics.iter().try_for_each(|(key, _, value)| write!(out, ",\n    \"{key}\": {value}"))?;
    for (key, child) in user_statistics {
        write!(out, ",\n    {}: {}", serde_json::to_string(key)?, serde_json::to_string(child)?)?;
    }
    write!(out, "\n  }}")
}

impl Json {
    fn end_call(&mut self, out: &mut Destination, time: Duration) -> io::Result<()> {
        if std::mem::take(&mut self.has_witnesses) {
            writeln!(out, "\n      ],")?;
        }
        write!(out, "      \"Stop\": {:.3}\n    }}", time.as_secs_f64())
    }
}

impl Layout for Json {
    fn begin(&mut self, out: &mut Destination, title: &str, inputs: &[String]) -> io::Result<()> {
        write!(out, "{{\n  \"Solver\": {},\n  \"Input\": [\n    ", serde_json::Value::from(title))?;
        strings(out, inputs.iter().map(String::as_str))?;
        write!(out, "\n  ],\n  \"Call\": [\n    {{\n      \"Start\": 0.000,\n")
    }

    fn begin_call(&mut self, out: &mut Destination, time: Duration) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_searched, true) {
            return Ok(());
        }
        self.end_call(out, time)?;
        write!(out, ",\n    {{\n      \"Start\": {:.3},\n", time.as_secs_f64())
    }

    fn model(&mut self, out: &mut Destination, model: &Model, [terms, rest]: [bool; 2]) -> io::Result<()> {
        let before =
            if std::mem::replace(&mut self.has_witnesses, true) { "," } else { "      \"Witnesses\": [" };
        write!(out, "{before}\n        {{\n          \"Time\": {:.3}", model.time.as_secs_f64())?;
        if terms {
            write!(out, ",\n          \"Value\": [\n            ")?;
            strings(out, model.terms())?;
            write!(out, "\n          ]")?;
        }
        if rest {
            costs_and_consequences(out, "          ", &model.costs, model.consequences)?;
        }
        write!(out, "\n        }}")
    }

    fn summary(&mut self, out: &mut Destination, summary: &Summary) -> io::Result<()> {
        self.end_call(out, summary.total)?;
        writeln!(out, "\n  ],\n  \"Result\": \"{}\",", summary.result)?;
        summary.stopped_by.into_iter().try_for_each(|cause| writeln!(out, "  \"{cause}\": 1,"))?;
        let more = if summary.has_more { "yes" } else { "no" };
        write!(out, "  \"Models\": {{\n    \"Number\": {},\n    \"More\": \"{more}\"", summary.models)?;
        if let Some((kind, range)) = summary.consequences {
            write!(out, ",\n    \"{kind}\": \"{}\"", yes_or_unknown(!summary.has_more))?;
            costs_and_consequences(out, "    ", &[], Some(range))?;
        }
        if let Some(Optimum { is_proven, models, costs: Some(costs) }) = &summary.optimum {
            let proven = yes_or_unknown(*is_proven);
            write!(out, ",\n    \"Optimum\": \"{proven}\",\n    \"Optimal\": {models}")?;
            costs_and_consequences(out, "    ", costs, None)?;
        }
        let [total, solving, model, unsat, cpu] =
            [summary.total, summary.solving, summary.first_model, summary.unsat, summary.cpu]
                .map(|time| time.as_secs_f64());
        let calls = summary.calls;
        write!(
            out,
            r#"
  }},
  "Calls": {calls},
  "Time": {{
    "Total": {total:.3},
    "Solve": {solving:.3},
    "Model": {model:.3},
    "Unsat": {unsat:.3},
    "CPU": {cpu:.3}
  }}"#
        )?;
        if let Some((threads, winner)) = summary.threads {
            write!(out, ",\n  \"Threads\": {threads},\n  \"Winner\": {winner}")?;
        }
        if !summary.statistics.is_empty() {
            statistics(out, summary)?;
        }
        writeln!(out, "\n}}")
    }
}
