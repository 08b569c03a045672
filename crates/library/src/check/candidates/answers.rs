//! Reads the answers in the output of loopsat or clingo: the default text, `-V0`, `--outf=1` and JSON.
//!
//! Only the last solve call counts, since earlier ones solved other programs.

use std::borrow::Cow;
use std::ops::Range;

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Source, is_blank};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::terms::split;
use crate::reading::with_plain_blanks;

const RESULTS: [&str; 6] =
    ["SATISFIABLE", "UNSATISFIABLE", "UNKNOWN", "OPTIMUM FOUND", "OPTIMUM", "INCONSISTENT"];

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Document {
    call: Vec<Call>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Call {
    #[serde(default)]
    witnesses: Vec<Witness>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Witness {
    value: Option<Vec<String>>,
    consequences: Option<IgnoredAny>,
}

type Sets = Vec<Vec<Symbol>>;

fn consequences(source: &Source) -> Diagnostic {
    let error = Diagnostic::error(format!("`{}` has consequences, and no models", source.name()));
    error.help("solve without `--enum-mode`")
}

/// Returns `None` if `source` is not a solver's output.
pub fn read(source: &Source, symbols: &mut Symbols) -> Result<Option<Sets>, Diagnostic> {
    let is_json =
        source.text().trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    let sets = if is_json { Some(json(source, symbols)?) } else { text(source, symbols)? };
    if sets.as_ref().is_some_and(Vec::is_empty) {
        let error = Diagnostic::error(format!("`{}` is a solver's output, but has no model", source.name()));
        return Err(error.help("only a model can be checked; `-q` keeps a solver from printing any"));
    }
    Ok(sets)
}

fn json(source: &Source, symbols: &mut Symbols) -> Result<Sets, Diagnostic> {
    let text = source.text();
    let mut document: Document = serde_json::from_str(&with_plain_blanks(source)?).map_err(|error| {
        let above: usize =
            text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = text.floor_char_boundary(above + error.column().saturating_sub(1));
        Diagnostic::error(format!("this is not the JSON of `--outf=2`: {error}")).at(source.span(at..at))
    })?;
    let witnesses = document.call.pop().map_or(Vec::new(), |call| call.witnesses);
    if witnesses.iter().any(|witness| witness.consequences.is_some()) {
        return Err(consequences(source));
    }
    let values = witnesses.into_iter().filter_map(|witness| witness.value);
    Ok(values.map(|terms| terms.iter().map(|term| symbols.parse(term)).collect()).collect())
}

fn text(source: &Source, symbols: &mut Symbols) -> Result<Option<Sets>, Diagnostic> {
    let lines = source.lines().map(|range| {
        let line = source.text()[range.clone()].trim_matches(is_blank);
        (if line.is_ascii() { Cow::from(line) } else { line.replace(is_blank, " ").into() }, range)
    });
    let is_heading = |line: &str| line.starts_with("Answer: ") || line == "ANSWER";
    let is_call = |line: &str| line.trim_start_matches("% ") == "Solving...";
    let has = |test: &dyn Fn(&str) -> bool| lines.clone().any(|(line, _)| test(&line));
    let is_banner = |line: &str| line.starts_with("Reading from ");
    // Under `--outf=1` these lines are comments, and a file of facts could have one such comment by chance.
    let has_headings =
        has(&is_heading) || has(&is_banner) || (has(&is_call) && has(&|line| line.contains("Reading from ")));
    if !has_headings && !has(&|line| RESULTS.contains(&line)) {
        return Ok(None);
    }

    // Under a heading a model may take several lines, and without headings each line is one.
    let (mut models, mut expects_model, mut is_in_model) = (Vec::<Range<usize>>::new(), !has_headings, false);
    let mut is_over = false;
    for (line, range) in lines {
        let line = &*line;
        if line.trim_start_matches(['%', ' ']).starts_with("Consequences") {
            return Err(consequences(source));
        }
        // The solver's own lines start with one of these characters, and no term does.
        if line.starts_with(|c: char| c.is_ascii_uppercase() || c == '%' || c == '*') {
            is_over |= RESULTS.contains(&line);
            (expects_model, is_in_model) = (if has_headings { is_heading(line) } else { !is_over }, false);
            if is_call(line) {
                models.clear();
            }
        } else if let Some(model) = models.last_mut().filter(|_| is_in_model) {
            model.end = range.end;
        } else if expects_model {
            models.push(range);
            is_in_model = has_headings;
        }
    }
    let set = |range| Ok(split(source, range)?.iter().map(|term| symbols.parse(&term.text)).collect());
    models.into_iter().map(set).collect::<Result<_, _>>().map(Some)
}
