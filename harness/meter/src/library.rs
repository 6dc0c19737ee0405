//! A user's shared library, as an [`Instance`]. The `harness.h` that `harness init` writes states its side of this.
//!
//! Nothing can make foreign code safe. It runs in a worker, so whatever it breaks is one row, and
//! guard bytes catch the usual slip: writing past the capacity.

use std::ffi::{CStr, CString, c_char, c_void};
use std::mem::MaybeUninit;
use std::ptr;

use codecs::{Error, Instance};
use libloading::os::unix::{self, RTLD_LOCAL, RTLD_NOW};

use crate::window::ALIGNMENT;

/// What follows the capacity in every buffer.
pub const GUARD_BYTES: usize = 4096;
/// An overrun nearly always starts here, and checking this much takes a nanosecond.
const NEAR_GUARD_BYTES: usize = 32;
/// The whole guard is checked in the first call, and in one of this many after it.
const WHOLE_GUARD_EVERY: u32 = 1021;
const GUARD: u8 = 0xc7;

#[repr(align(16))]
struct Aligned([u8; ALIGNMENT]);
static NOTHING: Aligned = Aligned([0; ALIGNMENT]);

type Code = unsafe extern "C" fn(*mut c_void, *const u8, usize, *mut u8, usize) -> i64;

/// Its functions.
pub struct Library {
    compress: Code,
    decompress: Code,
    open: Option<unsafe extern "C" fn(*const c_char, *const u8, usize) -> *mut c_void>,
    close: Option<unsafe extern "C" fn(*mut c_void)>,
    bound: Option<unsafe extern "C" fn(usize) -> usize>,
    max_input: Option<unsafe extern "C" fn() -> u64>,
    version: Option<unsafe extern "C" fn() -> *const c_char>,
}

impl Library {
    /// It stays loaded until the worker ends.
    pub fn load(path: &str) -> Result<Self, String> {
        // SAFETY: see the module's note. Binding now keeps the linker out of the timed calls.
        let library = unsafe { unix::Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) };
        let library = library.map_err(|error| {
            let cause = std::error::Error::source(&error).map(|cause| format!(": {cause}"));
            format!("cannot load the library: {error}{}", cause.unwrap_or_default())
        })?;
        let library: &'static unix::Library = Box::leak(Box::new(library));
        let required = |name: &str| {
            function::<Code>(library, name).ok_or_else(|| {
                format!(
                    "`{path}` does not export `{name}` (C++ needs `extern \"C\"`, and Rust \
                     `#[unsafe(no_mangle)]`)"
                )
            })
        };
        Ok(Self {
            compress: required("harness_compress")?,
            decompress: required("harness_decompress")?,
            open: function(library, "harness_open"),
            close: function(library, "harness_close"),
            bound: function(library, "harness_bound"),
            max_input: function(library, "harness_max_input"),
            version: function(library, "harness_version"),
        })
    }

    /// What it says that its version is.
    pub fn version(&self) -> Option<String> {
        // SAFETY: the header says that the result is null or a C string.
        self.version.and_then(|version| unsafe {
            let text = version();
            (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
        })
    }

    /// The longest input that it takes, if it has a limit.
    pub fn max_input(&self) -> Option<u64> {
        // SAFETY: it takes no pointers.
        self.max_input.map(|max_input| unsafe { max_input() })
    }

    /// Whether it has `harness_open`, without which it gets no parameters and no dictionary.
    pub fn has_open(&self) -> bool {
        self.open.is_some()
    }

    /// The capacity for a stream. The default leaves room for a textbook's triple for each byte.
    pub fn bound(&self, input_bytes: usize) -> usize {
        match self.bound {
            // SAFETY: it takes no pointers.
            Some(bound) => unsafe { bound(input_bytes) },
            None => input_bytes.saturating_mul(4).saturating_add(4096),
        }
    }

    /// Every call of the instance is given `capacity`. If they are `counted`, the whole guard would
    /// be too, so it is left to the passes that are not.
    pub(crate) fn open<'a>(
        &'a self,
        params: &str,
        dictionary: &'a [u8],
        capacity: usize,
        counted: bool,
    ) -> Result<State<'a>, Error> {
        let text = CString::new(params).map_err(|_| failed("a parameter holds a zero byte"))?;
        let start = if dictionary.is_empty() { ptr::null() } else { dictionary.as_ptr() };
        // SAFETY: the text and the dictionary both outlive the state.
        let state = self.open.map(|open| unsafe { open(text.as_ptr(), start, dictionary.len()) });
        if state.is_some_and(|state| state.is_null()) {
            return Err(failed(format!("harness_open returned NULL for \"{params}\"")));
        }
        let state = state.unwrap_or(ptr::null_mut());
        Ok(State {
            library: self,
            state,
            capacity,
            until_whole_guard: if counted { u32::MAX } else { 0 },
            _params: text,
        })
    }
}

fn function<T: Copy>(library: &'static unix::Library, name: &str) -> Option<T> {
    // SAFETY: each caller names the type that the header gives the symbol.
    unsafe { library.get::<T>(name.as_bytes()) }.ok().map(|symbol| *symbol)
}

#[cold]
fn failed(why: impl Into<String>) -> Error {
    Error::Library(why.into())
}

pub(crate) struct State<'a> {
    library: &'a Library,
    state: *mut c_void,
    capacity: usize,
    until_whole_guard: u32,
    _params: CString,
}

impl State<'_> {
    #[inline]
    fn call(&mut self, code: Code, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        if self.until_whole_guard == 0 {
            self.until_whole_guard = WHOLE_GUARD_EVERY;
            return self.guarded::<GUARD_BYTES>(code, input, output);
        }
        self.until_whole_guard -= 1;
        self.guarded::<NEAR_GUARD_BYTES>(code, input, output)
    }

    #[inline]
    fn guarded<const N: usize>(
        &mut self,
        code: Code,
        input: &[u8],
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let capacity = self.capacity;
        output.clear();
        (output.try_reserve_exact(capacity.saturating_add(GUARD_BYTES)))
            .map_err(|_| failed(format!("there is no room for a capacity of {capacity} bytes")))?;
        output.spare_capacity_mut()[capacity..][..N].fill(MaybeUninit::new(GUARD));
        let start = output.as_mut_ptr();
        // An empty vector was never allocated, so its address is not aligned.
        let from: *const u8 = if input.is_empty() { NOTHING.0.as_ptr() } else { input.as_ptr() };
        // SAFETY: both buffers are as long as is said, and the guard was written just now.
        let (written, intact) = unsafe {
            let written = code(self.state, from, input.len(), start, capacity);
            (written, *start.add(capacity).cast::<[u8; N]>() == [GUARD; N])
        };
        match usize::try_from(written) {
            Ok(length) if intact && length <= capacity => {
                // SAFETY: the library says that it wrote these bytes.
                unsafe { output.set_len(length) };
                Ok(())
            }
            _ if !intact => {
                // The heap may be damaged, and a crash while freeing would hide the cause.
                std::mem::forget(std::mem::take(output));
                self.state = ptr::null_mut();
                Err(failed(format!("the library wrote past its capacity of {capacity} bytes")))
            }
            Ok(_) => Err(failed(format!(
                "the library returned {written}, past its capacity of {capacity} bytes"
            ))),
            Err(_) => Err(failed(format!("the library returned {written}"))),
        }
    }
}

impl Instance for State<'_> {
    fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        self.call(self.library.compress, input, output)
    }

    fn decompress(&mut self, stream: &[u8], _: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        self.call(self.library.decompress, stream, output)
    }
}

impl Drop for State<'_> {
    fn drop(&mut self) {
        if let Some(close) = self.library.close.filter(|_| !self.state.is_null()) {
            // SAFETY: the state came from `harness_open`, and is not used again.
            unsafe { close(self.state) };
        }
    }
}
