//! Runs a command, and stops it on a signal, at the time limit, or when memory runs out.
//!
//! The command runs on a thread of its own while the main thread waits for it. To stop the command, the main thread
//! raises the cancellation flag, which every long loop in the library reads. A command can fail to react, for example
//! because it is waiting for input. If it has not ended 0.3 s later, the main thread abandons it, writes the end of its
//! output (such as the summary) in its place, and exits.
//!
//! Under an interpreter the two threads change places, because scripts expect to run on the main thread.
//!
//! Three more parts support this:
//!
//! - [`signals`] catches signals and never blocks them, so an external solver starts with the signal mask that loopsat
//!   itself was given.
//! - [`monitor`] is a thread that draws the progress line from the counters of the run; the grounder publishes its own
//!   every 1,024 steps. It also asks the system for the resident size, more often as the limit comes near. Counting
//!   allocations instead would miss CaDiCaL and an external solver. If a command that was told to stop keeps growing, the
//!   monitor ends the process.
//! - Rust aborts when an allocation fails. The allocator of `loopsat_alloc` therefore suspends the thread whose
//!   allocation the system has refused, which gives the monitor time to have the run reported and ended properly.
//!
//! The supervisor does not watch the portfolio workers of `-t N`. The library reports a worker that fails with a
//! warning, and the search goes on without it.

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

use crate::arguments::Run;
use crate::failure::{OUT_OF_MEMORY, STOPPED};
use crate::host::scripts;
use crate::stderr::say;
use crate::{destination, progress, status_line};

/// How long a cancelled command has to end by itself.
const GRACE_PERIOD: Duration = Duration::from_millis(300);

/// Rust's exit code after a panic.
const PANIC: i32 = 101;

/// Why a run is stopped. Sizes are in MB.
#[derive(Clone, Copy)]
pub enum Cause {
    /// A signal such as Ctrl-C has come.
    Signal,
    /// `--time-limit` is reached.
    TimeLimit,
    /// This `--memory-limit` is reached.
    MemoryLimit(u64),
    /// The machine has hardly more memory than this.
    MachineIsFull(u64),
    /// The system has refused an allocation.
    Refused,
}

impl Cause {
    pub(crate) fn is_memory(self) -> bool {
        !matches!(self, Cause::Signal | Cause::TimeLimit)
    }

    fn description(self) -> String {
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
    /// Memory is so short that the supervisor must not wait for the command to end.
    Abandon,
}

/// The command's view of the supervisor: the cancellation flag, and the reason once it is raised.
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

/// Clears the progress line and removes unfinished files.
pub fn clean_up() {
    status_line::end();
    destination::remove_unfinished();
}

/// Cleans up and ends the process. Exiting frees a large program much faster than dropping it would.
pub fn exit(code: i32) -> ! {
    clean_up();
    std::process::exit(code)
}

/// Runs `command` and returns its exit code. If the command has to be abandoned, `finish_output` ends its output and
/// gives the exit code, with which the process then ends.
pub fn supervise(
    run: &Run,
    command: impl FnOnce(Stop) -> i32 + Send + 'static,
    finish_output: impl FnOnce(Stop) -> i32 + Send + 'static,
) -> i32 {
    let (sender, events) = mpsc::channel();
    let (stop, interrupts) = (Stop::default(), sender.clone());
    let mut is_repeated = false;
    let listening = signals::on_interrupt(move || match std::mem::replace(&mut is_repeated, true) {
        false => _ = interrupts.send(Event::Stop(Cause::Signal)),
        true => {
            // `timeout` sends its signal twice. The command still needs a moment to end its child and remove its files.
            std::thread::sleep(GRACE_PERIOD);
            exit(STOPPED)
        }
    });
    let monitor = Monitor::new(run.memory_limit, run.has_children, sender.clone());
    let command_stop = stop.clone();
    let work = move || {
        let code = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| command(command_stop)));
        _ = sender.send(Event::Exit(code.unwrap_or(PANIC)));
    };
    let time_limit = run.time_limit.filter(|of| !of.is_zero()).unwrap_or(Duration::MAX);
    let oversee = move || oversee(&events, time_limit, stop, finish_output);
    let thread = std::thread::Builder::new;
    let code = listening.and_then(|()| thread().spawn(|| monitor.run())).and_then(|_| {
        if !scripts::is_hosted() {
            return thread().spawn(work).map(|_| oversee());
        }
        let overseer = thread().spawn(oversee)?;
        work();
        Ok(overseer.join().unwrap_or(PANIC))
    });
    code.unwrap_or_else(|error| {
        say(format_args!("error: cannot start a thread: {error}"));
        OUT_OF_MEMORY
    })
}

/// Waits until the command has ended, and stops it if there is a cause.
fn oversee(
    events: &Receiver<Event>,
    time_limit: Duration,
    stop: Stop,
    finish_output: impl FnOnce(Stop) -> i32,
) -> i32 {
    let cause = match events.recv_timeout(time_limit) {
        Ok(Event::Exit(code)) => return code,
        Ok(Event::Stop(cause)) => cause,
        Ok(Event::Abandon) => unreachable!("the monitor gives a cause first"),
        Err(_) => Cause::TimeLimit,
    };
    stop.cause.get_or_init(|| cause);
    // The report is made before cancelling, so that it names the phase that was interrupted.
    let report = progress::stop_message(&cause.description());
    stop.cancel.cancel();
    status_line::end();
    say(report);
    scripts::interrupt();
    let with_cause = |code| if code == STOPPED && cause.is_memory() { OUT_OF_MEMORY } else { code };
    wait_for_exit(events).map_or_else(|| exit(with_cause(finish_output(stop))), with_cause)
}

/// Returns the exit code, or `None` if the command must be abandoned.
fn wait_for_exit(events: &Receiver<Event>) -> Option<i32> {
    let start = Instant::now();
    loop {
        match events.recv_timeout(GRACE_PERIOD.checked_sub(start.elapsed())?).ok()? {
            Event::Exit(code) => return Some(code),
            Event::Abandon => return None,
            Event::Stop(_) => {}
        }
    }
}
