//! `loopsat wfs` and `loopsat fitting`

use loopsat::three_valued::{Operator, Options};
use loopsat::{Cancel, Semantics};

use crate::arguments::ThreeValued;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::format::write_json;

pub fn run(arguments: ThreeValued, operator: Operator) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| evaluate(&arguments, operator, cancel))
}

fn evaluate(arguments: &ThreeValued, operator: Operator, cancel: &Cancel) -> Result<(), Failure> {
    let options = Options::new().steps(arguments.steps).all_atoms(arguments.all_atoms);
    let model =
        loopsat::three_valued(arguments.common.input(Semantics::Supported, cancel), operator, &options)?;
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| {
        if arguments.json { write_json(out, &model) } else { write!(out, "{model}") }
    })
}
