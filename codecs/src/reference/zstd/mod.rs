//! One Zstandard frame (RFC 8878) that records its content size, from the C library.
//!
//! The calls are those of `zstd -b`: one context for each direction, which holds the parameters and
//! the digested dictionary.
//!
//! The search for long matches sees nothing of a digested dictionary. So with `long`, one of plain
//! content is given as a prefix, as by `zstd --patch-from`, and the library indexes it for each block.
//!
//! With several threads the library cuts the input into sections, each four windows long, that overlap
//! a little. The cuts do not depend on how many threads there are. A frame decodes on one thread.

mod status;
mod train;

use std::ffi::c_int;
use std::marker::PhantomData;
use std::ptr::{self, NonNull};

use status::check;
use zstd_sys::{self as sys, ZSTD_cParameter as Key};

use super::buffer::append;
use super::c_heap::{self, Owned};
use super::out_of_memory;
use crate::codec::{Estimate, Method};
use crate::error::{ConfigError, Error};
use crate::instance::{self, Decode, Encode, Opened, Role};
use crate::param::{Param, Settings};
use crate::spec::{Built, Family, Spec};
use crate::training::Samples;

pub(super) const SPEC: Spec = Spec {
    name: "zstd",
    family: Family::Reference,
    version: "zstd 1.6.0 r2",
    summary: "One Zstandard frame, without a checksum.",
    params: &[
        Param::int("level", -7, 22, 3, "Higher searches longer and further back; 0 means 3."),
        Param::int(
            "window_log",
            0,
            31,
            0,
            "Matches reach back 2 to this power bytes, from 10 up; 0 leaves it to the level.",
        ),
        Param::flag(
            "long",
            false,
            "Also looks for long, distant matches, as `zstd --long`; the window is 128 MiB unless set.",
        ),
        Param::int(
            "threads",
            1,
            256,
            1,
            "Compresses sections at once, as `zstd -T`: 8 MiB each at level 3. Decompression uses one thread.",
        ),
    ],
    max_input: u64::MAX,
    build,
};

/// A run-length block of 4 bytes gives 128 KiB, and nothing gives more.
const MAX_RATIO: u64 = 1 << 15;
const SMALLEST_WINDOW_LOG: c_int = 10;

/// `ZSTD_c_deterministicRefPrefix`. Without it, a prefix that lies just before the input in memory
/// gives another stream.
const DETERMINISTIC_PREFIX: Key = Key::ZSTD_c_experimentalParam15;

const ALLOCATOR: sys::ZSTD_customMem = sys::ZSTD_customMem {
    customAlloc: Some(c_heap::opaque_malloc),
    customFree: Some(c_heap::opaque_free),
    opaque: ptr::null_mut(),
};

struct Zstd {
    level: c_int,
    window_log: c_int,
    long: bool,
    threads: u32,
}

fn build(settings: &Settings) -> Built {
    let window_log: c_int = settings.int("window_log");
    if (1..SMALLEST_WINDOW_LOG).contains(&window_log) {
        return Err(ConfigError::BadValue {
            param: "window_log",
            expected: format!("0, or a whole number from {SMALLEST_WINDOW_LOG} to 31"),
            found: window_log.to_string(),
            nearest: SMALLEST_WINDOW_LOG.to_string(),
        });
    }
    Ok(Box::new(Zstd {
        level: settings.int("level"),
        window_log,
        long: settings.flag("long"),
        threads: settings.int("threads"),
    }))
}

impl Zstd {
    /// The threads that the library starts. With none, it works on the caller's.
    fn workers(&self) -> u32 {
        if self.threads > 1 { self.threads } else { 0 }
    }
}

impl Method for Zstd {
    fn open<'a>(&'a self, role: Role, dictionary: &'a [u8]) -> Opened<'a> {
        let decoder = || Decoder::new(dictionary);
        if self.long && !dictionary.is_empty() && !train::is_trained(dictionary) {
            return instance::of_sides(role, || PrefixEncoder::new(self, dictionary), decoder);
        }
        instance::of_sides(role, || Encoder::new(self, dictionary), decoder)
    }

    fn takes_dictionary(&self) -> bool {
        true
    }

    fn train(&self, samples: Samples<'_>, limit: usize) -> Result<Vec<u8>, Error> {
        train::dictionary(samples, limit, self.level)
    }

    fn bound(&self, input_bytes: usize) -> usize {
        bound(input_bytes)
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        let (nanos, tables): (u64, u64) = match self.level {
            ..=4 => (4, 4 << 20),
            5..=15 => (40, 80 << 20),
            16..=19 => (300, 100 << 20),
            _ => (400, 700 << 20),
        };
        let (long_nanos, long_table) = if self.long { (6, input_bytes / 2) } else { (0, 0) };
        let all_tables: u64 = tables * u64::from(self.threads);
        // Workers have copies of their sections and of what they make of them.
        let copies: u64 = input_bytes.saturating_mul(self.workers().min(2).into());
        let memory: u64 = input_bytes.saturating_mul(32).clamp(1 << 20, all_tables) + long_table;
        Estimate::new(input_bytes, nanos + long_nanos, memory.saturating_add(copies))
    }

    fn threads(&self, role: Role) -> u32 {
        match role {
            Role::Compress => self.threads,
            Role::Decompress => 1,
        }
    }
}

fn bound(input_bytes: usize) -> usize {
    // SAFETY: it is only arithmetic.
    unsafe { sys::ZSTD_compressBound(input_bytes) }
}

/// The context points into the dictionary.
///
/// This is a pointer smaller than an [`Owned`], as support for threads makes the context a pointer
/// larger. Users' stored baselines gate on the exact heap.
struct Encoder<'a>(NonNull<sys::ZSTD_CCtx>, PhantomData<&'a [u8]>);

impl Drop for Encoder<'_> {
    fn drop(&mut self) {
        // SAFETY: the context has no other owner, and is not used again.
        unsafe { sys::ZSTD_freeCCtx(self.0.as_ptr()) };
    }
}

impl<'a> Encoder<'a> {
    fn new(zstd: &Zstd, dictionary: &'a [u8]) -> Result<Self, Error> {
        // SAFETY: the context is new, and the dictionary outlives it.
        let mut encoder = unsafe {
            let context: *mut sys::ZSTD_CCtx = sys::ZSTD_createCCtx_advanced(ALLOCATOR);
            let encoder = Self(NonNull::new(context).ok_or_else(out_of_memory)?, PhantomData);
            // For each of these, 0 leaves the choice to the library.
            for (key, value) in [
                (Key::ZSTD_c_compressionLevel, zstd.level),
                (Key::ZSTD_c_windowLog, zstd.window_log),
                (Key::ZSTD_c_enableLongDistanceMatching, zstd.long.into()),
                (Key::ZSTD_c_nbWorkers, zstd.workers() as c_int),
            ] {
                check(sys::ZSTD_CCtx_setParameter(context, key, value))?;
            }
            let (start, bytes) = (dictionary.as_ptr().cast(), dictionary.len());
            check(sys::ZSTD_CCtx_loadDictionary_byReference(context, start, bytes))?;
            encoder
        };
        if !dictionary.is_empty() {
            // The first frame digests the dictionary.
            encoder.encode(&[], &mut Vec::new())?;
        }
        Ok(encoder)
    }
}

impl Encode for Encoder<'_> {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        // SAFETY: each pointer comes with its length, and the library returns how much it wrote.
        unsafe {
            append(output, bound(input.len()), |spare| {
                let (to, from) = (spare.as_mut_ptr().cast(), input.as_ptr().cast());
                check(sys::ZSTD_compress2(self.0.as_ptr(), to, spare.len(), from, input.len()))
            })
        }
    }
}

struct PrefixEncoder<'a> {
    encoder: Encoder<'a>,
    prefix: &'a [u8],
}

impl<'a> PrefixEncoder<'a> {
    fn new(zstd: &Zstd, prefix: &'a [u8]) -> Result<Self, Error> {
        let encoder: Encoder = Encoder::new(zstd, &[])?;
        // SAFETY: the context is live.
        check(unsafe { sys::ZSTD_CCtx_setParameter(encoder.0.as_ptr(), DETERMINISTIC_PREFIX, 1) })?;
        Ok(Self { encoder, prefix })
    }
}

impl Encode for PrefixEncoder<'_> {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let (start, bytes) = (self.prefix.as_ptr().cast(), self.prefix.len());
        // SAFETY: the pointer comes with its length, and the prefix outlives the context.
        check(unsafe { sys::ZSTD_CCtx_refPrefix(self.encoder.0.as_ptr(), start, bytes) })?;
        self.encoder.encode(input, output)
    }
}

/// The context points into the dictionary.
struct Decoder<'a>(Owned<sys::ZSTD_DCtx, usize>, PhantomData<&'a [u8]>);

impl<'a> Decoder<'a> {
    fn new(dictionary: &'a [u8]) -> Result<Self, Error> {
        // SAFETY: the context is new and paired with its destructor, and the dictionary outlives it.
        unsafe {
            let context = Owned::new(sys::ZSTD_createDCtx_advanced(ALLOCATOR), sys::ZSTD_freeDCtx)?;
            let (start, bytes) = (dictionary.as_ptr().cast(), dictionary.len());
            check(sys::ZSTD_DCtx_loadDictionary_byReference(context.get(), start, bytes))?;
            Ok(Self(context, PhantomData))
        }
    }
}

impl Decode for Decoder<'_> {
    fn decode(&mut self, stream: &[u8], limit: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        let from = stream.as_ptr().cast();
        // SAFETY: the pointer comes with its length.
        let length: u64 = unsafe { sys::ZSTD_getFrameContentSize(from, stream.len()) };
        // The two greatest values mean that the size is missing, or the header bad.
        if length >= u64::MAX - 1 {
            return Err(Error::Corrupt("the frame header gives no size"));
        }
        if length > limit as u64 {
            return Err(Error::OutputTooLarge { limit });
        }
        if length / MAX_RATIO > stream.len() as u64 {
            return Err(Error::Truncated);
        }
        // SAFETY: each pointer comes with its length, and the library returns how much it wrote.
        unsafe {
            append(output, length as usize, |spare| {
                let to = spare.as_mut_ptr().cast();
                check(sys::ZSTD_decompressDCtx(self.0.get(), to, spare.len(), from, stream.len()))
            })?;
        }
        if output.len() as u64 == length {
            Ok(())
        } else {
            Err(Error::Corrupt("a second frame follows"))
        }
    }
}

#[test]
fn the_version_is_the_library_s() {
    // SAFETY: it returns a constant string.
    let version = unsafe { std::ffi::CStr::from_ptr(sys::ZSTD_versionString()) };
    assert_eq!(SPEC.version, format!("zstd {} r2", version.to_string_lossy()));
}
