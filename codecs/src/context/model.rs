//! What makes a context model a codec.
//!
//! Stream: the length field, then the range coder's bytes.

use crate::codec::{Estimate, Method, Opened};
use crate::error::Error;
use crate::frame;
use crate::instance::{Instance, Role};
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
    fn open<'a>(&'a self, _: Role, dictionary: &'a [u8]) -> Opened<'a> {
        Ok(Box::new(Primed { design: &self.0, dictionary }))
    }

    fn takes_dictionary(&self) -> bool {
        true
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        self.0.estimate(input_bytes)
    }

    fn costs(&self, dictionary: &[u8], input: &[u8]) -> Option<Vec<f64>> {
        let primed = Primed { design: &self.0, dictionary };
        let mut model = primed.model();
        let cost = |&byte| {
            let mut meter = Meter::default();
            model.code(&mut meter, byte);
            meter.bits
        };
        Some(input.iter().map(cost).collect())
    }
}

struct Primed<'a, D> {
    design: &'a D,
    dictionary: &'a [u8],
}

impl<D: Design> Primed<'_, D> {
    fn model(&self) -> impl Model {
        let mut model = self.design.model();
        for &byte in self.dictionary {
            model.code(&mut Meter::default(), byte);
        }
        model
    }
}

impl<D: Design> Instance for Primed<'_, D> {
    fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        frame::begin(input.len()).clone_into(output);
        let mut encoder = Encoder::new(std::mem::take(output));
        let mut model = self.model();
        for &byte in input {
            model.code(&mut encoder, byte);
        }
        *output = encoder.finish();
        Ok(())
    }

    fn decompress(
        &mut self,
        stream: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        output.clear();
        let (length, body) = frame::open(stream, limit)?;
        let mut decoder = Decoder::new(body);
        let mut model = self.model();
        while output.len() < length {
            if output.len() == output.capacity() {
                output.reserve_exact(output.len().max(4096).min(length - output.len()));
            }
            output.push(model.code(&mut decoder, 0));
            decoder.check()?;
        }
        decoder.finish()
    }
}
