//! `loopsat check`

use loopsat::check::Options;
use loopsat::{Cancel, Semantics};

use crate::arguments::Check;
use crate::destination::write_result;
use crate::failure::{Failure, NOT_STABLE};
use crate::format::write_json;

pub fn run(arguments: Check) -> i32 {
    super::run_with_exit_code(arguments.common.run.clone(), move |cancel| check(&arguments, cancel))
}

fn check(arguments: &Check, cancel: &Cancel) -> Result<i32, Failure> {
    let candidates = arguments.given.candidates().expect("clap requires `--model` or `--model-file`");
    let options = Options::new().infer_hidden(arguments.infer_hidden);
    let report = loopsat::check(arguments.common.input(Semantics::Supported, cancel), &candidates, &options)?;
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| {
        if arguments.json { write_json(out, &report) } else { write!(out, "{report}") }
    })?;
    Ok(if report.is_stable() { 0 } else { NOT_STABLE })
}
