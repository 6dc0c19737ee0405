//! An allocator that counts each thread's heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What some work did to its thread's heap.
#[derive(Clone, Copy)]
pub(crate) struct Usage {
    /// Bytes added in the end.
    pub(crate) added: i64,
    /// Bytes added at most.
    pub(crate) peak: u64,
    pub(crate) allocations: u64,
}

const UNUSED: Usage = Usage { added: 0, peak: 0, allocations: 0 };

thread_local! {
    static HEAP: Cell<Usage> = const { Cell::new(UNUSED) };
}

struct Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Usage { added, peak, allocations } = HEAP.get();
        let added: i64 = added + layout.size() as i64;
        let peak: u64 = peak.max(added.try_into().unwrap_or(0));
        HEAP.set(Usage { added, peak, allocations: allocations + 1 });
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP.set(Usage { added: HEAP.get().added - layout.size() as i64, ..HEAP.get() });
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub(crate) fn usage<T>(work: impl FnOnce() -> T) -> Usage {
    HEAP.set(UNUSED);
    work();
    HEAP.get()
}
