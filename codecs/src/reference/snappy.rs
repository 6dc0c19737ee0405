//! Snappy's raw format, which opens with the same length field as our own streams.

use snap::raw::{Decoder, Encoder, max_compress_len};

use super::buffer::{append, write_only};
use super::library_error;
use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::frame;
use crate::instance::{self, Decode, Encode, Opened, Role};
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "snappy",
    family: Family::Reference,
    version: "snap 1.1.2",
    summary: "Raw Snappy, without framing or checksums, from a port to Rust.",
    params: &[],
    max_input: MAX_INPUT,
    build: |_| Ok(Box::new(Snappy)),
};

/// The longest stream, a sixth more than its input, must have a length of 32 bits.
const MAX_INPUT: u64 = 3 << 30;
/// A copy of 3 bytes gives 64, and nothing gives more.
const MAX_RATIO: usize = 22;

struct Snappy;

impl Method for Snappy {
    fn open<'a>(&'a self, role: Role, _: &'a [u8]) -> Opened<'a> {
        instance::of_sides(role, || Ok(Encoder::new()), || Ok(Decoder::new()))
    }

    fn bound(&self, input_bytes: usize) -> usize {
        max_compress_len(input_bytes.min(MAX_INPUT as usize))
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 3, 1 << 16)
    }
}

impl Encode for Encoder {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        // SAFETY: the encoder only writes, and returns how much.
        unsafe {
            append(output, max_compress_len(input.len()), |spare| {
                self.compress(input, write_only(spare)).map_err(library_error)
            })
        }
    }
}

impl Decode for Decoder {
    fn decode(&mut self, stream: &[u8], limit: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        let (length, body) = frame::open(stream, limit)?;
        if length / MAX_RATIO > body.len() {
            return Err(Error::Truncated);
        }
        // SAFETY: the decoder moves bytes without looking at them, refuses a copy from beyond what it
        // has written, and returns how much that is.
        unsafe {
            append(output, length, |spare| {
                self.decompress(stream, write_only(&mut spare[..length])).map_err(library_error)
            })
        }
    }
}
