//! Raw DEFLATE (RFC 1951) from zlib-rs, without the gzip or zlib wrapper.
//!
//! This uses its C interface, because only there can an encoder that has hashed a dictionary be
//! copied.

use std::ffi::{c_int, c_uint};

use libz_rs_sys as sys;

use super::buffer::{Progress, Spare, append, pump};
use super::out_of_memory;
use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::instance::{self, Decode, Encode, Opened, Role};
use crate::param::Param;
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "deflate",
    family: Family::Reference,
    version: "zlib-rs 0.6.10",
    summary: "Raw DEFLATE, as inside gzip and zip.",
    params: &[Param::int(
        "level",
        0,
        9,
        6,
        "Higher searches longer; 0 only stores. 1 uses fixed codes and is far weaker than \
        `gzip -1`, for which 2 stands.",
    )],
    max_input: u64::MAX,
    build: |settings| Ok(Box::new(Deflate { level: settings.int("level") })),
};

const WINDOW: usize = 1 << 15;
/// The window's size in bits. A minus sign leaves the wrapper out.
const RAW: c_int = -15;
/// The default, which sizes the buffer of symbols and so the blocks.
const MEMORY_LEVEL: c_int = 8;
const STREAM_BYTES: c_int = size_of::<sys::z_stream>() as c_int;

struct Deflate {
    level: c_int,
}

impl Method for Deflate {
    fn open<'a>(&'a self, role: Role, dictionary: &'a [u8]) -> Opened<'a> {
        let encoder = move || Encoder::new(self.level, dictionary);
        instance::of_sides(role, encoder, move || Decoder::new(dictionary))
    }

    fn takes_dictionary(&self) -> bool {
        true
    }

    fn reach(&self) -> usize {
        WINDOW
    }

    fn bound(&self, input_bytes: usize) -> usize {
        bound(input_bytes)
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 4 + 4 * self.level as u64, 1 << 20)
    }
}

/// An encoder or a decoder. Unlike zlib's, its state does not point back at it, so it may move.
struct Stream {
    raw: sys::z_stream,
    end: unsafe extern "C" fn(*mut sys::z_stream) -> c_int,
}

impl Stream {
    /// # Safety
    /// `end` must be the destructor of what `start` sets up.
    unsafe fn new(
        start: impl FnOnce(&mut sys::z_stream) -> c_int,
        end: unsafe extern "C" fn(*mut sys::z_stream) -> c_int,
    ) -> Result<Self, Error> {
        let mut raw = sys::z_stream::default();
        if start(&mut raw) == sys::Z_OK { Ok(Self { raw, end }) } else { Err(out_of_memory()) }
    }

    /// Points the stream at the buffers for one call of `code`, and drops what it read from `input`.
    fn step(
        &mut self,
        input: &mut &[u8],
        spare: &mut Spare,
        code: impl FnOnce(&mut sys::z_stream) -> c_int,
    ) -> Result<Progress, Error> {
        let [offered, room] = [input.len(), spare.len()].map(|n| n.min(c_uint::MAX as usize));
        (self.raw.next_in, self.raw.avail_in) = (input.as_ptr(), offered as c_uint);
        (self.raw.next_out, self.raw.avail_out) = (spare.as_mut_ptr().cast(), room as c_uint);
        let status: c_int = code(&mut self.raw);
        *input = &input[offered - self.raw.avail_in as usize..];
        let written: usize = room - self.raw.avail_out as usize;
        match status {
            sys::Z_BUF_ERROR if input.is_empty() && written < room => Err(Error::Truncated),
            sys::Z_OK | sys::Z_BUF_ERROR => Ok(Progress { written, finished: false }),
            sys::Z_STREAM_END => Ok(Progress { written, finished: true }),
            _ => Err(Error::Corrupt("zlib-rs rejects it")),
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: the promise made to `new`.
        unsafe { (self.end)(&mut self.raw) };
    }
}

struct Encoder {
    stream: Stream,
    /// Whether `stream` holds a dictionary, so that each block is coded by a copy of it.
    is_primed: bool,
}

impl Encoder {
    fn new(level: c_int, dictionary: &[u8]) -> Result<Self, Error> {
        // SAFETY: the stream is set up as an encoder, and the dictionary is copied into it.
        unsafe {
            let start = |raw: &mut sys::z_stream| {
                let (method, strategy) = (sys::Z_DEFLATED, sys::Z_DEFAULT_STRATEGY);
                let version = sys::zlibVersion();
                sys::deflateInit2_(
                    raw,
                    level,
                    method,
                    RAW,
                    MEMORY_LEVEL,
                    strategy,
                    version,
                    STREAM_BYTES,
                )
            };
            let mut stream = Stream::new(start, sys::deflateEnd)?;
            if !dictionary.is_empty() {
                let bytes = dictionary.len() as c_uint;
                sys::deflateSetDictionary(&mut stream.raw, dictionary.as_ptr(), bytes);
            }
            Ok(Self { stream, is_primed: !dictionary.is_empty() })
        }
    }
}

impl Encode for Encoder {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let raw: &mut sys::z_stream = &mut self.stream.raw;
        // SAFETY: the stream is an encoder, and so is its copy.
        unsafe {
            if self.is_primed {
                let mut copy = Stream::new(|copy| sys::deflateCopy(copy, raw), sys::deflateEnd)?;
                return deflate(&mut copy, input, output);
            }
            sys::deflateReset(raw);
            deflate(&mut self.stream, input, output)
        }
    }
}

/// The parse depends on where the encoder runs out of room. It does so at each power of two and
/// nowhere else, so that the capacity of `output` does not shape the stream.
///
/// # Safety
/// `stream` must be an encoder.
unsafe fn deflate(
    stream: &mut Stream,
    mut input: &[u8],
    output: &mut Vec<u8>,
) -> Result<(), Error> {
    let (most, mut finished): (usize, bool) = (bound(input.len()), false);
    while !finished {
        let pause: usize = (output.len() + 1).next_power_of_two().max(32);
        let room: usize = if output.len() < most { pause.min(most) } else { pause } - output.len();
        let flush: c_int = if input.is_empty() { sys::Z_FINISH } else { sys::Z_NO_FLUSH };
        // SAFETY: the caller's promise; and `step` reports what was written.
        unsafe {
            append(output, room, |spare| {
                let step =
                    stream.step(&mut input, &mut spare[..room], |raw| sys::deflate(raw, flush))?;
                finished = step.finished;
                Ok(step.written)
            })?;
        }
    }
    Ok(())
}

/// Level 1 spends up to nine bits on a byte.
fn bound(input_bytes: usize) -> usize {
    input_bytes.saturating_add(input_bytes / 7).saturating_add(64)
}

struct Decoder<'a> {
    stream: Stream,
    dictionary: &'a [u8],
}

impl<'a> Decoder<'a> {
    fn new(dictionary: &'a [u8]) -> Result<Self, Error> {
        // SAFETY: the stream is set up as a decoder.
        let stream = unsafe {
            let start =
                |raw: &mut _| sys::inflateInit2_(raw, RAW, sys::zlibVersion(), STREAM_BYTES);
            Stream::new(start, sys::inflateEnd)?
        };
        Ok(Self { stream, dictionary })
    }
}

impl Decode for Decoder<'_> {
    fn decode(&mut self, mut body: &[u8], limit: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        let Self { stream, dictionary } = self;
        // SAFETY: the stream is a decoder, and `step` reports what it wrote.
        unsafe {
            sys::inflateReset(&mut stream.raw);
            if !dictionary.is_empty() {
                let bytes = dictionary.len() as c_uint;
                sys::inflateSetDictionary(&mut stream.raw, dictionary.as_ptr(), bytes);
            }
            // Told to finish, it does not copy the end of the text into its window.
            pump(output, limit, |spare| {
                stream.step(&mut body, spare, |raw| sys::inflate(raw, sys::Z_FINISH))
            })
        }
    }
}
