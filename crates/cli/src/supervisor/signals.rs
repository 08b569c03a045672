//! The signals that stop a run, and those that must not end it.
//!
//! Signals are caught and never blocked. A child starts with the default action for a signal that its parent catches,
//! but inherits a blocked one, so an external solver starts as it would from the shell.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{
    SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ,
};
use signal_hook::iterator::Signals;

/// What terminals and batch systems send to end a job.
const INTERRUPTS: [i32; 8] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];

/// Returns a test of whether this process ignores a signal. It reads Linux's `/proc`, because `sigaction` would need
/// unsafe code. On other systems no signal counts as ignored.
fn ignored() -> impl Fn(i32) -> bool {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    let mask = String::from_utf8_lossy(&status)
        .lines()
        .find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    move |signal| mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

/// Catches two signals without acting on them. Then a file that passes `ulimit -f` is an error like a full disk, and
/// the system keeps the exit status of an external solver, which it discards while `SIGCHLD` is ignored.
pub fn prepare_signals() {
    let is_ignored = ignored();
    for (signal, is_needed) in [(SIGXFSZ, !is_ignored(SIGXFSZ)), (SIGCHLD, is_ignored(SIGCHLD))] {
        if is_needed {
            // This fails only for a signal that cannot be caught.
            _ = signal_hook::flag::register(signal, Arc::new(AtomicBool::new(false)));
        }
    }
}

/// Starts a thread that calls `handler` for each interrupt. An ignored signal, such as `SIGHUP` under `nohup`, stays
/// ignored.
pub fn on_interrupt(mut handler: impl FnMut() + Send + 'static) -> io::Result<()> {
    let is_ignored = ignored();
    let mut signals = Signals::new(INTERRUPTS.into_iter().filter(|&signal| !is_ignored(signal)))?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| handler())).map(drop)
}
