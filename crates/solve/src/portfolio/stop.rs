//! The stop flag of the current solve call.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

/// The engines outlive a solve call, and each call may bring its own flag. So they read it through this shared slot.
#[derive(Clone, Default)]
pub struct Stop(Arc<RwLock<Arc<AtomicBool>>>);

impl Stop {
    /// Makes all clones read `flag` from now on.
    pub fn follow(&self, flag: &Arc<AtomicBool>) {
        self.0.write().unwrap_or_else(PoisonError::into_inner).clone_from(flag);
    }

    pub fn is_raised(&self) -> bool {
        self.0.read().unwrap_or_else(PoisonError::into_inner).load(Ordering::Relaxed)
    }
}
