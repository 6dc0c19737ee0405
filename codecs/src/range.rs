//! The one arithmetic coder: a range coder with 64-bit state that writes a byte at a time.
//!
//! The stream is a binary fraction inside an interval that each symbol narrows to its share. The
//! width never falls below 2^56, so rounding costs a symbol at most `total / 2^56` of its share, and
//! one last byte ends the stream.

use crate::error::Error;

/// [`Coder::bit`] takes probabilities in units of `1 / ONE`.
pub(crate) const ONE: u32 = 1 << 16;

const MIN_WIDTH: u64 = 1 << 56;

/// A decoder holds eight bytes, so it ends with seven that the encoder never wrote. They are zeros.
const READ_AHEAD: usize = 7;

/// Where a model meets the coder. One model function serves both directions, so they cannot differ.
pub(crate) trait Coder {
    /// Codes a decision that is true with `probability`, above 0 and below [`ONE`]. A decoder
    /// ignores `bit`, and every coder returns the real one.
    fn bit(&mut self, probability: u32, bit: bool) -> bool;

    /// Opens a choice among `total` parts, at most 2^40. A decoder names a part of the real symbol.
    fn open(&mut self, total: u64) -> Option<u64>;

    /// Closes the choice with the symbol that owns `size` parts from `start`.
    fn close(&mut self, start: u64, size: u64);

    /// Codes one of `shares`, pairs of a symbol and its size that add up to `total`, and returns
    /// it. A decoder ignores `symbol`.
    #[inline(always)]
    fn choose<S: PartialEq>(
        &mut self,
        total: u64,
        shares: impl Iterator<Item = (S, u64)>,
        symbol: S,
    ) -> S
    where
        Self: Sized,
    {
        let point = self.open(total);
        let mut start = 0;
        for (candidate, size) in shares {
            if point.map_or(candidate == symbol, |point| point < start + size) {
                self.close(start, size);
                return candidate;
            }
            start += size;
        }
        unreachable!("the shares cover every symbol and every part")
    }
}

pub(crate) struct Encoder {
    stream: Vec<u8>,
    low: u64,
    width: u64,
    part: u64,
}

impl Encoder {
    /// Appends to `stream`.
    pub(crate) fn new(stream: Vec<u8>) -> Self {
        Self { stream, low: 0, width: u64::MAX, part: 0 }
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        // The interval holds a multiple of the least width, and one byte names it.
        self.narrow(MIN_WIDTH - 1, MIN_WIDTH - 1);
        self.stream
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, width: u64) {
        let (low, carry) = self.low.overflowing_add(offset);
        (self.low, self.width) = (low, width);
        if carry {
            self.carry();
        }
        while self.width < MIN_WIDTH {
            self.stream.push((self.low >> 56) as u8);
            self.low <<= 8;
            self.width <<= 8;
        }
    }

    /// The fraction stays below 1, so a carry stops within the coder's own bytes.
    fn carry(&mut self) {
        for byte in self.stream.iter_mut().rev() {
            *byte = byte.wrapping_add(1);
            if *byte != 0 {
                break;
            }
        }
    }
}

impl Coder for Encoder {
    #[inline(always)]
    fn bit(&mut self, probability: u32, bit: bool) -> bool {
        debug_assert!(0 < probability && probability < ONE);
        let split = self.width / u64::from(ONE) * u64::from(probability);
        let (offset, width) = if bit { (0, split) } else { (split, self.width - split) };
        self.narrow(offset, width);
        bit
    }

    #[inline(always)]
    fn open(&mut self, total: u64) -> Option<u64> {
        self.part = self.width / total;
        None
    }

    #[inline(always)]
    fn close(&mut self, start: u64, size: u64) {
        assert!(size > 0, "a model gave a symbol no share");
        self.narrow(self.part * start, self.part * size);
    }
}

pub(crate) struct Decoder<'a> {
    stream: &'a [u8],
    position: usize,
    /// The fraction, less the interval's low end.
    value: u64,
    width: u64,
    part: u64,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(stream: &'a [u8]) -> Self {
        let mut decoder = Self { stream, position: 0, value: 0, width: u64::MAX, part: 0 };
        (0..=READ_AHEAD).for_each(|_| decoder.shift());
        decoder
    }

    /// Fails once the decoder has needed a byte that the stream lacks.
    #[inline(always)]
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.position > self.stream.len() + READ_AHEAD { Err(Error::Truncated) } else { Ok(()) }
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        if self.position < self.stream.len() + READ_AHEAD {
            return Err(Error::Corrupt("bytes follow the end of the data"));
        }
        self.check()
    }

    #[inline(always)]
    fn shift(&mut self) {
        let byte = self.stream.get(self.position).copied().unwrap_or(0);
        self.value = self.value << 8 | u64::from(byte);
        self.position += 1;
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, width: u64) {
        (self.value, self.width) = (self.value - offset, width);
        while self.width < MIN_WIDTH {
            self.shift();
            self.width <<= 8;
        }
    }
}

impl Coder for Decoder<'_> {
    #[inline(always)]
    fn bit(&mut self, probability: u32, _: bool) -> bool {
        let split = self.width / u64::from(ONE) * u64::from(probability);
        let bit = self.value < split;
        let (offset, width) = if bit { (0, split) } else { (split, self.width - split) };
        self.narrow(offset, width);
        bit
    }

    #[inline(always)]
    fn open(&mut self, total: u64) -> Option<u64> {
        self.part = self.width / total;
        // Only a damaged stream points past the last part.
        Some((self.value / self.part).min(total - 1))
    }

    #[inline(always)]
    fn close(&mut self, start: u64, size: u64) {
        self.narrow(self.part * start, self.part * size);
    }
}

/// Writes nothing, and adds up the ideal code length.
#[derive(Default)]
pub(crate) struct Meter {
    pub(crate) bits: f64,
    total: u64,
}

impl Coder for Meter {
    fn bit(&mut self, probability: u32, bit: bool) -> bool {
        self.open(ONE.into());
        self.close(0, if bit { probability } else { ONE - probability }.into());
        bit
    }

    fn open(&mut self, total: u64) -> Option<u64> {
        self.total = total;
        None
    }

    fn close(&mut self, _: u64, size: u64) {
        self.bits += (self.total as f64 / size as f64).log2();
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn pick(coder: &mut impl Coder, sizes: &[u64], symbol: usize) -> usize {
        coder.choose(sizes.iter().sum(), sizes.iter().copied().enumerate(), symbol)
    }

    #[test]
    fn the_textbook_example_lands_in_its_interval() {
        // Thousandths for a, b and the end mark, before each symbol of `bbba` and the end.
        let model =
            [[425, 425, 150], [280, 570, 150], [210, 640, 150], [170, 680, 150], [280, 570, 150]];
        let message = [1, 1, 1, 0, 2];
        let mut encoder = Encoder::new(Vec::new());
        for (sizes, symbol) in model.iter().zip(message) {
            pick(&mut encoder, sizes, symbol);
        }
        let written = encoder.stream.len() as i32;
        assert_eq!(written, 0, "the interval is still wider than 1/256");
        let fraction = |value: u64| value as f64 / 2f64.powi(64);
        assert!((fraction(encoder.low) - 0.617_276).abs() < 1e-6);
        assert!((fraction(encoder.low + encoder.width) - 0.621_229).abs() < 1e-6);

        // The text's code word is 100111101.
        for stream in [vec![0b1001_1110, 0b1000_0000], encoder.finish()] {
            let mut decoder = Decoder::new(&stream);
            assert_eq!(model.map(|sizes| pick(&mut decoder, &sizes, 9)), message);
        }
    }

    /// Decisions and choices at every scale of probability, likely and unlikely.
    fn exercise(coder: &mut impl Coder, seed: u64) {
        let mut rng = Rng::with_seed(seed);
        for _ in 0..rng.usize(..400) {
            let (probability, bit) = ((rng.u32(1..ONE) >> rng.u8(..16)).max(1), rng.bool());
            assert_eq!(coder.bit(probability, bit), bit);
            let sizes = [(); 4].map(|()| (rng.u64(..1 << 38) >> rng.u8(..38)).max(1));
            let symbol = rng.usize(..4);
            assert_eq!(pick(coder, &sizes, symbol), symbol);
        }
    }

    #[test]
    fn streams_decode_and_are_within_two_bytes_of_the_ideal() {
        for seed in 0..500 {
            let (mut encoder, mut meter) = (Encoder::new(Vec::new()), Meter::default());
            exercise(&mut encoder, seed);
            exercise(&mut meter, seed);
            let stream = encoder.finish();
            assert!(stream.len() as f64 <= meter.bits / 8.0 + 2.0, "seed {seed}");
            let mut decoder = Decoder::new(&stream);
            exercise(&mut decoder, seed);
            assert_eq!(decoder.finish(), Ok(()));
        }
    }

    #[test]
    fn a_long_run_costs_its_ideal_length() {
        let mut encoder = Encoder::new(Vec::new());
        for _ in 0..5_000_000 {
            encoder.bit(ONE - 1, true);
            pick(&mut encoder, &[1, (1 << 30) - 2], 1);
        }
        // 5,000,000 times log2(65536 / 65535) is 110.07 bits, and the choices add 0.007.
        assert_eq!(encoder.finish().len(), 14);
    }

    #[test]
    fn missing_and_spare_bytes_are_noticed() {
        assert_eq!(Decoder::new(&[]).check(), Err(Error::Truncated));
        assert_eq!(Decoder::new(&[0]).finish(), Ok(()));
        assert!(matches!(Decoder::new(&[0, 0]).finish(), Err(Error::Corrupt(_))));
    }
}
