//! The `.xz` format, from liblzma.
//!
//! This calls the C interface directly, because only there can it be given Rust's allocator.
//! Otherwise its tables would be missing from the peak heap.
//!
//! With several threads the library cuts the input into blocks of three dictionaries, and at least
//! 1 MiB. Each is coded alone and records its sizes, so blocks decode in parallel too. The cuts do not
//! depend on how many threads there are.

use std::ffi::c_void;
use std::{mem, ptr};

use liblzma_sys as sys;

use super::buffer::{Progress, pump};
use super::{c_heap, out_of_memory};
use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::instance::{self, Decode, Encode, Opened, Role};
use crate::param::Param;
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "xz",
    family: Family::Reference,
    version: "liblzma 5.8.5",
    summary: "The .xz format without a checksum, its dictionary no larger than the input needs.",
    params: &[
        Param::int("level", 0, 9, 6, "The preset: higher searches longer and further back."),
        Param::flag("extreme", false, "The preset's slower variant, as `xz -e`."),
        Param::int(
            "threads",
            1,
            256,
            1,
            "Codes blocks at once in both directions, as `xz -T`: 24 MiB each at level 6.",
        ),
    ],
    max_input: u64::MAX,
    build: |settings| {
        let extreme = if settings.flag("extreme") { sys::LZMA_PRESET_EXTREME } else { 0 };
        let preset: u32 = settings.int::<u32>("level") | extreme;
        Ok(Box::new(Xz { preset, threads: settings.int("threads") }))
    },
};

/// Twice the dictionary of the highest preset.
const DECODER_MEMORY: u64 = 128 << 20;
const SMALLEST_DICTIONARY: u64 = 4096;

struct Xz {
    preset: u32,
    threads: u32,
}

impl Xz {
    fn options(&self, input_bytes: u64) -> sys::lzma_options_lzma {
        // SAFETY: the options are integers and a nullable pointer, and the preset is in range.
        let mut options = unsafe {
            let mut options: sys::lzma_options_lzma = mem::zeroed();
            sys::lzma_lzma_preset(&mut options, self.preset);
            options
        };
        let needed = input_bytes.clamp(SMALLEST_DICTIONARY, options.dict_size.into());
        options.dict_size = needed.next_power_of_two() as u32;
        options
    }

    /// `None` for one thread, which takes the library's plain coders.
    fn threading(&self) -> Option<sys::lzma_mt> {
        // SAFETY: the fields are integers and nullable pointers, and zero asks for each one's default.
        let mut threading: sys::lzma_mt = unsafe { mem::zeroed() };
        threading.threads = self.threads;
        (self.threads > 1).then_some(threading)
    }
}

impl Method for Xz {
    fn open<'a>(&'a self, role: Role, _: &'a [u8]) -> Opened<'a> {
        let stream = || Ok(Stream::new(self));
        instance::of_sides(role, stream, stream)
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        let options = self.options(input_bytes);
        let nanos = if options.mode == sys::LZMA_MODE_FAST { 60 } else { 350 };
        let dictionary: u64 = options.dict_size.into();
        let mut memory: u64 = (2 << 20) + 12 * dictionary;
        if self.threads > 1 {
            // Each busy thread has its own tables, a copy of its block and two buffers for results.
            let block: u64 = (3 * dictionary).max(1 << 20);
            let busy: u64 = input_bytes.div_ceil(block).clamp(1, self.threads.into());
            memory = busy * (memory + 3 * block);
        }
        Estimate::new(input_bytes, nanos, memory)
    }

    fn threads(&self, _: Role) -> u32 {
        self.threads
    }
}

const ALLOCATOR: &sys::lzma_allocator =
    &sys::lzma_allocator { alloc: Some(allocate), free: Some(release), opaque: ptr::null_mut() };

extern "C" fn allocate(_: *mut c_void, count: usize, size: usize) -> *mut c_void {
    c_heap::malloc(count.saturating_mul(size))
}

extern "C" fn release(_: *mut c_void, data: *mut c_void) {
    // SAFETY: liblzma hands back only what `allocate` gave it.
    unsafe { c_heap::free(data) }
}

/// Setting a state up again keeps its tables, unless their size changes.
struct Stream<'a> {
    xz: &'a Xz,
    state: sys::lzma_stream,
}

impl<'a> Stream<'a> {
    fn new(xz: &'a Xz) -> Self {
        // SAFETY: all zeros is the documented initial state.
        let mut state: sys::lzma_stream = unsafe { mem::zeroed() };
        state.allocator = ALLOCATOR;
        Self { xz, state }
    }

    /// Runs over all of `input`, if `started` says that the set-up went well.
    fn run(
        &mut self,
        started: sys::lzma_ret,
        input: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let has_ended = |status: sys::lzma_ret| match status {
            sys::LZMA_OK => Ok(false),
            sys::LZMA_STREAM_END => Ok(true),
            sys::LZMA_BUF_ERROR => Err(Error::Truncated),
            sys::LZMA_MEM_ERROR => Err(out_of_memory()),
            _ => Err(Error::Corrupt("liblzma rejects it")),
        };
        has_ended(started)?;
        let state: &mut sys::lzma_stream = &mut self.state;
        (state.next_in, state.avail_in) = (input.as_ptr(), input.len());
        // SAFETY: both buffers are live, and liblzma fills the room that it uses up.
        unsafe {
            pump(output, limit, |spare| {
                (state.next_out, state.avail_out) = (spare.as_mut_ptr().cast(), spare.len());
                let finished: bool = has_ended(sys::lzma_code(state, sys::LZMA_FINISH))?;
                Ok(Progress { written: spare.len() - state.avail_out, finished })
            })
        }
    }
}

impl Encode for Stream<'_> {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let mut options = self.xz.options(input.len() as u64);
        let filters = [
            sys::lzma_filter { id: sys::LZMA_FILTER_LZMA2, options: (&raw mut options).cast() },
            sys::lzma_filter { id: sys::LZMA_VLI_UNKNOWN, options: ptr::null_mut() },
        ];
        // SAFETY: the filter list is terminated, and it and its options outlive the call.
        let started = unsafe {
            let (filters, check) = (filters.as_ptr(), sys::LZMA_CHECK_NONE);
            match self.xz.threading() {
                None => sys::lzma_stream_encoder(&mut self.state, filters, check),
                Some(mut threading) => {
                    (threading.filters, threading.check) = (filters, check);
                    sys::lzma_stream_encoder_mt(&mut self.state, &threading)
                }
            }
        };
        self.run(started, input, usize::MAX, output)
    }
}

impl Decode for Stream<'_> {
    fn decode(&mut self, stream: &[u8], limit: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        // SAFETY: the state is new, or was set up by liblzma.
        let started = unsafe {
            match self.xz.threading() {
                None => sys::lzma_stream_decoder(&mut self.state, DECODER_MEMORY, 0),
                Some(mut threading) => {
                    // Enough to hold every block at once: coded, decoded, and with its dictionary.
                    let memory: u64 =
                        (limit as u64).saturating_mul(3).saturating_add(DECODER_MEMORY);
                    (threading.memlimit_threading, threading.memlimit_stop) = (memory, memory);
                    sys::lzma_stream_decoder_mt(&mut self.state, &threading)
                }
            }
        };
        self.run(started, stream, limit, output)
    }
}

impl Drop for Stream<'_> {
    fn drop(&mut self) {
        // SAFETY: the state is not used again.
        unsafe { sys::lzma_end(&mut self.state) };
    }
}

#[test]
fn the_version_is_the_library_s() {
    // SAFETY: it only returns a constant.
    let number = unsafe { sys::lzma_version_number() };
    let (major, minor, patch) = (number / 10_000_000, number / 10_000 % 1000, number / 10 % 1000);
    assert_eq!(SPEC.version, format!("liblzma {major}.{minor}.{patch}"));
}
