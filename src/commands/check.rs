//! `loopsat check`

use std::io::{self, Write};

use loopsat::{Cancel, Error, Program};
use loopsat_program::Symbol;
use loopsat_semantics::{Checker, Index, Verdict};
use loopsat_syntax::Diagnostic;
use serde::Serialize;

use crate::cli::Check;
use crate::destination::write_result;
use crate::failure::{Failure, NOT_STABLE};
use crate::given::Given;
use crate::inspect::audit::{Completer, look_up};
use crate::inspect::finding::{Finding, Levels};
use crate::inspect::{self, Words, counted, write_json};

const NARROW: &str = "The ground program is large, so the reasons leave out the instances that need an atom which is \
                      not given. That does not affect the verdict.";

#[derive(Serialize)]
struct Report {
    /// What holds of every set.
    #[serde(flatten)]
    levels: Levels,
    models: Vec<Finding>,
    /// What to do about hidden atoms, if they may be why a set fails, and whether the reasons are cut down.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

pub fn run(arguments: Check) -> i32 {
    super::run_judge(arguments.common.run.clone(), move |cancel| check(&arguments, cancel))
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
    let given = Given::read(&arguments.given, &arguments.common, cancel)?;
    let are_answers = given.are_answers;
    let (mut program, sets) = ground(arguments, given, cancel)?;
    let sets = look_up(&sets, program.ground_program_mut());
    let index = Index::new(program.ground_program());
    let words = Words::new(&program, &index);
    let (completer, mut checker) = (Completer::new(&words, arguments.infer_hidden), Checker::new(&index));

    let (mut models, mut note) = (Vec::new(), None);
    for (listed, number) in sets.iter().zip(1..) {
        if cancel.is_cancelled() {
            return Err(Error::Cancelled.into());
        }
        let set = completer.complete(&listed.atoms)?;
        let verdict = checker.check(&set);
        let is_stable = verdict == Verdict::Stable;
        let misprint = is_stable.then(|| listed.misprint(&set, are_answers, words.program)).flatten();
        let doubt = if is_stable && misprint.is_none() { None } else { completer.doubt(listed) };
        match (doubt, misprint) {
            (Some([what, help]), _) if are_answers || is_stable => {
                let error = Diagnostic::error(format!("the answers cannot be checked as they are: {what}"));
                return Err(error.help(help).into());
            }
            (Some([what, help]), _) => {
                note = Some(format!("{what}. If the set is a solver's answer, {help}."))
            }
            (None, Some(term)) => {
                let term = words.program.symbols.display(term);
                let error =
                    Diagnostic::error(format!("answer {number} and `#show` disagree on the term `{term}`"));
                return Err(error
                    .help("its atoms are a stable model, but this program prints that otherwise")
                    .into());
            }
            (None, None) => {}
        }
        models.push(Finding::new(verdict, &set, &words));
    }

    let levels = models.iter().map(|finding| finding.levels).min().expect("there is at least one set");
    if program.outline().is_narrow && !levels.stable {
        note = Some(note.map_or(NARROW.into(), |note| format!("{note} {NARROW}")));
    }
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
