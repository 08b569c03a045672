//! `loopsat ground`

use std::cmp::Reverse;
use std::fmt::{self, Display};

use loopsat::{Cancel, Program};
use loopsat_program::{aspif, text};

use crate::cli::Ground;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::stderr::say;
use crate::words::counted;
use loopsat::Citation;

pub fn run(arguments: Ground) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| ground(&arguments, cancel))
}

fn ground(arguments: &Ground, cancel: &Cancel) -> Result<(), Failure> {
    let program = arguments.common.input(arguments.wanted.semantics(), cancel).ground()?;
    if arguments.stats {
        say(statistics(&program));
    }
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

/// The statements by what they have produced, and the size of the result.
fn statistics(program: &Program) -> impl Display {
    let mut counts = program.counts().to_vec();
    counts.sort_by_key(|count| Reverse((count.size(), count.steps)));
    fmt::from_fn(move |f| {
        if !counts.is_empty() {
            writeln!(f, "{:>12} {:>12} {:>12}  Rule", "Instances", "Elements", "Steps")?;
        }
        for count in &counts {
            let rule = Citation::new(count.span, program.sources());
            writeln!(f, "{:>12} {:>12} {:>12}  {rule}", count.instances, count.elements, count.steps)?;
        }
        let ground = program.ground_program();
        let (facts, rules) = (counted(ground.facts.len(), "fact"), counted(ground.rules().len(), "rule"));
        write!(
            f,
            "The ground program has {facts}, and {rules} over {}.",
            counted(ground.atoms().len(), "atom")
        )
    })
}
