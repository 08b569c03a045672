//! `loopsat analyze`

use loopsat::analyze::{Analysis, Options};
use loopsat::{Cancel, Semantics};
use serde::Serialize;

use crate::arguments::Analyze;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::format::write_json;

/// The output of `--json --dot`.
#[derive(Serialize)]
struct WithGraph<'a> {
    #[serde(flatten)]
    analysis: &'a Analysis,
    dot: String,
}

pub fn run(arguments: Analyze) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| analyze(&arguments, cancel))
}

fn analyze(arguments: &Analyze, cancel: &Cancel) -> Result<(), Failure> {
    let options = Options::new().completion(arguments.completion).loops(arguments.loops);
    let options = options.max_loops(arguments.max_loops as usize);
    let analysis = loopsat::analyze(arguments.common.input(Semantics::Supported, cancel), &options)?;
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| {
        match (arguments.json, arguments.dot) {
            (true, true) => {
                write_json(out, &WithGraph { analysis: &analysis, dot: analysis.dot().to_string() })
            }
            (true, false) => write_json(out, &analysis),
            (false, true) => write!(out, "{}", analysis.dot_with_comments()),
            (false, false) => write!(out, "{analysis}"),
        }
    })
}
