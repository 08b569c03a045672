//! `loopsat dimacs`

use crate::arguments::Dimacs;
use crate::destination::write_result;

pub fn run(arguments: Dimacs) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| {
        let input = arguments.common.input(arguments.wanted.semantics(), cancel);
        let cnf = loopsat::dimacs(input, &arguments.options())?;
        write_result(arguments.common.run.destination.as_deref(), cancel, |mut out| cnf.write(&mut out))
    })
}
