//! `loopsat ground`

use std::fmt::{self, Display};

use loopsat::control::AspifWriter;
use loopsat::{Cancel, Control, GroundStatistics, StatementStatistics};

use crate::arguments::Ground;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::format::counted;
use crate::stderr::say;

/// The steps are collected in memory, so that a step that fails leaves no output.
type StepWriter = AspifWriter<Vec<u8>>;

pub fn run(arguments: Ground) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| ground(&arguments, cancel))
}

fn ground(arguments: &Ground, cancel: &Cancel) -> Result<(), Failure> {
    let mut control = Control::batch(arguments.common.input(arguments.wanted.semantics(), cancel))?;
    if arguments.steps {
        control.add_observer(StepWriter::new(Vec::new()))?;
    }
    while control.next_unsolved_step()? {}
    if arguments.steps {
        control.end_step()?;
    }
    let steps = control.observer_mut::<StepWriter>().map(|writer| std::mem::take(writer.get_mut()));
    let program = control.into_program()?;
    if arguments.stats {
        say(table(&program.statistics()));
    }
    if arguments.text {
        program.check_text()?;
    }
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| match steps {
        Some(steps) => out.write_all(&steps),
        None if arguments.text => program.write_text(out),
        None => program.write_aspif(out),
    })
}

/// The statements by what they have produced, and the size of the result.
fn table(statistics: &GroundStatistics) -> impl Display {
    fmt::from_fn(move |f| {
        let GroundStatistics { facts, atoms, rules, statements, .. } = statistics;
        if !statements.is_empty() {
            writeln!(f, "{:>12} {:>12} {:>12}  Rule", "Instances", "Elements", "Steps")?;
        }
        for StatementStatistics { statement, instances, elements, steps, .. } in statements {
            writeln!(f, "{instances:>12} {elements:>12} {steps:>12}  {statement}")?;
        }
        let (facts, rules, atoms) = (counted(facts, "fact"), counted(rules, "rule"), counted(atoms, "atom"));
        write!(f, "The ground program has {facts}, and {rules} over {atoms}.")
    })
}
