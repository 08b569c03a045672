//! The system's allocator, with a pause when the system refuses.
//!
//! Rust aborts on a failed allocation, as happens under `ulimit -v`, and stable Rust has no hook for that. Here the thread
//! that is refused raises a flag and waits, so that another can say what ran away and end the process in good order.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// After this long the refusal takes its course.
const PAUSE: Duration = Duration::from_secs(3);

static WAS_REFUSED: AtomicBool = AtomicBool::new(false);

/// For `#[global_allocator]`.
pub struct Patient;

/// Whether the system has refused memory to any thread.
pub fn was_refused() -> bool {
    WAS_REFUSED.load(Ordering::Relaxed)
}

#[cold]
fn pause() {
    WAS_REFUSED.store(true, Ordering::Relaxed);
    std::thread::sleep(PAUSE);
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        pause();
    }
    block
}

// SAFETY: each method hands its arguments to the same method of `System`, whose contract is the caller's, and returns
// the result unchanged. `pause` neither allocates nor unwinds.
#[expect(unsafe_code)]
unsafe impl GlobalAlloc for Patient {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
