//! The `.bz2` format: Burrows-Wheeler blocks under Huffman codes.

use bzip2::{Action, Compress, Compression, Decompress, Status};

use super::buffer::{Progress, pump};
use super::library_error;
use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::instance::{Instance, Opened, Role};
use crate::param::Param;
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "bzip2",
    family: Family::Reference,
    version: "bzip2 0.6.1",
    summary: "The .bz2 format: block sorting, then Huffman codes, from a port to Rust.",
    params: &[Param::int("level", 1, 9, 9, "The block size, in units of 100,000 bytes.")],
    max_input: u64::MAX,
    build: |settings| Ok(Box::new(Bzip2 { level: settings.int("level") })),
};

/// The default: how hard to try the quick sort before the one for repetitive text.
const WORK_FACTOR: u32 = 30;

struct Bzip2 {
    level: u32,
}

impl Method for Bzip2 {
    fn open<'a>(&'a self, _: Role, _: &'a [u8]) -> Opened<'a> {
        Ok(Box::new(self))
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 60, 8 << 20)
    }
}

/// The library cannot reset a coder, so each block gets a new one.
impl Instance for &Bzip2 {
    fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let mut coder = Compress::new(Compression::new(self.level), WORK_FACTOR);
        output.clear();
        // SAFETY: the library counts what it writes.
        unsafe {
            pump(output, usize::MAX, |spare| {
                let (rest, before) = (&input[coder.total_in() as usize..], coder.total_out());
                let action: Action = if rest.is_empty() { Action::Finish } else { Action::Run };
                let status = coder.compress_uninit(rest, spare, action).map_err(library_error)?;
                let written = (coder.total_out() - before) as usize;
                Ok(Progress { written, finished: status == Status::StreamEnd })
            })
        }
    }

    fn decompress(
        &mut self,
        stream: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let mut coder = Decompress::new(false);
        output.clear();
        // SAFETY: the library counts what it writes.
        unsafe {
            pump(output, limit, |spare| {
                let (rest, before) = (&stream[coder.total_in() as usize..], coder.total_out());
                let status = coder.decompress_uninit(rest, spare).map_err(library_error)?;
                let written = (coder.total_out() - before) as usize;
                match status {
                    Status::StreamEnd => Ok(Progress { written, finished: true }),
                    Status::MemNeeded => Err(super::out_of_memory()),
                    _ if written == 0 && rest.is_empty() => Err(Error::Truncated),
                    _ => Ok(Progress { written, finished: false }),
                }
            })
        }
    }
}
