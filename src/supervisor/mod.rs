//! Runs a command on a thread of its own, and stops it on a signal, at the time limit, or when memory runs out.
//!
//! The command is asked first, through a flag. One that does not answer in time, because it waits for input or is in a
//! step that never looks at the flag, is left behind, and its last words are said for it. If it takes ever more memory
//! even then, the monitor ends the process.

mod memory;
mod monitor;
#[cfg(unix)]
mod signals;

/// Other systems have only Ctrl-C.
#[cfg(not(unix))]
mod signals {
    pub fn prepare_signals() {}

    pub fn on_interrupt(handler: impl FnMut() + Send + 'static) -> std::io::Result<()> {
        ctrlc::set_handler(handler).map_err(std::io::Error::other)
    }
}

use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use loopsat::Cancel;
use monitor::Monitor;
pub use signals::prepare_signals;

use crate::cli::Run;
use crate::failure::{OUT_OF_MEMORY, STOPPED};
use crate::stderr::say;
use crate::{destination, progress, status_line};

const GRACE: Duration = Duration::from_millis(300);

/// What Rust exits with after a panic.
const PANIC: i32 = 101;

/// Sizes are in MB.
#[derive(Clone, Copy)]
pub enum Cause {
    Signal,
    TimeLimit,
    MemoryLimit(u64),
    MachineIsFull(u64),
    /// The system has refused an allocation.
    Refused,
}

impl Cause {
    pub fn is_memory(self) -> bool {
        !matches!(self, Cause::Signal | Cause::TimeLimit)
    }

    fn words(self) -> String {
        match self {
            Cause::Signal => "interrupted".into(),
            Cause::TimeLimit => "the time limit is reached".into(),
            Cause::MemoryLimit(size) => format!("the memory limit of {size} MB is reached"),
            Cause::MachineIsFull(size) => format!("the memory of this machine is running out, at {size} MB,"),
            Cause::Refused => "the system gives no more memory".into(),
        }
    }
}

enum Event {
    /// The command has ended with this exit code.
    Exit(i32),
    Stop(Cause),
    /// There is no memory left to wait for the command in.
    Hurry,
}

#[derive(Clone, Default)]
pub struct Stop {
    pub cancel: Cancel,
    cause: Arc<OnceLock<Cause>>,
}

impl Stop {
    pub fn cause(&self) -> Option<Cause> {
        self.cause.get().copied()
    }
}

/// Ends the process, with no progress line and no unfinished file left. That frees a large program much faster than
/// dropping it would.
pub fn leave(code: i32) -> ! {
    status_line::end();
    destination::remove_unfinished();
    std::process::exit(code)
}

/// Returns the exit code of `command`, or of `last_words` if the command has to be left behind.
pub fn supervise(
    run: &Run,
    command: impl FnOnce(Stop) -> i32 + Send + 'static,
    last_words: impl FnOnce(Stop) -> i32,
) -> i32 {
    let (sender, events) = mpsc::channel();
    let (stop, interrupts) = (Stop::default(), sender.clone());
    let mut is_repeated = false;
    let listening = signals::on_interrupt(move || match std::mem::replace(&mut is_repeated, true) {
        false => _ = interrupts.send(Event::Stop(Cause::Signal)),
        true => {
            // `timeout` sends its signal twice. The command still needs a moment to end its child and remove its files.
            std::thread::sleep(GRACE);
            leave(STOPPED)
        }
    });
    let monitor = Monitor::new(run.memory_limit, run.has_children, sender.clone());
    let asked = stop.clone();
    let work = move || {
        let code = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| command(asked)));
        _ = sender.send(Event::Exit(code.unwrap_or(PANIC)));
    };
    let thread = std::thread::Builder::new;
    if let Err(error) =
        listening.and_then(|()| thread().spawn(|| monitor.run())).and_then(|_| thread().spawn(work))
    {
        say(format_args!("error: cannot start a thread: {error}"));
        return OUT_OF_MEMORY;
    }

    let cause = match events.recv_timeout(run.time_limit.filter(|of| !of.is_zero()).unwrap_or(Duration::MAX))
    {
        Ok(Event::Exit(code)) => return code,
        Ok(Event::Stop(cause)) => cause,
        Ok(Event::Hurry) => unreachable!("the monitor gives a cause first"),
        Err(_) => Cause::TimeLimit,
    };
    stop.cause.get_or_init(|| cause);
    // The report comes before the command can move on to another phase.
    let report = progress::last_report(&cause.words());
    stop.cancel.cancel();
    status_line::end();
    say(report);
    match wait_for_exit(&events).unwrap_or_else(|| last_words(stop)) {
        STOPPED if cause.is_memory() => OUT_OF_MEMORY,
        code => code,
    }
}

fn wait_for_exit(events: &Receiver<Event>) -> Option<i32> {
    let start = Instant::now();
    loop {
        match events.recv_timeout(GRACE.checked_sub(start.elapsed())?).ok()? {
            Event::Exit(code) => return Some(code),
            Event::Hurry => return None,
            Event::Stop(_) => {}
        }
    }
}
