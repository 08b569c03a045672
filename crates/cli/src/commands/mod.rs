//! One file for each command, and the ways in which a command is run.

pub mod analyze;
pub mod check;
pub mod compare;
pub mod decode;
pub mod dimacs;
pub mod explain;
pub mod ground;
pub mod manual;
pub mod query;
pub mod solve;
pub mod tableau;
pub mod three_valued;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use loopsat::{Cancel, Error};

use crate::answers::{Ending, Printer, SOLVER};
use crate::arguments::{Output, Run};
use crate::failure::{Failure, STOPPED};
use crate::supervisor::{Stop, supervise};

/// Runs a command that exits with 0 when it has written its result.
fn run_writer(run: Run, command: impl FnOnce(&Cancel) -> Result<(), Failure> + Send + 'static) -> i32 {
    run_with_exit_code(run, move |cancel| command(cancel).map(|()| 0))
}

/// Runs a command that returns its own exit code.
fn run_with_exit_code(
    run: Run,
    command: impl FnOnce(&Cancel) -> Result<i32, Failure> + Send + 'static,
) -> i32 {
    supervise(&run, move |stop| command(&stop.cancel).unwrap_or_else(Failure::report), |_| STOPPED)
}

/// A printer that the command shares with the supervisor, which ends the output if it has to abandon the command.
pub struct Shared<P = Printer>(Arc<Mutex<P>>);

impl<P> Shared<P> {
    pub fn new(printer: P) -> Self {
        Self(Arc::new(Mutex::new(printer)))
    }

    fn share(&self) -> Self {
        Self(self.0.clone())
    }

    /// One handle for the command, and one for the supervisor.
    fn pair(printer: P) -> (Self, Self) {
        let shared = Self::new(printer);
        (shared.share(), shared)
    }

    pub fn lock(&self) -> MutexGuard<'_, P> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Shared {
    pub fn finish(&self, ending: Ending) -> i32 {
        self.lock().finish(ending).unwrap_or_else(|error| Failure::Output(error).report())
    }
}

/// Runs a command that prints answers, with clingo's summary and exit codes.
fn run_printer(
    run: &Run,
    output: &Output,
    inputs: &[String],
    command: impl FnOnce(&Cancel, &Shared) -> Result<Ending, Failure> + Send + 'static,
) -> i32 {
    let (shared, printer) = match Printer::new(output, run.destination.as_deref(), SOLVER.into(), inputs) {
        Ok(printer) => Shared::pair(printer),
        Err(error) => return Failure::Output(error).report(),
    };
    let command = move |cancel: &Cancel, printer: &Shared| {
        printer.lock().begin()?;
        command(cancel, printer)
    };
    let command = move |stop: Stop| match command(&stop.cancel, &shared) {
        Ok(ending) => shared.finish(ending),
        Err(Failure::Library(Error::Cancelled)) => shared.finish(Ending::Stopped(stop.cause())),
        Err(failure) => {
            let code = failure.report();
            // If the summary cannot be written either, the first failure is the one to report.
            _ = shared.lock().finish(Ending::Failed);
            code
        }
    };
    supervise(run, command, move |stop| printer.finish(Ending::Stopped(stop.cause())))
}
