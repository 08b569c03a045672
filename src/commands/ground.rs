//! `loopsat ground`

use loopsat::Cancel;
use loopsat_program::{aspif, text};

use crate::cli::Ground;
use crate::destination::write_result;
use crate::failure::Failure;

pub fn run(arguments: Ground) -> i32 {
    super::run_writer(arguments.common.run.time_limit, move |cancel| ground(&arguments, cancel))
}

fn ground(arguments: &Ground, cancel: &Cancel) -> Result<(), Failure> {
    let program = arguments.common.input(arguments.wanted.semantics(), cancel).ground()?;
    let program = program.ground_program();
    if let Some(symbol) = text::unspellable(program).filter(|_| arguments.text) {
        let name = program.symbols.display(symbol);
        return Err(Failure::input(format_args!(
            "the output `{name}` is no term, so program text cannot show it"
        )));
    }
    write_result(arguments.common.run.destination.as_deref(), cancel, |mut out| {
        if arguments.text { text::write(program, &mut out) } else { aspif::write(program, &mut out) }
    })
}
