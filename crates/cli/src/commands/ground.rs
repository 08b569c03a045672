//! `loopsat ground`

use std::fmt::{self, Display};
use std::path::Path;

use loopsat::control::AspifWriter;
use loopsat::{Cancel, Control, GroundStatistics, StatementStatistics};

use crate::arguments::Ground;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::format::counted;
use crate::host::Report;
use crate::host::scripts::Main;
use crate::stderr::say;

/// The steps are collected in memory, so that a step that fails leaves no output.
pub type StepWriter = AspifWriter<Vec<u8>>;

pub fn run(arguments: Ground) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| ground(&arguments, cancel))
}

fn ground(arguments: &Ground, cancel: &Cancel) -> Result<(), Failure> {
    let mut control = Control::batch(arguments.common.input_with_main(arguments.wanted.semantics(), cancel))?;
    if let Some(main) = Main::find() {
        if arguments.stats {
            arguments.common.warn("ignoring `--stats`, because a script's `main` does the grounding");
        }
        return main.run(control, &arguments.common.flags, Report::of_program(arguments)).map(drop);
    }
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

/// Writes what the host program has grounded: its steps if the control has a [`StepWriter`], and otherwise all as text.
pub fn write_directed(control: &mut Control, path: Option<&Path>, cancel: &Cancel) -> Result<(), Failure> {
    // Each step ends with the line `0`, which only a solve call has written so far.
    if control.observer_mut::<StepWriter>().is_some_and(|writer| !writer.get_mut().ends_with(b"\n0\n")) {
        control.end_step()?;
    }
    if let Some(writer) = control.observer_mut::<StepWriter>() {
        return write_result(path, cancel, |out| out.write_all(writer.get_mut()));
    }
    let program = control.snapshot()?;
    program.check_text()?;
    write_result(path, cancel, |out| program.write_text(out))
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
