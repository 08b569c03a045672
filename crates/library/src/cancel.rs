//! Stops work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A flag that ends grounding or solving with [`Error::Cancelled`](crate::Error::Cancelled). Clones share it.
///
/// ```
/// use loopsat::{Cancel, Error, Input};
///
/// let cancel = Cancel::new();
/// let endless = Input::new().text("p(0). p(X+1) :- p(X).").cancel(&cancel);
/// std::thread::spawn(move || cancel.cancel());
/// assert!(matches!(endless.ground(), Err(Error::Cancelled)));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(crate) Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the flag. It cannot be lowered again, so later work needs a new one.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Release);
    }

    /// Whether the flag is raised.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }
}
