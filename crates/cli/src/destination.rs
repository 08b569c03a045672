//! Where results go: standard output, or a file that is replaced only once the result is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use loopsat::{Cancel, Error, Phase};
use tempfile::TempPath;

use crate::failure::Failure;
use crate::progress::WATCH;
use crate::status_line::SharedTerminal;

/// The paths of all temporary files that this process has created.
fn temporaries() -> MutexGuard<'static, Vec<PathBuf>> {
    static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of a command that the supervisor has abandoned.
pub fn remove_unfinished() {
    temporaries().drain(..).for_each(|path| _ = fs::remove_file(path));
}

/// Calls `write` to write a complete result. Writing fails once the run is cancelled, which removes the temporary file.
pub fn write_result(
    path: Option<&Path>,
    cancel: &Cancel,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    WATCH.enter(Phase::Writing);
    let mut out = Cancellable { inner: Destination::open(path)?, cancel };
    match write(&mut out) {
        Err(_) if cancel.is_cancelled() => Err(Error::Cancelled.into()),
        written => Ok(written.and_then(|()| out.inner.close(true))?),
    }
}

/// A destination on which every write fails once the run is cancelled.
struct Cancellable<'a> {
    inner: Destination,
    cancel: &'a Cancel,
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.cancel.is_cancelled() { Err(io::ErrorKind::TimedOut.into()) } else { self.inner.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// Duplicates the descriptor, because Rust's own handle reports success even if it is not open for writing.
#[cfg(unix)]
fn standard_output() -> io::Result<File> {
    std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(File::from)
}

#[cfg(not(unix))]
fn standard_output() -> io::Result<io::Stdout> {
    Ok(io::stdout())
}

pub struct Destination {
    writer: BufWriter<Box<dyn Write + Send>>,
    replacement: Option<Replacement>,
}

/// A temporary file that replaces `target` when it is complete.
struct Replacement {
    file: File,
    /// The path of `file`. Dropping it removes the file.
    temporary: TempPath,
    target: PathBuf,
}

impl Destination {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            let out = standard_output()?;
            return Ok(if out.is_terminal() {
                Self::new(SharedTerminal(out), None)
            } else {
                Self::new(out, None)
            });
        };
        Self::open_file(path)
            .map_err(|error| io::Error::new(error.kind(), format!("`{}`: {error}", path.display())))
    }

    fn new(writer: impl Write + Send + 'static, replacement: Option<Replacement>) -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, Box::new(writer)), replacement }
    }

    fn open_file(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A device or a pipe is written directly, because a rename would replace it with a file.
            return Ok(Self::new(File::create(path)?, None));
        }
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(Path::new("."));
        let (file, temporary) =
            tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?.into_parts();
        old.into_iter().try_for_each(|old| file.set_permissions(old.permissions()))?;
        temporaries().push(temporary.to_path_buf());
        Ok(Self::new(file.try_clone()?, Some(Replacement { file, temporary, target })))
    }

    /// Flushes the output. A file replaces the old one only if `is_good`.
    pub fn close(&mut self, is_good: bool) -> io::Result<()> {
        let replacement = self.replacement.take();
        self.writer.flush()?;
        let Some(Replacement { file, temporary, target }) = replacement.filter(|_| is_good) else {
            return Ok(());
        };
        // A network file system or a quota may report a full disk only now. Some file systems cannot sync.
        match file.sync_data() {
            Err(error)
                if !matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) =>
            {
                Err(error)
            }
            _ => Ok(temporary.persist(target)?),
        }
    }
}

impl Write for Destination {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
