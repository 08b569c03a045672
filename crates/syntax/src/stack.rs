//! Recursion over deep terms on a stack of any size.
//!
//! A source term may be [`MAX_NESTING`](crate::MAX_NESTING) levels deep, which is more than an ordinary stack holds. A
//! function that recurses over a term therefore wraps its recursive step in [`deeper`]. When the current stack is nearly
//! full, the step runs on a new stack segment, which is freed when the step returns. No thread is involved.
//!
//! WebAssembly cannot switch its call stack, so there the step always runs in place.

use std::alloc::{Layout, handle_alloc_error};

/// The stack space that is guaranteed to a step. It must cover all frames up to the next check in an unoptimised build.
const RED_ZONE: usize = 128 << 10;

/// The size of a new segment.
const SEGMENT: usize = 4 << 20;

/// The system has no memory for another stack segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// Runs one step of a recursion, on a new stack segment if the current one is nearly full.
///
/// If there is no memory for a segment, the process ends as it does after any other failed allocation.
#[inline]
pub fn deeper<T>(step: impl FnOnce() -> T) -> T {
    try_deeper(step).unwrap_or_else(|OutOfMemory| handle_alloc_error(Layout::new::<[u8; SEGMENT]>()))
}

/// Like [`deeper`], for callers that can report a lack of memory.
#[inline]
pub fn try_deeper<T>(step: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    #[cfg(not(target_family = "wasm"))]
    if stacker::remaining_stack().is_none_or(|left| left < RED_ZONE) {
        return on_new_segment(step);
    }
    Ok(step())
}

#[cfg(not(target_family = "wasm"))]
#[cold]
#[inline(never)]
fn on_new_segment<T>(step: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    // `stacker` panics if it cannot map a segment, so a trial mapping comes first. The trial is twice as large, to allow for
    // guard pages and for what other threads allocate in the meantime.
    if memmap2::MmapMut::map_anon(2 * SEGMENT).is_err() {
        // Segments bypass the global allocator, which is where an application notices that memory has run out (the
        // command line then exits with code 33). A request that cannot succeed makes the shortage visible there.
        let mut request = Vec::<u8>::new();
        _ = request.try_reserve_exact(isize::MAX as usize);
        std::hint::black_box(request);
        return Err(OutOfMemory);
    }
    Ok(stacker::grow(SEGMENT, step))
}
