//! A library's failures, as our errors.

use crate::error::Error;

pub(super) fn library_error(error: impl std::fmt::Display) -> Error {
    Error::Library(error.to_string())
}

pub(super) fn out_of_memory() -> Error {
    library_error("the library could not allocate memory")
}
