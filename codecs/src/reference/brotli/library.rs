//! The C library. It cannot reset a coder, so each block gets a new one; only the dictionary's hash
//! table is kept.

use std::ffi::c_int;
use std::marker::PhantomData;
use std::ptr::null_mut;

use compu_brotli_sys as sys;

use super::settings::{Brotli, STANDARD_WINDOW_LOG};
use crate::error::Error;
use crate::instance::{self, Decode, Encode, Opened, Role};
use crate::reference::buffer::{Progress, pump};
use crate::reference::c_heap::{Owned, opaque_free, opaque_malloc};
use crate::reference::library_error;

pub(super) const VERSION: &str = "brotli 1.2.0";

const MALLOC: sys::brotli_alloc_func = Some(opaque_malloc);
const FREE: sys::brotli_free_func = Some(opaque_free);
const RAW: c_int = sys::BrotliSharedDictionaryType_BROTLI_SHARED_DICTIONARY_RAW;

pub(super) fn open<'a>(brotli: &'a Brotli, role: Role, dictionary: &'a [u8]) -> Opened<'a> {
    let decoder = move || Ok(Decoder { brotli, dictionary });
    instance::of_sides(role, || Encoder::new(brotli, dictionary), decoder)
}

fn check(succeeded: c_int) -> Result<(), Error> {
    if succeeded == 0 { Err(library_error("the Brotli library failed")) } else { Ok(()) }
}

struct Encoder<'a> {
    brotli: &'a Brotli,
    /// Points into the dictionary.
    prepared: Option<Owned<sys::BrotliEncoderPreparedDictionary>>,
    dictionary: PhantomData<&'a [u8]>,
}

impl<'a> Encoder<'a> {
    fn new(brotli: &'a Brotli, dictionary: &'a [u8]) -> Result<Self, Error> {
        let (bytes, start, level) = (dictionary.len(), dictionary.as_ptr(), brotli.level as c_int);
        // SAFETY: the object is new and paired with its destructor, and the dictionary outlives it.
        let prepare = || unsafe {
            Owned::new(
                sys::BrotliEncoderPrepareDictionary(
                    RAW,
                    bytes,
                    start,
                    level,
                    MALLOC,
                    FREE,
                    null_mut(),
                ),
                sys::BrotliEncoderDestroyPreparedDictionary,
            )
        };
        let prepared = (bytes > 0).then(prepare).transpose()?;
        Ok(Self { brotli, prepared, dictionary: PhantomData })
    }
}

impl Encode for Encoder<'_> {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let window_log: u32 = self.brotli.window_log_for(input.len());
        let parameters = [
            (sys::BrotliEncoderParameter_BROTLI_PARAM_QUALITY, self.brotli.level),
            (sys::BrotliEncoderParameter_BROTLI_PARAM_LGWIN, window_log),
            (
                sys::BrotliEncoderParameter_BROTLI_PARAM_LARGE_WINDOW,
                (window_log > STANDARD_WINDOW_LOG).into(),
            ),
            (sys::BrotliEncoderParameter_BROTLI_PARAM_SIZE_HINT, input.len().min(1 << 30) as u32),
        ];
        let (mut from, mut unread) = (input.as_ptr(), input.len());
        // SAFETY: the state is new and paired with its destructor. Each pointer comes with its length,
        // and the library fills the room that it uses up.
        unsafe {
            let state = Owned::new(
                sys::BrotliEncoderCreateInstance(MALLOC, FREE, null_mut()),
                sys::BrotliEncoderDestroyInstance,
            )?;
            for (key, value) in parameters {
                check(sys::BrotliEncoderSetParameter(state.get(), key, value))?;
            }
            if let Some(prepared) = &self.prepared {
                check(sys::BrotliEncoderAttachPreparedDictionary(state.get(), prepared.get()))?;
            }
            pump(output, usize::MAX, |spare| {
                let (mut to, mut room) = (spare.as_mut_ptr().cast(), spare.len());
                check(sys::BrotliEncoderCompressStream(
                    state.get(),
                    sys::BrotliEncoderOperation_BROTLI_OPERATION_FINISH,
                    &mut unread,
                    &mut from,
                    &mut room,
                    &mut to,
                    null_mut(),
                ))?;
                let finished: bool = sys::BrotliEncoderIsFinished(state.get()) != 0;
                Ok(Progress { written: spare.len() - room, finished })
            })
        }
    }
}

struct Decoder<'a> {
    brotli: &'a Brotli,
    dictionary: &'a [u8],
}

impl Decode for Decoder<'_> {
    fn decode(&mut self, stream: &[u8], limit: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        let (mut from, mut unread) = (stream.as_ptr(), stream.len());
        // SAFETY: as for the encoder; and the dictionary outlives the state.
        unsafe {
            let state = Owned::new(
                sys::BrotliDecoderCreateInstance(MALLOC, FREE, null_mut()),
                sys::BrotliDecoderDestroyInstance,
            )?;
            let key = sys::BrotliDecoderParameter_BROTLI_DECODER_PARAM_LARGE_WINDOW;
            let is_large: bool = self.brotli.window_log > STANDARD_WINDOW_LOG;
            check(sys::BrotliDecoderSetParameter(state.get(), key, is_large.into()))?;
            if !self.dictionary.is_empty() {
                let (bytes, start) = (self.dictionary.len(), self.dictionary.as_ptr());
                check(sys::BrotliDecoderAttachDictionary(state.get(), RAW, bytes, start))?;
            }
            pump(output, limit, |spare| {
                let (mut to, mut room) = (spare.as_mut_ptr().cast(), spare.len());
                let finished: bool = match sys::BrotliDecoderDecompressStream(
                    state.get(),
                    &mut unread,
                    &mut from,
                    &mut room,
                    &mut to,
                    null_mut(),
                ) {
                    sys::BrotliDecoderResult_BROTLI_DECODER_RESULT_SUCCESS => true,
                    sys::BrotliDecoderResult_BROTLI_DECODER_RESULT_NEEDS_MORE_OUTPUT => false,
                    sys::BrotliDecoderResult_BROTLI_DECODER_RESULT_NEEDS_MORE_INPUT => {
                        return Err(Error::Truncated);
                    }
                    _ => return Err(Error::Corrupt("the Brotli library rejects it")),
                };
                Ok(Progress { written: spare.len() - room, finished })
            })
        }
    }
}

#[test]
fn the_version_is_the_library_s() {
    // SAFETY: it only returns a constant.
    let number: u32 = unsafe { sys::BrotliEncoderVersion() };
    let (major, minor, patch) = (number >> 24, number >> 12 & 0xfff, number & 0xfff);
    assert_eq!(VERSION, format!("brotli {major}.{minor}.{patch}"));
}
