//! The progress line at the bottom of a terminal. It is redrawn regularly, and cleared before any other output.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

const CLEAR: &str = "\r\x1b[K";

struct Line {
    is_drawn: bool,
    /// Whether other output has begun a line and not ended it.
    is_mid_line: bool,
    is_disabled: bool,
}

static LINE: Mutex<Line> = Mutex::new(Line { is_drawn: false, is_mid_line: false, is_disabled: false });

fn cleared(mut line: MutexGuard<'static, Line>) -> MutexGuard<'static, Line> {
    if std::mem::take(&mut line.is_drawn) {
        _ = io::stderr().write_all(CLEAR.as_bytes());
    }
    line
}

/// Returns `None` while another thread writes. Waiting for it could block for ever if the terminal is paused.
fn try_lock_line() -> Option<MutexGuard<'static, Line>> {
    match LINE.try_lock() {
        Ok(line) => Some(line),
        Err(TryLockError::Poisoned(line)) => Some(line.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

/// The line is drawn only on a terminal, and not by a job in the background.
fn is_wanted() -> bool {
    #[cfg(unix)]
    if nix::unistd::tcgetpgrp(io::stderr()).is_ok_and(|group| group != nix::unistd::getpgrp()) {
        return false;
    }
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Shows the line that `text` returns, or clears it for `None`. The line must have no control characters.
pub fn draw(text: impl FnOnce() -> Option<String>) {
    let text = is_wanted().then(text).flatten();
    let Some(mut line) = try_lock_line().filter(|line| !line.is_mid_line && !line.is_disabled) else {
        return;
    };
    let Some(text) = text else { return drop(cleared(line)) };
    // With wrapping off, the terminal cuts the text at its edge. The cursor goes back to the start, so that output
    // from another program in the pipeline overwrites the line.
    line.is_drawn = io::stderr().write_all(format!("{CLEAR}\x1b[?7l{text}\x1b[?7h\r").as_bytes()).is_ok();
}

/// Clears the line, and keeps it from being drawn again.
pub fn end() {
    // Wait up to 2 ms, which is long enough for a line that is just being drawn.
    for _ in 0..20 {
        match try_lock_line() {
            Some(line) => return cleared(line).is_disabled = true,
            None => std::thread::sleep(std::time::Duration::from_micros(100)),
        }
    }
}

/// A stream that may share its terminal with the progress line, which it clears before each write.
pub struct SharedTerminal<W>(pub W);

impl<W: Write> Write for SharedTerminal<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut line = cleared(LINE.lock().unwrap_or_else(PoisonError::into_inner));
        self.0.write_all(bytes).and_then(|()| self.0.flush())?;
        line.is_mid_line = bytes.last().map_or(line.is_mid_line, |&last| last != b'\n');
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
