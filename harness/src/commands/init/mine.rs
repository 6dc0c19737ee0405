//! A small codec to start from: a table guesses each byte from a hash of those before it.
//!
//! Stream: groups of a flag byte and up to eight items, low bit first. A set bit is a right guess, and
//! a clear one takes the next byte of the stream. It ends at a clear bit that has no byte.
//!
//! In a Cargo package, set `crate-type = ["cdylib"]` under `[lib]`.

use std::ffi::{CStr, c_char};
use std::slice;

pub struct Table {
    guesses: Vec<u8>,
}

impl Table {
    /// The bytes written, unless `output` is too short.
    fn compress(&mut self, input: &[u8], output: &mut [u8]) -> Option<usize> {
        // Each block must decode alone.
        self.guesses.fill(0);
        let (mask, mut hash, mut written) = (self.guesses.len() - 1, 0, 0);
        for group in input.chunks(8) {
            let (place, mut flags) = (written, 0);
            written += 1;
            for (bit, &byte) in group.iter().enumerate() {
                if self.guesses[hash] == byte {
                    flags |= 1 << bit;
                } else {
                    (self.guesses[hash], *output.get_mut(written)?) = (byte, byte);
                    written += 1;
                }
                hash = (hash << 4 ^ usize::from(byte)) & mask;
            }
            *output.get_mut(place)? = flags;
        }
        Some(written)
    }

    fn decompress(&mut self, stream: &[u8], output: &mut [u8]) -> Option<usize> {
        self.guesses.fill(0);
        let (mask, mut hash, mut written) = (self.guesses.len() - 1, 0, 0);
        let mut stream = stream.iter().copied();
        while let Some(flags) = stream.next() {
            for bit in 0..8 {
                if flags >> bit & 1 == 0 {
                    let Some(byte) = stream.next() else { break };
                    self.guesses[hash] = byte;
                }
                let byte = self.guesses[hash];
                *output.get_mut(written)? = byte;
                written += 1;
                hash = (hash << 4 ^ usize::from(byte)) & mask;
            }
        }
        Some(written)
    }
}

/// Makes the state of many calls, outside the timer; null is a failure.
///
/// # Safety
/// `params` is a C string, such as `level=9;window=20`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn harness_open(
    params: *const c_char,
    _dictionary: *const u8,
    dictionary_bytes: usize,
) -> Option<Box<Table>> {
    let params = unsafe { CStr::from_ptr(params) }.to_str().ok()?;
    let given = params.split(';').find_map(|pair| pair.strip_prefix("hash_bits="));
    let bits: u32 = given.map_or(Ok(16), str::parse).ok()?;
    let is_valid = (8..=24).contains(&bits) && dictionary_bytes == 0;
    is_valid.then(|| Box::new(Table { guesses: vec![0; 1 << bits] }))
}

#[unsafe(no_mangle)]
pub extern "C" fn harness_close(_state: Box<Table>) {}

#[unsafe(no_mangle)]
pub extern "C" fn harness_bound(in_bytes: usize) -> usize {
    in_bytes + in_bytes / 8 + 1
}

/// Returns the bytes written, or a negative number on failure.
///
/// # Safety
/// Both buffers are as long as is said.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn harness_compress(
    state: &mut Table,
    input: *const u8,
    in_bytes: usize,
    output: *mut u8,
    capacity: usize,
) -> i64 {
    let input = unsafe { slice::from_raw_parts(input, in_bytes) };
    let output = unsafe { slice::from_raw_parts_mut(output, capacity) };
    state.compress(input, output).map_or(-1, |written| written as i64)
}

/// `capacity` is enough, and is not the length: a stream carries its own end.
///
/// # Safety
/// Both buffers are as long as is said.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn harness_decompress(
    state: &mut Table,
    input: *const u8,
    in_bytes: usize,
    output: *mut u8,
    capacity: usize,
) -> i64 {
    let input = unsafe { slice::from_raw_parts(input, in_bytes) };
    let output = unsafe { slice::from_raw_parts_mut(output, capacity) };
    state.decompress(input, output).map_or(-1, |written| written as i64)
}
