//! `loopsat ground`

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat_program::{aspif, text};
use loopsat_syntax::{Diagnostic, Sources};

use crate::cli::Ground;
use crate::destination::Destination;
use crate::failure::{Failure, STOPPED};
use crate::load::load;
use crate::supervisor::{Stop, supervise};

pub fn run(arguments: Ground) -> i32 {
    let time_limit = arguments.common.time_limit;
    let command = move |stop: Stop| {
        let mut sources = Sources::default();
        ground(&arguments, &mut sources, &stop.flag).map_or_else(|failure| failure.report(&sources), |()| 0)
    };
    supervise(time_limit, command, |_| STOPPED)
}

fn ground(arguments: &Ground, sources: &mut Sources, stop: &AtomicBool) -> Result<(), Failure> {
    let program = load(&arguments.common, sources, stop)?;
    if let Some(symbol) = text::unspellable(&program).filter(|_| arguments.text) {
        let name = program.symbols.display(symbol);
        return Err(Diagnostic::error(format!(
            "the output `{name}` is no term, so program text cannot show it"
        ))
        .into());
    }
    let mut out = Stoppable { inner: Destination::open(arguments.common.output.as_deref())?, stop };
    let written =
        if arguments.text { text::write(&program, &mut out) } else { aspif::write(&program, &mut out) };
    if written.is_err() && stop.load(Ordering::Relaxed) {
        return Err(Failure::Stopped);
    }
    written?;
    Ok(out.inner.close(true)?)
}

/// Fails once the flag is raised, so that a stopped run removes its temporary file.
struct Stoppable<'a> {
    inner: Destination,
    stop: &'a AtomicBool,
}

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stop.load(Ordering::Relaxed) {
            Err(io::ErrorKind::TimedOut.into())
        } else {
            self.inner.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
