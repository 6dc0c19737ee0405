//! No compression: one `memcpy`, which is as fast as any codec could be.

use crate::codec::{Estimate, Method};
use crate::error::Error;
use crate::instance::{Instance, Opened, Role};
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "store",
    family: Family::Reference,
    version: "1",
    summary: "A plain copy.",
    params: &[],
    max_input: u64::MAX,
    build: |_| Ok(Box::new(Store)),
};

struct Store;

impl Method for Store {
    fn open<'a>(&'a self, _: Role, _: &'a [u8]) -> Opened<'a> {
        Ok(Box::new(Store))
    }

    fn bound(&self, input_bytes: usize) -> usize {
        input_bytes
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 1, 0)
    }
}

impl Instance for Store {
    fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        output.clear();
        output.extend_from_slice(input);
        Ok(())
    }

    fn decompress(
        &mut self,
        stream: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        if stream.len() > limit {
            return Err(Error::OutputTooLarge { limit });
        }
        self.compress(stream, output)
    }
}
