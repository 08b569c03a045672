//! Stopping work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A switch that ends grounding or solving with [`Error::Cancelled`](crate::Error::Cancelled). Clones share it.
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
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Turns it on, for good.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Release);
    }

    /// Whether it is on.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }

    #[doc(hidden)]
    pub fn flag(&self) -> &Arc<AtomicBool> {
        &self.0
    }
}
