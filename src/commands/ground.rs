//! `loopsat ground`

use std::io::{self, Write};

use loopsat::{Cancel, Error};
use loopsat_program::{aspif, text};

use crate::cli::Ground;
use crate::destination::Destination;
use crate::failure::{Failure, STOPPED};
use crate::supervisor::{Stop, supervise};

pub fn run(arguments: Ground) -> i32 {
    let time_limit = arguments.common.time_limit;
    let command = move |stop: Stop| ground(&arguments, &stop.cancel).map_or_else(Failure::report, |()| 0);
    supervise(time_limit, command, |_| STOPPED)
}

fn ground(arguments: &Ground, cancel: &Cancel) -> Result<(), Failure> {
    let program = arguments.common.input(cancel).ground()?;
    let program = program.ground_program();
    if let Some(symbol) = text::unspellable(program).filter(|_| arguments.text) {
        let name = program.symbols.display(symbol);
        return Err(Failure::input(format_args!(
            "the output `{name}` is no term, so program text cannot show it"
        )));
    }
    let mut out = Stoppable { inner: Destination::open(arguments.common.destination.as_deref())?, cancel };
    let written =
        if arguments.text { text::write(program, &mut out) } else { aspif::write(program, &mut out) };
    if written.is_err() && cancel.is_cancelled() {
        return Err(Error::Cancelled.into());
    }
    written?;
    Ok(out.inner.close(true)?)
}

/// Fails once the flag is raised, so that a stopped run removes its temporary file.
struct Stoppable<'a> {
    inner: Destination,
    cancel: &'a Cancel,
}

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.cancel.is_cancelled() { Err(io::ErrorKind::TimedOut.into()) } else { self.inner.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
