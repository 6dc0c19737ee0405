//! Raw DEFLATE from libdeflate, which works on whole buffers only and is faster for it.

use std::ffi::c_int;
use std::ptr;

use libdeflate_sys as sys;

use super::buffer::append;
use super::c_heap::{self, Owned};
use super::library_error;
use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::instance::{self, Decode, Encode, Opened, Role};
use crate::param::Param;
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "libdeflate",
    family: Family::Reference,
    version: "libdeflate 1.27",
    summary: "Raw DEFLATE, from a C library for whole buffers.",
    params: &[Param::int("level", 0, 12, 6, "Higher searches longer; 0 only stores.")],
    max_input: u64::MAX,
    build: |settings| Ok(Box::new(Libdeflate { level: settings.int("level") })),
};

const ALLOCATOR: sys::libdeflate_options = sys::libdeflate_options {
    sizeof_options: size_of::<sys::libdeflate_options>(),
    malloc_func: Some(c_heap::malloc),
    free_func: Some(c_heap::free),
};

/// The stream does not give its decoded length, and the decoder starts again when it runs out of
/// room. This much room for each stream byte makes that rare.
const LIKELY_RATIO: usize = 32;

struct Libdeflate {
    level: c_int,
}

type Encoder = Owned<sys::libdeflate_compressor>;
type Decoder = Owned<sys::libdeflate_decompressor>;

impl Method for Libdeflate {
    fn open<'a>(&'a self, role: Role, _: &'a [u8]) -> Opened<'a> {
        // SAFETY: the object is new, and is paired with its own destructor.
        let encoder = || unsafe {
            let object = sys::libdeflate_alloc_compressor_ex(self.level, &ALLOCATOR);
            Encoder::new(object, sys::libdeflate_free_compressor)
        };
        // SAFETY: as above.
        let decoder = || unsafe {
            let object = sys::libdeflate_alloc_decompressor_ex(&ALLOCATOR);
            Decoder::new(object, sys::libdeflate_free_decompressor)
        };
        instance::of_sides(role, encoder, decoder)
    }

    fn bound(&self, input_bytes: usize) -> usize {
        bound(input_bytes)
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        let (nanos, memory) = if self.level < 10 { (12, 1 << 20) } else { (200, 10 << 20) };
        Estimate::new(input_bytes, nanos, memory)
    }
}

fn bound(input_bytes: usize) -> usize {
    // SAFETY: a null compressor is allowed, and asks for a bound that holds at every level.
    unsafe { sys::libdeflate_deflate_compress_bound(ptr::null_mut(), input_bytes) }.max(input_bytes)
}

impl Encode for Encoder {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        // SAFETY: each pointer comes with its length, and the library returns how much it wrote.
        unsafe {
            append(output, bound(input.len()), |spare| {
                let (from, to) = (input.as_ptr().cast(), spare.as_mut_ptr().cast());
                match sys::libdeflate_deflate_compress(
                    self.get(),
                    from,
                    input.len(),
                    to,
                    spare.len(),
                ) {
                    0 => Err(library_error("libdeflate failed")),
                    written => Ok(written),
                }
            })
        }
    }
}

impl Decode for Decoder {
    fn decode(&mut self, stream: &[u8], limit: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        let likely: usize = stream.len().saturating_mul(LIKELY_RATIO);
        let mut room: usize = if output.capacity() > 0 { 0 } else { likely.min(limit) };
        loop {
            let mut fits: bool = true;
            // SAFETY: each pointer comes with its length, and the library says how much it wrote.
            unsafe {
                append(output, room, |spare| {
                    let mut written: usize = 0;
                    match sys::libdeflate_deflate_decompress(
                        self.get(),
                        stream.as_ptr().cast(),
                        stream.len(),
                        spare.as_mut_ptr().cast(),
                        spare.len(),
                        &mut written,
                    ) {
                        sys::libdeflate_result_LIBDEFLATE_SUCCESS => return Ok(written),
                        sys::libdeflate_result_LIBDEFLATE_INSUFFICIENT_SPACE => fits = false,
                        _ => return Err(Error::Corrupt("libdeflate rejects it")),
                    }
                    Ok(0)
                })?;
            }
            if output.len() > limit || (!fits && output.capacity() >= limit) {
                return Err(Error::OutputTooLarge { limit });
            }
            if fits {
                return Ok(());
            }
            room = output.capacity().saturating_mul(4).max(likely).clamp(1, limit);
        }
    }
}
