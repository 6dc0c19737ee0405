//! What makes a context model a codec.
//!
//! Stream: the length field, then the range coder's bytes.

use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::frame;
use crate::param::Param;
use crate::range::{Coder, Decoder, Encoder, Meter};
use crate::registry::Built;

/// With 100 MB each of input, stream and output, the default leaves a process under 1 GiB.
pub(crate) const MEMORY: Param = Param::size(
    "memory",
    64 << 10,
    16 << 30,
    640 << 20,
    "The size at which the model restarts. Less costs ratio on large inputs.",
);

/// A predictor of bytes.
pub(super) trait Model {
    /// Codes the next byte, learns from it and returns it. A decoder ignores `byte`.
    fn code(&mut self, coder: &mut impl Coder, byte: u8) -> u8;
}

/// A model's parameters.
pub(super) trait Design: Send + Sync + Sized + 'static {
    /// A model that has seen nothing. It grows with the data, never with a stream's claims.
    fn model(&self) -> impl Model;

    /// See [`Codec::estimate`](crate::Codec::estimate).
    fn estimate(&self, input_bytes: u64) -> Estimate;

    fn build(self) -> Built {
        Ok(Box::new(Modelled(self)))
    }
}

struct Modelled<D>(D);

impl<D: Design> Method for Modelled<D> {
    fn compress(&self, input: &[u8]) -> Result<Vec<u8>, Error> {
        let mut encoder = Encoder::new(frame::begin(input.len()));
        let mut model = self.0.model();
        for &byte in input {
            model.code(&mut encoder, byte);
        }
        Ok(encoder.finish())
    }

    fn decompress(&self, stream: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
        let (length, body) = frame::open(stream, limit)?;
        let mut decoder = Decoder::new(body);
        let mut model = self.0.model();
        let mut output = Vec::new();
        while output.len() < length {
            if output.len() == output.capacity() {
                output.reserve_exact(output.len().max(4096).min(length - output.len()));
            }
            output.push(model.code(&mut decoder, 0));
            decoder.check()?;
        }
        decoder.finish().map(|()| output)
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        self.0.estimate(input_bytes)
    }

    fn costs(&self, _dictionary: &[u8], input: &[u8]) -> Option<Vec<f64>> {
        let mut model = self.0.model();
        let cost = |&byte| {
            let mut meter = Meter::default();
            model.code(&mut meter, byte);
            meter.bits
        };
        Some(input.iter().map(cost).collect())
    }
}
