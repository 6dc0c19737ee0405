//! A fast codec as a stand-in for slow ones, on more data than they have time for.
//!
//! Pieces of a file hide the repeats that lie further apart than their length, and may be more or less
//! compressible than the rest. So zstd's fastest level codes both the sample and as much of the whole as
//! time allows, once with a small window and once with a large one. For a window in between, the gap
//! between those two sizes is shared out by how far apart the repeats lie. A setup's size on the sample is
//! then scaled as the proxy's is at that setup's window: a ratio estimator.

use std::collections::HashSet;
use std::io::{self, Read, Write};
use std::time::Instant;

use meter::distances::Distances;
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use zstd::Encoder;

use crate::measuring::plan::{Part, Population, ranges};

const NEAR_LOG: u32 = 17;
/// The largest window that zstd's decoder takes without a flag.
pub(crate) const FAR_LOG: u32 = 27;
const CHUNK_BYTES: u64 = 2 << 20;
/// Several times the near window.
const PIECE_BYTES: u64 = 512 << 10;
/// The probe stops looking for files that it has not seen after this many tries.
const MOST_TRIES: u64 = 20_000;
/// The parts of a sample whose differences give its error.
const GROUPS: u64 = 16;

/// The proxy's output for each byte of input.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Costs {
    near: f64,
    far: f64,
    /// The repeats that each doubling of the window brings within reach, from the near one's on.
    gained: [f64; DOUBLINGS],
}

const DOUBLINGS: usize = (FAR_LOG - NEAR_LOG) as usize;

/// What the probe found in all of the data.
pub(crate) struct Repeats {
    pub(crate) costs: Costs,
    pub(crate) read_bytes: u64,
    /// The longest stretch of one file that it read.
    pub(crate) longest_read: u64,
}

impl Costs {
    /// Each part is coded alone.
    pub(crate) fn of(parts: &[Part]) -> io::Result<Self> {
        let mut tally = Tally::default();
        parts.iter().try_for_each(|part| tally.add(part, None))?;
        Ok(tally.costs())
    }

    /// With a window of 2 to this power bytes.
    pub(crate) fn at(&self, reach_log: u32) -> f64 {
        let doublings: usize = (reach_log.saturating_sub(NEAR_LOG) as usize).min(DOUBLINGS);
        let (within, all): (f64, f64) =
            (self.gained[..doublings].iter().sum(), self.gained.iter().sum());
        self.near + (self.far - self.near) * within / all.max(1.0)
    }

    /// The share of the cost that is left when distant repeats within `reach_log` are found.
    pub(crate) fn left_at(&self, reach_log: u32) -> f64 {
        self.at(reach_log) / self.near
    }
}

impl Repeats {
    /// Reads whole files from all over the data until `deadline`. If that leaves some unread, about
    /// `spread_bytes` of short pieces tell how compressible those are.
    pub(crate) fn probe(
        data: &Population,
        deadline: Instant,
        spread_bytes: u64,
    ) -> io::Result<Self> {
        let (mut tally, mut seen) = (Tally::default(), HashSet::new());
        for position in (1..=MOST_TRIES).map(|n| ranges::scattered(n, data.bytes())) {
            let (_, unit) = data.unit_at(position);
            if seen.insert(unit.start) {
                tally.add(&data.parts(&[unit])[0].1, Some(deadline))?;
            }
            if tally.read_bytes == data.bytes() || Instant::now() > deadline {
                break;
            }
        }
        let mut costs: Costs = tally.costs();
        if tally.read_bytes < data.bytes() / 100 * 99 {
            let all = ranges::below(data.bytes());
            let pieces = data.draw_pieces(&all, spread_bytes, PIECE_BYTES, PIECE_BYTES)?;
            let sizes = pieces.par_iter().map(|piece| {
                let parts = data.parts(std::slice::from_ref(piece));
                parts.iter().map(|(_, part)| near_size(part)).sum::<io::Result<f64>>()
            });
            let near: f64 = sizes.sum::<io::Result<f64>>()? / ranges::total(&pieces) as f64;
            costs = Costs { near, far: costs.far * near / costs.near, ..costs };
        }
        Ok(Self { costs, read_bytes: tally.read_bytes, longest_read: tally.longest_read })
    }
}

/// The relative standard error of a stratified sample's compressibility, from the differences between
/// neighbouring groups of it.
pub(crate) fn sampling_error(parts: &[Part]) -> io::Result<f64> {
    let all = Part::joined(parts);
    let group: u64 = (all.length() / GROUPS).max(1);
    let sizes = (0..GROUPS).map(|n| near_size(&all.slice(n * group..(n + 1) * group)));
    let sizes: Vec<f64> = sizes.collect::<io::Result<_>>()?;
    let squares: f64 = sizes.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    let variance: f64 = squares / (2.0 * (GROUPS - 1) as f64);
    Ok((variance * GROUPS as f64).sqrt() / sizes.iter().sum::<f64>())
}

fn near_size(part: &Part) -> io::Result<f64> {
    let mut encoder = encoder(NEAR_LOG, part.length())?;
    io::copy(&mut part.reader(), &mut encoder)?;
    Ok(encoder.finish()?.0 as f64)
}

fn encoder(window_log: u32, input_bytes: u64) -> io::Result<Encoder<'static, Counter>> {
    let mut encoder = Encoder::new(Counter(0), 1)?;
    encoder.window_log(window_log)?;
    encoder.long_distance_matching(window_log > NEAR_LOG)?;
    encoder.set_pledged_src_size(Some(input_bytes)).map(|()| encoder)
}

#[derive(Default)]
struct Tally {
    /// The near size, the far size, and the repeats of each doubling.
    sums: [f64; 2 + DOUBLINGS],
    /// What the sums stand for, which is more than was read if a file was cut short.
    input_bytes: u64,
    read_bytes: u64,
    longest_read: u64,
}

impl Tally {
    /// If the deadline cuts a file short, the rest is taken to go on as the later half of what was read,
    /// when the windows had filled.
    fn add(&mut self, part: &Part, deadline: Option<Instant>) -> io::Result<()> {
        let length: u64 = part.length();
        let (mut near, mut far) = (encoder(NEAR_LOG, length)?, encoder(FAR_LOG, length)?);
        let (mut from, mut chunk, mut distances) =
            (part.reader(), Vec::new(), Distances::new(length));
        // After each chunk: the bytes read, and the sums so far.
        let (mut read, mut marks): (u64, Vec<(u64, Vec<u64>)>) =
            (0, vec![(0, vec![0; self.sums.len()])]);
        while read < length && (read == 0 || deadline.is_none_or(|it| Instant::now() < it)) {
            chunk.clear();
            read += from.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk)? as u64;
            let size = |to: &mut Encoder<'_, Counter>| {
                to.write_all(&chunk).and_then(|()| to.flush()).map(|()| to.get_ref().0)
            };
            let (near, (far, ())) = rayon::join(
                || size(&mut near),
                || rayon::join(|| size(&mut far), || distances.update(&chunk)),
            );
            let gained: &[u64] = &distances.by_log[NEAR_LOG as usize + 1..][..DOUBLINGS];
            marks.push((read, [&[near?, far?], gained].concat()));
        }
        let ((half, early), (_, late)) = (&marks[(marks.len() - 1) / 2], &marks[marks.len() - 1]);
        let rest: f64 = (length - read) as f64 / (read - half).max(1) as f64;
        for (sum, (&early, &late)) in self.sums.iter_mut().zip(early.iter().zip(late)) {
            *sum += late as f64 + rest * (late - early) as f64;
        }
        (self.input_bytes, self.read_bytes) = (self.input_bytes + length, self.read_bytes + read);
        self.longest_read = self.longest_read.max(read);
        Ok(())
    }

    fn costs(&self) -> Costs {
        let [near, far, gained @ ..] = self.sums;
        let [near, far] = [near, far].map(|size| size.max(1.0) / self.input_bytes.max(1) as f64);
        Costs { near, far, gained }
    }
}

/// Counts what is written to it.
struct Counter(u64);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
