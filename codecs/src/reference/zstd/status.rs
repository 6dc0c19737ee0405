//! The library's return codes.

use std::ffi::CStr;

use zstd_sys as sys;

use crate::error::Error;
use crate::reference::library_error;

/// The library returns errors as very large sizes.
pub(super) fn check(code: usize) -> Result<usize, Error> {
    // SAFETY: both take any code, and the name is a constant string.
    unsafe {
        if sys::ZSTD_isError(code) == 0 {
            return Ok(code);
        }
        Err(library_error(CStr::from_ptr(sys::ZSTD_getErrorName(code)).to_string_lossy()))
    }
}
