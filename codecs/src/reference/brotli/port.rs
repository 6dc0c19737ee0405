//! The port to Rust. It is slower than the C library, above all on small inputs, and keeps nothing
//! between blocks.

use std::io::{ErrorKind, Read};

use brotli::enc::{BrotliEncoderParams, StandardAlloc};

use super::settings::{Brotli, STANDARD_WINDOW_LOG};
use crate::error::Error;
use crate::instance::{Instance, Opened, Role};
use crate::reference::library_error;

pub(super) const VERSION: &str = "brotli 9.1.6";

const DECODER_BUFFER: usize = 1 << 16;

pub(super) fn open<'a>(brotli: &'a Brotli, _: Role, _: &'a [u8]) -> Opened<'a> {
    Ok(Box::new(brotli))
}

impl Instance for &Brotli {
    fn compress(&mut self, mut input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let window_log: u32 = self.window_log_for(input.len());
        let params = BrotliEncoderParams {
            quality: self.level as i32,
            lgwin: window_log as i32,
            large_window: window_log > STANDARD_WINDOW_LOG,
            size_hint: input.len(),
            ..BrotliEncoderParams::default()
        };
        // The fastest levels compress each buffer alone, so a small one would cost them dearly.
        let mut chunk: Vec<u8> = vec![0; input.len().clamp(1, 1 << 19)];
        let mut drained: Vec<u8> = vec![0; input.len().clamp(64, 1 << 16)];
        let heap = StandardAlloc::default();
        output.clear();
        brotli::BrotliCompressCustomAlloc(
            &mut input,
            output,
            &mut chunk,
            &mut drained,
            &params,
            heap,
        )
        .map(drop)
        .map_err(library_error)
    }

    fn decompress(
        &mut self,
        stream: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let decoder = brotli::Decompressor::new(stream, stream.len().clamp(1, DECODER_BUFFER));
        output.clear();
        match decoder.take((limit as u64).saturating_add(1)).read_to_end(output) {
            Ok(length) if length > limit => Err(Error::OutputTooLarge { limit }),
            Ok(_) => Ok(()),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(Error::Truncated),
            Err(error) => Err(library_error(error)),
        }
    }
}
