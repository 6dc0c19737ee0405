//! What is inside gzip, zstd, xz and bzip2 files, which are told by their first bytes.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::time::Instant;

use anyhow::Result;
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};

use super::part::{Member, Part};
use super::ranges::scattered;
use super::spool::Spool;
use crate::units;

/// A file is refused once it has given this much, and this many times the bytes read from it. Logs
/// expand 10 to 50 times, and a run of zeros 1,000 times or more.
const EXPANSION_LIMIT: (u64, u64) = (64 << 20, 200);
/// A header may ask for any window. This admits all presets of `xz` and `zstd`, and `--long=29`.
const DECODER_MEMORY_LOG: u32 = 29;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Format {
    fn of(part: &Part) -> Option<Self> {
        match part.head(10).ok()?[..] {
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which `pzstd` opens.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', ref mark @ ..]
                if mark == b"1AY&SY" || mark == b"\x17rE8P\x90" =>
            {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    /// Each reads joined members, frames and streams to the end.
    fn decoder<'a>(self, packed: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        use liblzma::stream::{CONCATENATED, Stream};
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Xz => {
                let stream = Stream::new_stream_decoder(1 << DECODER_MEMORY_LOG, CONCATENATED)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(packed, stream))
            }
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(DECODER_MEMORY_LOG)?;
                Box::new(decoder)
            }
        })
    }
}

/// The compressed ones among `members`, by index.
pub(super) fn find(members: &[Member]) -> Vec<(usize, Format)> {
    let formats: Vec<Option<Format>> = members.par_iter().map(|it| Format::of(&it.part)).collect();
    formats.into_iter().enumerate().filter_map(|(index, it)| Some((index, it?))).collect()
}

/// Where unpacking stops, for a caller that needs only a sample.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub(crate) deadline: Instant,
    pub(crate) bytes: u64,
}

impl Allowance {
    /// The bytes that may follow those already `given`.
    fn room(self, given: u64) -> u64 {
        if Instant::now() > self.deadline { 0 } else { self.bytes - given }
    }
}

/// What came of the compressed files that were not skipped.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Unpacked {
    pub(crate) files: usize,
    /// Their size as they are stored.
    pub(crate) packed_bytes: u64,
    /// The part of that which was read within the allowance, and what it gave.
    pub(crate) read_bytes: u64,
    pub(crate) bytes: u64,
}

/// Replaces each compressed member with what it holds. One that cannot be unpacked goes, with a note.
pub(super) fn unpack(
    members: &mut Vec<Member>,
    spool: &mut Spool,
    allowance: Option<Allowance>,
    skipped: &mut Vec<String>,
) -> Result<Unpacked> {
    let mut packed: Vec<(usize, Format)> = find(members);
    // If the allowance runs out, the files that were reached are an even sample.
    packed.sort_by_key(|&(index, _)| scattered(index as u64, u64::MAX));
    let (mut done, mut stays) = (Unpacked::default(), vec![true; members.len()]);
    for (index, format) in packed {
        let Member { name, part, .. } = &mut members[index];
        let allowance = allowance.map(|it| Allowance { bytes: it.bytes - done.bytes, ..it });
        let read: Cell<u64> = Cell::new(0);
        let mut inside: Option<Part> = None;
        if allowance.is_none_or(|it| it.room(0) > 0) {
            let decoder = format.decoder(BufReader::new(Counted(part.reader(), &read)))?;
            match spool.add(Bounded { decoder, read: &read, given: 0, allowance })? {
                Ok(bytes) => inside = Some(bytes),
                Err(why) => {
                    skipped.push(format!("skipped {name}: it cannot be unpacked: {why}"));
                    stays[index] = false;
                    continue;
                }
            }
        }
        done.files += 1;
        done.packed_bytes += part.length();
        done.read_bytes += read.get();
        done.bytes += inside.as_ref().map_or(0, Part::length);
        (stays[index], *part) = (inside.is_some(), inside.unwrap_or_default());
    }
    let mut stays = stays.into_iter();
    members.retain(|_| stays.next() == Some(true));
    Ok(done)
}

struct Counted<'a, R>(R, &'a Cell<u64>);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&length| self.1.update(|sum| sum + length as u64))
    }
}

/// A decoder that fails past the limit of expansion, and ends early past its allowance.
struct Bounded<'a> {
    decoder: Box<dyn Read + 'a>,
    read: &'a Cell<u64>,
    given: u64,
    allowance: Option<Allowance>,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (bytes, times): (u64, u64) = EXPANSION_LIMIT;
        if self.given > bytes.max(self.read.get().saturating_mul(times)) {
            let bytes: String = units::bytes(bytes);
            return Err(io::Error::other(format!(
                "it expands past the limit of {bytes} and {times} times its size; if that is \
                 meant, unpack it yourself"
            )));
        }
        let room: u64 = self.allowance.map_or(u64::MAX, |it| it.room(self.given));
        (&mut self.decoder).take(room).read(buffer).inspect(|&length| self.given += length as u64)
    }
}

#[test]
fn an_allowance_leaves_an_even_part_whose_expansion_stands_for_the_rest() {
    let mut rng = fastrand::Rng::with_seed(1);
    let text: Vec<u8> = (0..50_000).map(|_| rng.u8(b'a'..b'e')).collect();
    let packed: Vec<u8> = zstd::encode_all(&text[..], 1).unwrap();
    let part = Part::in_memory(packed[..].into(), 0..packed.len() as u64);
    let member = |n: u32| Member { name: n.to_string(), part: part.clone(), entropy_rate: None };
    let mut members: Vec<Member> = (0..100).map(member).collect();
    let deadline = Instant::now() + std::time::Duration::from_secs(3600);
    let allowance = Some(Allowance { deadline, bytes: 500_001 });
    let done = unpack(&mut members, &mut Spool::default(), allowance, &mut Vec::new()).unwrap();
    assert_eq!((done.files, done.packed_bytes, done.bytes), (100, 100 * part.length(), 500_001));
    assert_eq!(done.read_bytes, 11 * part.length());
    let tens: std::collections::HashSet<u32> =
        members.iter().map(|it| it.name.parse::<u32>().unwrap() / 10).collect();
    assert!(members.len() == 11 && tens.len() >= 8, "{tens:?}");
}
