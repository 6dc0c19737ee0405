//! The counting allocator. It passes every call straight on, so that zeroed pages stay untouched
//! and blocks still grow in place.
//!
//! Our own models ask for huge pages. So that this is no edge over the libraries, every large block
//! is offered them here. They round memory up, so that starts only once memory has been measured.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    /// Bytes live and at most live on this thread. Atomics would slow every codec that allocates, so
    /// one that starts threads goes without a count.
    static USE: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

fn count(change: isize) {
    let (live, peak) = USE.get();
    let live = live.wrapping_add(change);
    USE.set((live, peak.max(live)));
}

/// The size from which our own models ask for huge pages.
pub const LARGE_BLOCK: usize = 2 << 20;

static OFFER_HUGE_PAGES: AtomicBool = AtomicBool::new(false);

/// Offers them to every large block from now on.
pub fn offer_huge_pages() {
    OFFER_HUGE_PAGES.store(true, Ordering::Relaxed);
}

fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE_BLOCK && !block.is_null() && OFFER_HUGE_PAGES.load(Ordering::Relaxed) {
        prefer_huge_pages(block, size);
    }
    block
}

/// The advice covers whole pages outwards. A mapping that it split could no longer grow in place.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(block: *mut u8, size: usize) {
    // SAFETY: the advice changes no memory's contents or protection, whatever range it is given.
    unsafe {
        let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        // The allocator's own mapping may run a word past the block.
        libc::madvise(block.wrapping_sub(before).cast(), before + size + 16, libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_block: *mut u8, _size: usize) {}

/// Runs `call`, and gives the most heap bytes that it held at once, its result included.
pub fn peak_of<T>(call: impl FnOnce() -> T) -> (T, u64) {
    USE.set((0, 0));
    let result = call();
    (result, USE.get().1 as u64)
}

/// Runs `call`, whose allocations are the worker's own and no part of a codec's peak.
pub fn uncounted<T>(call: impl FnOnce() -> T) -> T {
    let before = USE.get();
    let result = call();
    USE.set(before);
    result
}

// SAFETY: each method hands its arguments to the system's allocator, and counting never allocates.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promises are the ones that this call needs.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: as above.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(new_size as isize - layout.size() as isize);
        // SAFETY: as above.
        advised(unsafe { System.realloc(block, layout, new_size) }, new_size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[test]
fn the_peak_is_the_most_held_at_once() {
    use std::hint::black_box;
    let ((), peak) = peak_of(|| {
        drop(black_box(vec![0u8; 1000]));
        let mut growing: Vec<u8> = black_box(Vec::with_capacity(600));
        growing.reserve_exact(900);
        black_box((growing, vec![1u8; 300]));
    });
    assert_eq!(peak, 1200);
}
