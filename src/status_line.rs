//! The last line of a terminal, which is drawn again and again, and wiped before anything else is written there.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

const WIPE: &str = "\r\x1b[K";

struct Line {
    is_drawn: bool,
    /// Whether other output has begun a line and not ended it.
    is_taken: bool,
    is_over: bool,
}

static LINE: Mutex<Line> = Mutex::new(Line { is_drawn: false, is_taken: false, is_over: false });

fn wiped(mut line: MutexGuard<'static, Line>) -> MutexGuard<'static, Line> {
    if std::mem::take(&mut line.is_drawn) {
        _ = io::stderr().write_all(WIPE.as_bytes());
    }
    line
}

/// `None` while another thread writes, which may take for ever on a terminal that is paused.
fn free_line() -> Option<MutexGuard<'static, Line>> {
    match LINE.try_lock() {
        Ok(line) => Some(line),
        Err(TryLockError::Poisoned(line)) => Some(line.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

/// A job in the background leaves the terminal to the shell.
fn is_wanted() -> bool {
    #[cfg(unix)]
    if nix::unistd::tcgetpgrp(io::stderr()).is_ok_and(|group| group != nix::unistd::getpgrp()) {
        return false;
    }
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Shows `text`, which has no control characters, or nothing.
pub fn draw(text: impl FnOnce() -> Option<String>) {
    let text = is_wanted().then(text).flatten();
    let Some(mut line) = free_line().filter(|line| !line.is_taken && !line.is_over) else { return };
    let Some(text) = text else { return drop(wiped(line)) };
    // With wrapping off, the terminal cuts the text at its edge. The cursor returns, so that what another program of a
    // pipeline prints covers the line.
    line.is_drawn = io::stderr().write_all(format!("{WIPE}\x1b[?7l{text}\x1b[?7h\r").as_bytes()).is_ok();
}

/// Wipes the line for good.
pub fn end() {
    // A line that is being drawn takes no longer than this.
    for _ in 0..20 {
        match free_line() {
            Some(line) => return wiped(line).is_over = true,
            None => std::thread::sleep(std::time::Duration::from_micros(100)),
        }
    }
}

/// A stream that may share its terminal with the line.
pub struct Beside<W>(pub W);

impl<W: Write> Write for Beside<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut line = wiped(LINE.lock().unwrap_or_else(PoisonError::into_inner));
        self.0.write_all(bytes).and_then(|()| self.0.flush())?;
        line.is_taken = bytes.last().map_or(line.is_taken, |&last| last != b'\n');
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
