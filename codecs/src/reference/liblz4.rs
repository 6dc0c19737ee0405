//! The stream of `lz4`, from the C library: its fast encoder, and the slower ones that it calls HC.

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;

use super::buffer::append;
use super::c_heap::{self, Owned};
use super::library_error;
use super::lz4::{MAX_INPUT, WINDOW, open_block};
use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::frame;
use crate::instance::{self, Decode, Encode, Opened, Role};
use crate::param::Param;
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "liblz4",
    family: Family::Reference,
    version: "lz4 1.10.0",
    summary: "One LZ4 block, after a length field, from the C library.",
    params: &[Param::int(
        "level",
        -100,
        12,
        1,
        "1 and 0 are the fast encoder, and -N is `lz4 --fast=N`; from 2 up are the HC encoders.",
    )],
    max_input: MAX_INPUT,
    build: |settings| Ok(Box::new(Liblz4 { level: settings.int("level") })),
};

const FIRST_HC_LEVEL: c_int = 2;
const FIRST_OPTIMAL_LEVEL: c_int = 10;
/// The optimal parser's table: 4,099 entries of four integers.
const PARSER_BYTES: usize = 4099 * 16;

type State = *mut c_void;

// lz4-sys builds all of the library, and declares only a part.
unsafe extern "C" {
    safe fn LZ4_sizeofState() -> c_int;
    safe fn LZ4_sizeofStateHC() -> c_int;
    fn LZ4_initStream(state: State, bytes: usize) -> State;
    fn LZ4_initStreamHC(state: State, bytes: usize) -> State;
    fn LZ4_resetStream_fast(state: State);
    fn LZ4_resetStreamHC_fast(state: State, level: c_int);
    fn LZ4_loadDictSlow(state: State, dictionary: *const u8, bytes: c_int) -> c_int;
    fn LZ4_loadDictHC(state: State, dictionary: *const u8, bytes: c_int) -> c_int;
    fn LZ4_attach_dictionary(state: State, loaded: State);
    fn LZ4_attach_HC_dictionary(state: State, loaded: State);
    fn LZ4_compress_fast_extState_fastReset(
        _: State,
        _: *const u8,
        _: *mut u8,
        _: c_int,
        _: c_int,
        _: c_int,
    ) -> c_int;
    fn LZ4_compress_HC_extStateHC_fastReset(
        _: State,
        _: *const u8,
        _: *mut u8,
        _: c_int,
        _: c_int,
        _: c_int,
    ) -> c_int;
    fn LZ4_compress_fast_continue(
        _: State,
        _: *const u8,
        _: *mut u8,
        _: c_int,
        _: c_int,
        _: c_int,
    ) -> c_int;
    fn LZ4_compress_HC_continue(_: State, _: *const u8, _: *mut u8, _: c_int, _: c_int) -> c_int;
    fn LZ4_decompress_safe_usingDict(
        _: *const u8,
        _: *mut u8,
        _: c_int,
        _: c_int,
        _: *const u8,
        _: c_int,
    ) -> c_int;
}

struct Liblz4 {
    level: c_int,
}

impl Method for Liblz4 {
    fn open<'a>(&'a self, role: Role, dictionary: &'a [u8]) -> Opened<'a> {
        let encoder = move || Encoder::new(self.level, dictionary);
        instance::of_sides(role, encoder, move || Ok(Decoder { dictionary }))
    }

    fn takes_dictionary(&self) -> bool {
        true
    }

    fn reach(&self) -> usize {
        WINDOW
    }

    fn bound(&self, input_bytes: usize) -> usize {
        frame::LONGEST + block_bound(input_bytes) as usize
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 2 + 6 * (self.level - 1).max(0) as u64, 1 << 20)
    }
}

fn block_bound(input_bytes: usize) -> c_int {
    // SAFETY: it is only arithmetic.
    unsafe { lz4_sys::LZ4_compressBound(input_bytes.min(MAX_INPUT as usize) as c_int) }
}

struct Encoder<'a> {
    level: c_int,
    state: Owned<c_void>,
    /// A second state, which holds the dictionary's hash table and points into its bytes.
    loaded: Option<Owned<c_void>>,
    dictionary: PhantomData<&'a [u8]>,
    /// The optimal parser takes its table from C's `malloc`, and has no hook for another. This is
    /// never touched, and stands for it in the peak heap.
    _parser: Vec<u8>,
}

impl<'a> Encoder<'a> {
    fn new(level: c_int, dictionary: &'a [u8]) -> Result<Self, Error> {
        let is_hc: bool = level >= FIRST_HC_LEVEL;
        // SAFETY: the block has the size that the library asks for, and `malloc`'s alignment.
        let new_state = || unsafe {
            let bytes = if is_hc { LZ4_sizeofStateHC() } else { LZ4_sizeofState() } as usize;
            let state: Owned<c_void> = Owned::new(c_heap::malloc(bytes), c_heap::free)?;
            if is_hc {
                LZ4_resetStreamHC_fast(LZ4_initStreamHC(state.get(), bytes), level);
            } else {
                LZ4_initStream(state.get(), bytes);
            }
            Ok::<_, Error>(state)
        };
        let loaded = (!dictionary.is_empty()).then(new_state).transpose()?;
        if let Some(loaded) = &loaded {
            let load = if is_hc { LZ4_loadDictHC } else { LZ4_loadDictSlow };
            // SAFETY: the state is of the right kind, and the dictionary outlives it.
            unsafe { load(loaded.get(), dictionary.as_ptr(), dictionary.len() as c_int) };
        }
        let _parser =
            Vec::with_capacity(if level < FIRST_OPTIMAL_LEVEL { 0 } else { PARSER_BYTES });
        Ok(Self { level, state: new_state()?, loaded, dictionary: PhantomData, _parser })
    }
}

impl Encode for Encoder<'_> {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        frame::put(input.len(), output);
        // The library subtracts from the input's address, and an empty slice's may be next to zero.
        let input: &[u8] = if input.is_empty() { &b"\0"[..0] } else { input };
        let (state, level, speed) = (self.state.get(), self.level, 1 - self.level.min(0));
        let (from, bytes, room) = (input.as_ptr(), input.len() as c_int, block_bound(input.len()));
        // SAFETY: the states are of the level's kind, and are reset so that they point at no earlier
        // input. The library writes at most `room` bytes, and returns how many.
        unsafe {
            append(output, room as usize, |spare| {
                let to: *mut u8 = spare.as_mut_ptr().cast();
                let written: c_int = match (&self.loaded, level >= FIRST_HC_LEVEL) {
                    (None, false) => {
                        LZ4_compress_fast_extState_fastReset(state, from, to, bytes, room, speed)
                    }
                    (None, true) => {
                        LZ4_compress_HC_extStateHC_fastReset(state, from, to, bytes, room, level)
                    }
                    (Some(loaded), false) => {
                        LZ4_resetStream_fast(state);
                        LZ4_attach_dictionary(state, loaded.get());
                        LZ4_compress_fast_continue(state, from, to, bytes, room, speed)
                    }
                    (Some(loaded), true) => {
                        LZ4_resetStreamHC_fast(state, level);
                        LZ4_attach_HC_dictionary(state, loaded.get());
                        LZ4_compress_HC_continue(state, from, to, bytes, room)
                    }
                };
                if written > 0 { Ok(written as usize) } else { Err(library_error("liblz4 failed")) }
            })
        }
    }
}

struct Decoder<'a> {
    dictionary: &'a [u8],
}

impl Decode for Decoder<'_> {
    fn decode(&mut self, stream: &[u8], limit: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        const REJECTED: Error = Error::Corrupt("liblz4 rejects it");
        let (length, block) = open_block(stream, limit)?;
        let block_bytes: c_int = block.len().try_into().or(Err(REJECTED))?;
        // SAFETY: each pointer comes with its length, and the library returns how much it wrote.
        unsafe {
            append(output, length, |spare| {
                let written: c_int = LZ4_decompress_safe_usingDict(
                    block.as_ptr(),
                    spare.as_mut_ptr().cast(),
                    block_bytes,
                    length as c_int,
                    self.dictionary.as_ptr(),
                    self.dictionary.len() as c_int,
                );
                written.try_into().or(Err(REJECTED))
            })?;
        }
        if output.len() == length { Ok(()) } else { Err(Error::Truncated) }
    }
}

#[test]
fn the_version_is_the_library_s() {
    // SAFETY: it only returns a constant.
    let number: c_int = unsafe { lz4_sys::LZ4_versionNumber() };
    let (major, minor, patch) = (number / 10_000, number / 100 % 100, number % 100);
    assert_eq!(SPEC.version, format!("lz4 {major}.{minor}.{patch}"));
}
