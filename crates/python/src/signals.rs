//! Lets Ctrl-C stop work that runs without the GIL.
//!
//! Python only notes a signal, and runs its handler when the main thread next executes bytecode. So while the main thread
//! is in the library, a handler of our own raises the work's [`Cancel`] and then tells Python of the signal. It is
//! installed only in place of Python's default handler, or of one that asks for it with the attribute `cancels_work`.
//! Any other handler might not raise, and cancelled work cannot be resumed, so such a handler runs at the next callback,
//! as it does with clingo.

use std::cell::OnceCell;

use loopsat::Cancel;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

pub use self::handler::interrupt_main_thread;
use crate::error::without_panic;

/// Runs `work` without the GIL. Ctrl-C raises `cancel`, and then `KeyboardInterrupt` in place of the result.
pub fn cancellable<T: Send>(py: Python<'_>, cancel: &Cancel, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let result = if expects_keyboard_interrupt(py)? {
        handler::cancelling(cancel, || {
            // A signal that came before our handler was installed would otherwise wait for the end of the work.
            py.check_signals().and_then(|()| py.detach(|| without_panic(work)))
        })
    } else {
        py.detach(|| without_panic(work))
    };
    py.check_signals().and(result)
}

/// Whether Ctrl-C would raise `KeyboardInterrupt` in this thread, or stop a run of the command line or of `clingo_main`.
fn expects_keyboard_interrupt(py: Python<'_>) -> PyResult<bool> {
    thread_local!(static IS_MAIN: OnceCell<bool> = const { OnceCell::new() });
    static GET_SIGNAL: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    static DEFAULT_HANDLER: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    const SIGINT: i32 = 2;

    let is_main = match IS_MAIN.with(|is_main| is_main.get().copied()) {
        Some(known) => known,
        None => {
            let threading = py.import("threading")?;
            let main = threading.call_method0("main_thread")?.getattr("ident")?;
            let found = main.eq(threading.call_method0("get_ident")?)?;
            IS_MAIN.with(|is_main| *is_main.get_or_init(|| found))
        }
    };
    // `signal.getsignal` wraps this function in a conversion to an enum that takes several microseconds.
    let current = || GET_SIGNAL.import(py, "_signal", "getsignal")?.call1((SIGINT,));
    let default = DEFAULT_HANDLER.import(py, "_signal", "default_int_handler")?;
    Ok(is_main
        && current().and_then(|handler| Ok(handler.is(default) || handler.hasattr("cancels_work")?))?)
}

#[cfg(not(unix))]
mod handler {
    /// Elsewhere than on Unix, Ctrl-C takes effect at the next callback or model.
    pub fn cancelling<T>(_cancel: &loopsat::Cancel, work: impl FnOnce() -> T) -> T {
        work()
    }

    /// There the command line ends a run that does not stop by itself.
    pub fn interrupt_main_thread() {}
}

#[cfg(unix)]
#[expect(unsafe_code)]
mod handler {
    use std::ptr;
    use std::sync::atomic::Ordering::SeqCst;
    use std::sync::atomic::{AtomicPtr, AtomicUsize};

    use loopsat::Cancel;

    /// The flag of the innermost work of the main thread, or null.
    static CURRENT: AtomicPtr<Cancel> = AtomicPtr::new(ptr::null_mut());
    /// The number of threads that are in the handler.
    static READERS: AtomicUsize = AtomicUsize::new(0);

    extern "C" fn on_interrupt(_signal: libc::c_int) {
        // SAFETY: Python documents this function as safe to call in a signal handler and without the GIL.
        unsafe { pyo3::ffi::PyErr_SetInterrupt() };
        READERS.fetch_add(1, SeqCst);
        // SAFETY: `Installed` keeps the flag borrowed until it has withdrawn the pointer and seen no reader.
        if let Some(cancel) = unsafe { CURRENT.load(SeqCst).as_ref() } {
            cancel.cancel();
        }
        READERS.fetch_sub(1, SeqCst);
    }

    /// Acts like Ctrl-C, whichever handler the system has for it. Any thread may call this.
    pub fn interrupt_main_thread() {
        on_interrupt(libc::SIGINT);
    }

    /// Sets the action for Ctrl-C, and returns the previous one.
    fn exchange(action: &libc::sigaction) -> libc::sigaction {
        let mut previous = *action;
        // SAFETY: both pointers are valid, and `action` is ours or one that the system has given out.
        unsafe { libc::sigaction(libc::SIGINT, action, &mut previous) };
        previous
    }

    fn address() -> libc::sighandler_t {
        on_interrupt as *const () as libc::sighandler_t
    }

    struct Installed {
        outer: *mut Cancel,
        previous: libc::sigaction,
    }

    impl Drop for Installed {
        fn drop(&mut self) {
            let replaced = exchange(&self.previous);
            if replaced.sa_sigaction != address() {
                // A callback has installed a handler of its own, which stays.
                exchange(&replaced);
            }
            CURRENT.store(self.outer, SeqCst);
            while READERS.load(SeqCst) > 0 {
                std::hint::spin_loop();
            }
        }
    }

    /// Runs `work` with our handler. Only the main thread calls this, so the calls are properly nested.
    pub fn cancelling<T>(cancel: &Cancel, work: impl FnOnce() -> T) -> T {
        // SAFETY: all zeroes are a valid `sigaction`, with no flags and an empty mask.
        let mut action: libc::sigaction = unsafe { std::mem::zeroed() };
        action.sa_sigaction = address();
        let outer = CURRENT.swap(ptr::from_ref(cancel).cast_mut(), SeqCst);
        let _installed = Installed { outer, previous: exchange(&action) };
        work()
    }
}
