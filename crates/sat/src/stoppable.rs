//! A writer that can be cancelled.

use std::io::{self, Write};

/// A writer that fails once `is_stopped` says so. The caller can then remove what it has written.
pub struct Stoppable<W, F> {
    /// The writer that receives the bytes.
    pub inner: W,
    /// This is called before each write.
    pub is_stopped: F,
}

impl<W: Write, F: Fn() -> bool> Write for Stoppable<W, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.is_stopped)() { Err(io::ErrorKind::TimedOut.into()) } else { self.inner.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
