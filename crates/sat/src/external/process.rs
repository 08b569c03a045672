//! A child process that leaves nothing running behind it.
//!
//! A solver is often started by a script. So on Unix the child leads a process group, and the whole group is ended.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

/// The time between `SIGTERM` and `SIGKILL`. A launcher such as `mpirun` needs it to stop the processes on other
/// machines.
const GRACE_PERIOD: Duration = Duration::from_millis(100);

const MAX_POLL_INTERVAL: Duration = Duration::from_millis(10);

pub struct Process(Child);

impl Process {
    pub fn start(mut command: Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.spawn().map(Self)
    }

    /// Waits for the process to exit, or returns `None` once `gives_up` says so.
    pub fn wait(&mut self, gives_up: impl Fn() -> bool) -> io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        loop {
            let status = self.0.try_wait()?;
            if status.is_some() || gives_up() {
                return Ok(status);
            }
            // Most calls of an enumeration take a millisecond, so the polling interval starts short and grows.
            std::thread::sleep((start.elapsed() / 8).min(MAX_POLL_INTERVAL));
        }
    }
}

/// Terminates the process and its group. Errors are ignored, because they mean that nothing is left to terminate.
impl Drop for Process {
    fn drop(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};

            let (group, start) = (Pid::from_child(&self.0), Instant::now());
            if kill_process_group(group, Signal::TERM).is_ok() {
                _ = self.wait(|| start.elapsed() > GRACE_PERIOD);
                _ = kill_process_group(group, Signal::KILL);
            }
        }
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
