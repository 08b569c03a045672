//! `loopsat query`

use std::io;
use std::mem::ManuallyDrop;

use loopsat::query::Writer;
use loopsat::{Cancel, Error, Semantics};

use super::Shared;
use crate::arguments::Query;
use crate::destination::Destination;
use crate::failure::Failure;
use crate::supervisor::supervise;

/// The writer of the answers, until the command or the supervisor takes it to end the output.
type Output = Shared<Option<Writer<Destination>>>;

pub fn run(arguments: Query) -> i32 {
    let (output, supervisor_output) = match Destination::open(arguments.common.run.destination.as_deref()) {
        Ok(out) => Shared::pair(Some(if arguments.json { Writer::json(out) } else { Writer::text(out) })),
        Err(error) => return Failure::Output(error).report(),
    };
    supervise(
        &arguments.common.run.clone(),
        move |stop| finish(&output, query(&arguments, &stop.cancel, &output)),
        move |_| finish(&supervisor_output, Err(Error::Cancelled.into())),
    )
}

/// Writes the answers that are wanted, and returns whether it is known that there are no more.
fn query(arguments: &Query, cancel: &Cancel, output: &Output) -> Result<bool, Failure> {
    let input = arguments.common.input(Semantics::Stable, cancel);
    // The process is about to end, which frees the search faster than dropping it would.
    let mut answers = ManuallyDrop::new(loopsat::query(input, &arguments.options())?);
    let wanted = arguments.answers.or(answers.requested()).unwrap_or(1);
    while let Some(event) = answers.next_event()? {
        let mut writer = output.lock();
        let Some(writer) = writer.as_mut() else { return Err(Error::Cancelled.into()) };
        writer.write(&event)?;
        if wanted > 0 && writer.count() == wanted {
            break;
        }
    }
    Ok(answers.is_complete())
}

/// Ends the output, unless that was done before, and returns the exit code.
fn finish(output: &Output, result: Result<bool, Failure>) -> i32 {
    let (is_complete, was_stopped) =
        (matches!(result, Ok(true)), matches!(result, Err(Failure::Library(Error::Cancelled))));
    let has_result = result.is_ok();
    let code = result.map_or_else(Failure::report, |_| 0);
    // The lock is held until the output is closed, so that the supervisor cannot end the process before that.
    let mut writer = output.lock();
    let written: io::Result<()> = match writer.take() {
        // A run that fails before its first answer writes no verdict.
        Some(writer) if has_result || was_stopped || writer.count() > 0 => {
            writer.finish(is_complete).and_then(|mut out| out.close(has_result))
        }
        _ => Ok(()),
    };
    match written {
        Err(error) if has_result => Failure::Output(error).report(),
        _ => code,
    }
}
