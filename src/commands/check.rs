//! `loopsat check`

use std::io::{self, Write};

use loopsat::{Cancel, Error, Program};
use loopsat_program::Symbol;
use loopsat_semantics::{Checker, Index, Verdict};
use loopsat_syntax::Diagnostic;
use serde::Serialize;

use crate::cli::Check;
use crate::destination::write_result;
use crate::failure::{Failure, NOT_STABLE, STOPPED};
use crate::given::Given;
use crate::inspect::audit::{Completer, Listed, look_up};
use crate::inspect::finding::{Finding, Levels};
use crate::inspect::{self, Words, abridged, counted, write_json};
use crate::supervisor::supervise;

#[derive(Serialize)]
struct Report {
    /// What holds of every set.
    #[serde(flatten)]
    levels: Levels,
    models: Vec<Finding>,
    /// What to do about hidden atoms, if they may be why a set fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

pub fn run(arguments: Check) -> i32 {
    let limit = arguments.common.run.time_limit;
    supervise(limit, move |stop| check(&arguments, &stop.cancel).unwrap_or_else(Failure::report), |_| STOPPED)
}

/// The program, grounded for the sets, and those in its terms.
fn ground(arguments: &Check, given: Given, cancel: &Cancel) -> Result<(Program, Vec<Vec<Symbol>>), Error> {
    let Given { symbols, mut sets, .. } = given;
    let statements = loopsat_ground::Input::to_check(symbols.clone(), &sets, arguments.infer_hidden);
    let mut program = inspect::ground(&arguments.common, statements, cancel)?;
    if !program.is_text() {
        let own = &mut program.ground_program_mut().symbols;
        sets.iter_mut().flatten().for_each(|term| *term = own.parse(&symbols.display(*term).to_string()));
    }
    Ok((program, sets))
}

fn check(arguments: &Check, cancel: &Cancel) -> Result<i32, Failure> {
    let given = Given::read(arguments, cancel)?;
    let are_answers = given.are_answers;
    let (mut program, sets) = ground(arguments, given, cancel)?;
    let sets = look_up(&sets, program.ground_program_mut());
    let index = Index::new(program.ground_program());
    let words = Words::new(&program, &index);
    let (completer, mut checker) = (Completer::new(&words, arguments.infer_hidden), Checker::new(&index));
    let show_them = || {
        let lines = Vec::from_iter(completer.hidden.iter().map(|of| format!("#show {of}.")));
        format!("solve again with `{}` added", abridged(&lines, 10).join(" "))
    };

    let (mut models, mut note) = (Vec::new(), None);
    for Listed { atoms, ambiguous, has_hidden, .. } in &sets {
        if cancel.is_cancelled() {
            return Err(Error::Cancelled.into());
        }
        let set = completer.complete(atoms).map_err(|open| {
            let error = Diagnostic::error(format!(
                "the shown atoms do not determine the hidden atom `{}`",
                words.atom(open)
            ));
            error.help(if program.is_text() {
                show_them()
            } else {
                "ground and solve again without `#show`".into()
            })
        })?;
        let verdict = checker.check(&set);
        let doubt = match ambiguous.map(|term| words.program.symbols.display(term)) {
            _ if verdict == Verdict::Stable => None,
            Some(term) => Some((
                format!("`{term}` may be the atom or the term that `#show` prints"),
                "solve again without `#show`".into(),
            )),
            None if arguments.infer_hidden || *has_hidden || completer.hidden.is_empty() => None,
            None => Some((
                format!("`#show` hides {}", abridged(&completer.hidden, 10).join(", ")),
                format!("have `--infer-hidden` derive the hidden atoms, or {}", show_them()),
            )),
        };
        match doubt {
            Some((what, help)) if are_answers => {
                return Err(Diagnostic::error(format!("the answers cannot be checked as they are: {what}"))
                    .help(help)
                    .into());
            }
            Some((what, help)) => note = Some(format!("{what}. If the set is a solver's answer, {help}.")),
            None => {}
        }
        models.push(Finding::new(verdict, &set, &words));
    }
    if let Some(term) = sets.iter().find_map(|set| set.term) {
        let term = words.program.symbols.display(term);
        arguments.common.warn(format_args!("ignoring the shown terms that are no atoms, such as `{term}`"));
    }

    let levels = models.iter().map(|finding| finding.levels).min().expect("there is at least one set");
    let report = Report { levels, models, note };
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| {
        if arguments.json { write_json(out, &report) } else { write_text(out, &report) }
    })?;
    Ok(if levels.stable { 0 } else { NOT_STABLE })
}

fn write_text(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    if let [only] = &report.models[..] {
        write!(out, "The set {only}")?;
    } else {
        let failed = || report.models.iter().zip(1..).filter(|(finding, _)| !finding.levels.stable);
        failed().try_for_each(|(finding, number)| write!(out, "Answer {number} {finding}"))?;
        let (all, failed) = (report.models.len(), failed().count());
        writeln!(out, "{}: {} stable, {failed} not.", counted(all, "answer"), all - failed)?;
    }
    report.note.iter().try_for_each(|note| writeln!(out, "Note: {note}"))
}
