//! clingo's `--outf=2`. It is written piece by piece, so that models appear as they are found and need no memory.

use std::io::{self, Write};

use super::{Layout, Model, SOLVER, Summary};
use crate::destination::Destination;

#[derive(Default)]
pub struct Json {
    has_witnesses: bool,
}

fn strings<'a>(out: &mut Destination, items: impl Iterator<Item = &'a str>) -> io::Result<()> {
    for (i, item) in items.enumerate() {
        out.write_all(if i == 0 { b"" } else { b", " })?;
        serde_json::to_writer(&mut *out, item)?;
    }
    Ok(())
}

impl Layout for Json {
    fn begin(&mut self, out: &mut Destination, inputs: &[String]) -> io::Result<()> {
        write!(out, "{{\n  \"Solver\": \"{SOLVER}\",\n  \"Input\": [\n    ")?;
        strings(out, inputs.iter().map(String::as_str))?;
        write!(out, "\n  ],\n  \"Call\": [\n    {{\n      \"Start\": 0.000,\n")
    }

    fn begin_search(&mut self, _: &mut Destination) -> io::Result<()> {
        Ok(())
    }

    fn model(&mut self, out: &mut Destination, model: &Model) -> io::Result<()> {
        let before =
            if std::mem::replace(&mut self.has_witnesses, true) { "," } else { "      \"Witnesses\": [" };
        let time = model.time.as_secs_f64();
        write!(
            out,
            "{before}\n        {{\n          \"Time\": {time:.3},\n          \"Value\": [\n            "
        )?;
        strings(out, model.terms())?;
        write!(out, "\n          ]\n        }}")
    }

    fn summary(&mut self, out: &mut Destination, summary: &Summary) -> io::Result<()> {
        let [total, solving, model, unsat, cpu] =
            [summary.total, summary.solving, summary.first_model, summary.unsat, summary.cpu]
                .map(|time| time.as_secs_f64());
        if self.has_witnesses {
            writeln!(out, "\n      ],")?;
        }
        writeln!(out, "      \"Stop\": {total:.3}\n    }}\n  ],\n  \"Result\": \"{}\",", summary.result)?;
        summary.stopped_by.into_iter().try_for_each(|cause| writeln!(out, "  \"{cause}\": 1,"))?;
        let (models, more) = (summary.models, if summary.has_more { "yes" } else { "no" });
        write!(
            out,
            r#"  "Models": {{
    "Number": {models},
    "More": "{more}"
  }},
  "Calls": 1,
  "Time": {{
    "Total": {total:.3},
    "Solve": {solving:.3},
    "Model": {model:.3},
    "Unsat": {unsat:.3},
    "CPU": {cpu:.3}
  }}"#
        )?;
        if !summary.statistics.is_empty() {
            let members: Vec<_> =
                summary.statistics.iter().map(|(key, _, value)| format!("\"{key}\": {value}")).collect();
            write!(out, ",\n  \"Stats\": {{\n    {}\n  }}", members.join(",\n    "))?;
        }
        writeln!(out, "\n}}")
    }
}
