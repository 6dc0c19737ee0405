//! Measures the heap, and holds codecs with a table for each symbol to their forecasts.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use fastrand::Rng;

use crate::{codec, round_trip};

thread_local! {
    /// This thread's bytes in use, and their peak.
    static HEAP: Cell<(i64, i64)> = const { Cell::new((0, 0)) };
}

struct Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (used, peak) = HEAP.get();
        let used: i64 = used + layout.size() as i64;
        HEAP.set((used, peak.max(used)));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let (used, peak) = HEAP.get();
        HEAP.set((used - layout.size() as i64, peak));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The most that `work` adds to the heap.
pub(crate) fn peak<T>(work: impl FnOnce() -> T) -> u64 {
    HEAP.set((0, 0));
    work();
    HEAP.get().1 as u64
}

#[test]
fn large_huffman_codes_keep_to_their_forecasts() {
    let mut rng = Rng::with_seed(1);
    let noise: Vec<u8> = (0..100_000).map(|_| rng.u8(..)).collect();
    for line in
        ["huffman block=2", "huffman block=3", "huffman block=32", "lzw-binary huffman=true"]
    {
        let (codec, buffers) = (codec(line), 4 * noise.len() as u64);
        let forecast: u64 = codec.estimate(noise.len() as u64).memory;
        assert!(peak(|| round_trip(&codec, &noise)) <= forecast + buffers, "{line}");
    }
}

#[test]
fn a_damaged_table_takes_memory_only_in_proportion_to_the_stream() {
    let mut rng = Rng::with_seed(1);
    let text: Vec<u8> = (0..300).map(|_| rng.u8(..2)).collect();
    for line in ["huffman block=3", "huffman block=32", "lzw-binary bits=24 huffman=true"] {
        let (codec, stream) = (codec(line), round_trip(&codec(line), &text));
        for (at, byte) in (0..stream.len()).flat_map(|at| [(at, 0), (at, 255), (at, 16)]) {
            let mut damaged: Vec<u8> = stream.clone();
            // Zeros lengthen an Elias code, so sizes and counts become huge.
            damaged.splice(at..at, [byte; 3]);
            assert!(peak(|| codec.decompress(&damaged, usize::MAX)) < 1 << 20, "{line} at {at}");
        }
    }
}
