//! Holds codecs with a table for each symbol to their forecasts of the heap.

use fastrand::Rng;

use crate::counting::usage;
use crate::{codec, round_trip};

#[test]
fn large_huffman_codes_keep_to_their_forecasts() {
    let mut rng = Rng::with_seed(1);
    let noise: Vec<u8> = (0..100_000).map(|_| rng.u8(..)).collect();
    for line in
        ["huffman block=2", "huffman block=3", "huffman block=32", "lzw-binary huffman=true"]
    {
        let (codec, buffers) = (codec(line), 4 * noise.len() as u64);
        let forecast: u64 = codec.estimate(noise.len() as u64).memory;
        assert!(usage(|| round_trip(&codec, &noise)).peak <= forecast + buffers, "{line}");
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
            let used = usage(|| codec.decompress(&damaged, usize::MAX));
            assert!(used.peak < 1 << 20, "{line} at {at}");
        }
    }
}
