//! Today's libraries, set up as their own tools would: tables fitted to the input, no optional
//! checksums, and every allocation visible to a counting allocator.

mod brotli;
mod buffer;
mod bzip2;
#[cfg(feature = "c-codecs")]
mod c_heap;
mod deflate;
mod failure;
#[cfg(feature = "c-codecs")]
mod libdeflate;
#[cfg(feature = "c-codecs")]
mod liblz4;
mod lz4;
mod ppmd;
mod snappy;
mod store;
#[cfg(feature = "c-codecs")]
mod xz;
#[cfg(feature = "c-codecs")]
mod zstd;

use failure::{library_error, out_of_memory};

use crate::spec::Spec;

pub(crate) const SPECS: &[Spec] = &[
    store::SPEC,
    lz4::SPEC,
    #[cfg(feature = "c-codecs")]
    liblz4::SPEC,
    snappy::SPEC,
    deflate::SPEC,
    #[cfg(feature = "c-codecs")]
    libdeflate::SPEC,
    bzip2::SPEC,
    #[cfg(feature = "c-codecs")]
    xz::SPEC,
    #[cfg(feature = "c-codecs")]
    zstd::SPEC,
    brotli::SPEC,
    ppmd::SPEC,
];
