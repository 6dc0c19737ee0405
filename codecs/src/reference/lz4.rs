//! One LZ4 block, from lz4_flex. A block does not record its length, so our length field comes first.

use lz4_flex::block::{self, CompressTable};

use super::buffer::{append, write_only};
use super::library_error;
use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::frame;
use crate::instance::{self, Decode, Encode, Opened, Role};
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "lz4",
    family: Family::Reference,
    version: "lz4_flex 0.14.2",
    summary: "One LZ4 block, after a length field, from a port to Rust. It hashes a dictionary \
        again for every block, which `liblz4` does not.",
    params: &[],
    max_input: MAX_INPUT,
    build: |_| Ok(Box::new(Lz4)),
};

/// The block format's own limit.
pub(super) const MAX_INPUT: u64 = 0x7e00_0000;
pub(super) const WINDOW: usize = 1 << 16;
/// Each stream byte adds at most this much to a match's length.
const MAX_RATIO: usize = 255;

/// Splits a stream into the decoded length and a block that is long enough to give it.
pub(super) fn open_block(stream: &[u8], limit: usize) -> Result<(usize, &[u8]), Error> {
    let (length, block) = frame::open(stream, limit)?;
    if length / MAX_RATIO > block.len() { Err(Error::Truncated) } else { Ok((length, block)) }
}

struct Lz4;

impl Method for Lz4 {
    fn open<'a>(&'a self, role: Role, dictionary: &'a [u8]) -> Opened<'a> {
        let encoder = move || Ok(Encoder { dictionary, table: None });
        instance::of_sides(role, encoder, move || Ok(Decoder { dictionary }))
    }

    fn takes_dictionary(&self) -> bool {
        true
    }

    fn reach(&self) -> usize {
        WINDOW
    }

    fn bound(&self, input_bytes: usize) -> usize {
        frame::LONGEST + block::get_maximum_output_size(input_bytes.min(MAX_INPUT as usize))
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 2, 1 << 16)
    }
}

struct Encoder<'a> {
    dictionary: &'a [u8],
    table: Option<CompressTable>,
}

impl Encoder<'_> {
    /// The two kinds of table hash differently, so each input gets the one that the library would
    /// have chosen for it.
    fn table(&mut self, input_bytes: usize) -> &mut CompressTable {
        let small: bool = input_bytes < u16::MAX.into();
        self.table.take_if(|table| matches!(table, CompressTable::Small(_)) != small);
        self.table.get_or_insert_with(if small {
            CompressTable::small
        } else {
            CompressTable::large
        })
    }
}

impl Encode for Encoder<'_> {
    fn encode(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        frame::put(input.len(), output);
        // SAFETY: the encoder only writes, and returns how much.
        unsafe {
            append(output, block::get_maximum_output_size(input.len()), |spare| {
                let block: &mut [u8] = write_only(spare);
                match self.dictionary {
                    [] => block::compress_into_with_table(input, block, self.table(input.len())),
                    dictionary => block::compress_into_with_dict(input, block, dictionary),
                }
                .map_err(library_error)
            })
        }
    }
}

struct Decoder<'a> {
    dictionary: &'a [u8],
}

impl Decode for Decoder<'_> {
    fn decode(&mut self, stream: &[u8], limit: usize, output: &mut Vec<u8>) -> Result<(), Error> {
        let (length, block) = open_block(stream, limit)?;
        // SAFETY: the decoder returns how much it wrote. The library's own `decompress` gives it
        // unwritten memory too.
        unsafe {
            append(output, length, |spare| {
                let text: &mut [u8] = write_only(&mut spare[..length]);
                match self.dictionary {
                    [] => block::decompress_into(block, text),
                    dictionary => block::decompress_into_with_dict(block, text, dictionary),
                }
                .map_err(library_error)
            })?;
        }
        if output.len() == length { Ok(()) } else { Err(Error::Truncated) }
    }
}
