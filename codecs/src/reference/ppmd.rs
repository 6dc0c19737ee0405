//! Shkarin's PPMd, variant I. The length field comes first, and sizes the arena on both sides.

use std::io::{Read, Write};

use ppmd_rust::{Ppmd8Decoder, Ppmd8Encoder, RestoreMethod};

use super::library_error;
use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::frame;
use crate::instance::{Instance, Opened, Role};
use crate::param::Param;
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "ppmd",
    family: Family::Reference,
    version: "ppmd-rust 1.5.1",
    summary: "PPMd variant I, after a length field.",
    params: &[
        Param::int("order", 2, 16, 6, "The longest context."),
        Param::size(
            "memory",
            1 << 20,
            2 << 30,
            768 << 20,
            "The largest arena; the model restarts when it fills.",
        ),
    ],
    max_input: u64::MAX,
    build: |settings| {
        Ok(Box::new(Ppmd { order: settings.int("order"), memory: settings.int("memory") }))
    },
};

struct Ppmd {
    order: u32,
    memory: u64,
}

impl Ppmd {
    /// Enough for text that comes twice, which makes the most contexts. Only the part in use becomes
    /// resident, but all of it counts as heap.
    fn arena(&self, length: u64) -> u32 {
        let fitted = length.saturating_mul(6 * u64::from(self.order)).saturating_add(1 << 16);
        fitted.min(self.memory) as u32
    }
}

impl Method for Ppmd {
    fn open<'a>(&'a self, _: Role, _: &'a [u8]) -> Opened<'a> {
        Ok(Box::new(self))
    }

    /// Noise costs a little over nine bits a byte.
    fn bound(&self, input_bytes: usize) -> usize {
        input_bytes.saturating_add(input_bytes / 4).saturating_add(1024)
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 40 + 10 * u64::from(self.order), self.arena(input_bytes).into())
    }
}

/// The library cannot reset a model, so each block gets a new one.
impl Instance for &Ppmd {
    fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        output.clear();
        frame::put(input.len(), output);
        let arena: u32 = self.arena(input.len() as u64);
        let mut encoder = Ppmd8Encoder::new(output, self.order, arena, RestoreMethod::Restart)
            .map_err(library_error)?;
        encoder.write_all(input).map_err(library_error)?;
        encoder.finish(false).map(drop).map_err(library_error)
    }

    fn decompress(
        &mut self,
        stream: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let (length, body) = frame::open(stream, limit)?;
        let arena: u32 = self.arena(length as u64);
        let decoder = Ppmd8Decoder::new(body, self.order, arena, RestoreMethod::Restart)
            .map_err(library_error)?;
        output.clear();
        decoder.take(length as u64).read_to_end(output).map_err(library_error)?;
        if output.len() == length { Ok(()) } else { Err(Error::Truncated) }
    }
}

#[test]
fn the_fitted_arena_costs_no_ratio() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (order, letters) in [(2, 255), (3, 255), (6, 7), (6, 255), (16, 1), (16, 3)] {
        // Text that comes twice makes the most contexts.
        let input = (0..20_000).map(|_| rng.u8(..=letters)).collect::<Vec<u8>>().repeat(2);
        let roomy =
            Ppmd8Encoder::new(frame::begin(input.len()), order, 32 << 20, RestoreMethod::Restart);
        let mut roomy = roomy.unwrap();
        roomy.write_all(&input).unwrap();
        let mut fitted: Vec<u8> = Vec::new();
        (&Ppmd { order, memory: 32 << 20 }).compress(&input, &mut fitted).unwrap();
        assert!(fitted == roomy.finish(false).unwrap(), "order {order}, {letters} letters");
    }
}
