//! `loopsat explain`

use std::io::{self, Write};

use loopsat::{Cancel, Error, Options, Program, Semantics, Steps, on_large_stack};
use loopsat_semantics::Index;
use loopsat_syntax::Diagnostic;
use serde::Serialize;

use crate::cli::Explain;
use crate::destination::write_result;
use crate::explain::account::{Account, Limits};
use crate::explain::model::{self, Model};
use crate::explain::{conflict, drawing, text};
use crate::failure::Failure;
use crate::given::{Given, read_atom};
use crate::inspect::{Words, name_outputs, write_json};
use crate::progress;

const NO_CONFLICT: &str = "There is a stable model, so there is no conflict";

#[derive(Serialize)]
struct Report<'a, T> {
    satisfiable: bool,
    #[serde(flatten)]
    rest: &'a T,
}

#[derive(Default, Serialize)]
struct Satisfiable<'a> {
    conflict: [(); 0],
    #[serde(flatten)]
    finding: Option<Finding<'a>>,
}

#[derive(Serialize)]
struct Finding<'a> {
    atom: &'a str,
    holds: bool,
    model: &'a [String],
    #[serde(flatten)]
    account: &'a Account,
}

pub fn run(arguments: Explain) -> i32 {
    // The probe recurses over the terms of the source.
    super::run_writer(arguments.common.run.clone(), move |cancel| {
        on_large_stack(|| explain(&arguments, cancel))?
    })
}

/// The terms of the model that the user has given.
fn given_terms(arguments: &Explain, cancel: &Cancel) -> Result<Vec<String>, Error> {
    let Given { symbols, sets, .. } = Given::read(&arguments.given, &arguments.common, cancel)?;
    if sets.len() > 1 {
        arguments.common.warn(format_args!("explaining the last of the {} answers", sets.len()));
    }
    Ok(sets[sets.len() - 1].iter().map(|&term| symbols.display(term).to_string()).collect())
}

fn explain(arguments: &Explain, cancel: &Cancel) -> Result<(), Failure> {
    let atom = arguments.atom.as_deref().map(|text| read_atom(text, cancel)).transpose()?;
    let terms = arguments.given.is_some().then(|| given_terms(arguments, cancel)).transpose()?;
    let mut steps = arguments.common.input(Semantics::Stable, cancel).to_be_probed().steps()?;
    let options = Options::new().cancel(cancel);
    let Some((program, model)) = model::of_last_step(&mut steps, terms.as_deref(), atom.is_some(), &options)?
    else {
        return Err(Failure::input("there is nothing to explain, since `imax` allows no step"));
    };
    match (model, atom) {
        (None, _) if terms.is_some() => {
            let error = Diagnostic::error("no stable model has the given atoms, and shows no others");
            Err(error.help("`loopsat check` says what is wrong with them").into())
        }
        (None, _) => explain_conflict(arguments, steps, program, cancel),
        (Some(model), Some(atom)) => explain_atom(arguments, &atom, steps, (program, model), cancel),
        (Some(_), None) => {
            write(arguments, cancel, true, &Satisfiable::default(), |out| match arguments.dot {
                true => drawing::graph(out, NO_CONFLICT, |_| Ok(())),
                false => writeln!(out, "{NO_CONFLICT}. `--atom` says why an atom is true or false in it."),
            })
        }
    }
}

/// Writes `rest` as JSON, or else has `words` write it.
fn write(
    arguments: &Explain,
    cancel: &Cancel,
    satisfiable: bool,
    rest: &impl Serialize,
    words: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| {
        if arguments.json { write_json(out, &Report { satisfiable, rest }) } else { words(out) }
    })
}

fn explain_conflict(
    arguments: &Explain,
    steps: Steps,
    last: Program,
    cancel: &Cancel,
) -> Result<(), Failure> {
    let (mut program, probe) = steps.probe(last)?;
    if probe.is_none() {
        name_outputs(program.ground_program_mut());
        conflict::define_edges(program.ground_program_mut());
    }
    let index = Index::new(program.ground_program());
    let words = Words::new(&program, &index);
    let found =
        conflict::find(&words, probe.as_ref(), Options::new().cancel(cancel), arguments.max_instances)?;
    let was_stopped = cancel.is_cancelled();
    // A conflict that is not yet minimal is a result too.
    write(arguments, &Cancel::new(), false, &found, |out| match arguments.dot {
        true => drawing::write_conflict(out, &found, &words),
        false => text::write_conflict(out, &found),
    })?;
    if was_stopped { Err(Error::Cancelled.into()) } else { Ok(()) }
}

fn explain_atom(
    arguments: &Explain,
    atom: &str,
    steps: Steps,
    (mut last, model): (Program, Model),
    cancel: &Cancel,
) -> Result<(), Failure> {
    let name = last.ground_program_mut().symbols.parse(atom);
    let ground = last.ground_program();
    let shown = Vec::from_iter(model.shown.iter().map(|&term| ground.symbols.display(term).to_string()));
    let names = last.is_text().then(|| model.names(ground));
    let (mut program, probe) = steps.probe(last)?;
    if probe.is_none() {
        name_outputs(program.ground_program_mut());
    }
    let Some(values) = model.carried_over(names, &program, &Options::new().cancel(cancel))? else {
        return Err(Failure::input(
            "a fault in loopsat: the model is lost when the program is grounded again",
        ));
    };

    progress::enter("explaining");
    let index = Index::new(program.ground_program());
    let words = Words::new(&program, &index);
    let limits = Limits { atoms: arguments.max_atoms, instances: arguments.max_instances };
    let account = Account::new(name, (&words, probe, &values), limits, cancel)?;
    let finding = Finding { atom, holds: account.atoms[0].holds, model: &shown, account: &account };
    let report = Satisfiable { finding: Some(finding), ..Satisfiable::default() };
    write(arguments, cancel, true, &report, |out| match arguments.dot {
        true => drawing::write_account(out, &account, &shown),
        false => text::write_account(out, &account, &shown),
    })
}
