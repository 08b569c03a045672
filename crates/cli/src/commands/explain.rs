//! `loopsat explain`

use loopsat::explain::Options;
use loopsat::{Cancel, Error, Semantics};

use crate::arguments::Explain;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::format::write_json;

pub fn run(arguments: Explain) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| explain(&arguments, cancel))
}

fn explain(arguments: &Explain, cancel: &Cancel) -> Result<(), Failure> {
    let mut options = Options::new().max_instances(arguments.max_instances).max_atoms(arguments.max_atoms);
    if let Some(atom) = &arguments.atom {
        options = options.atom(atom);
    }
    if let Some(model) = arguments.given.candidates() {
        options = options.model(model);
    }
    let explanation = loopsat::explain(arguments.common.input(Semantics::Stable, cancel), &options)?;

    // A stopped run still prints its conflict, which may not be minimal. So cancellation must not stop that output.
    let (was_stopped, never) = (cancel.is_cancelled(), Cancel::new());
    let stop_output = if explanation.is_satisfiable() { cancel } else { &never };
    write_result(arguments.common.run.destination.as_deref(), stop_output, |out| {
        match (arguments.json, arguments.dot) {
            (true, _) => write_json(out, &explanation),
            (false, true) => write!(out, "{}", explanation.dot()),
            (false, false) => write!(out, "{explanation}"),
        }
    })?;
    if was_stopped { Err(Error::Cancelled.into()) } else { Ok(()) }
}
