//! Even samples of a corpus.
//!
//! Its files are laid end to end, and a sample is a set of ranges over them. A *unit* is what a codec
//! gets in one call: a file, a block or a line. A short unit is taken whole if it starts in a range, and
//! a long one is cut, so that every byte has the same chance.

use std::io::{self, BufRead};
use std::ops::Range;

use super::part::{Member, Part};
use super::ranges::{self, Ranges};
use crate::config::Records;

/// A longer piece shows a codec little more, and leaves fewer pieces.
const LONGEST_PIECE: u64 = 4 << 20;
/// Shorter units are taken in runs of about this many bytes, which bounds the number of ranges.
const SHORTEST_PIECE: u64 = 4 << 10;
/// A line is never cut, and looking for its end must not read a whole file.
const LONGEST_LINE: u64 = 16 << 20;
const FEWEST_PIECES: u64 = 16;
const MOST_PIECES: u64 = 4096;
/// A multiple of the common sizes of an array's element, so that filters see joined pieces in phase.
const ANY_ELEMENT: u64 = 48;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    File,
    Line,
    Block(u64),
}

impl Unit {
    pub(crate) fn of(records: Records) -> Self {
        match records {
            Records::Lines => Self::Line,
            Records::Files => Self::File,
        }
    }
}

pub(crate) struct Population {
    pub(crate) members: Vec<Member>,
    /// Where each member starts, and then where the last ends.
    starts: Vec<u64>,
    pub(crate) unit: Unit,
    /// A long unit is cut at multiples of this.
    pub(crate) alignment: u64,
    /// The length of the unit that holds the median byte, when units are ordered by length.
    typical_unit: u64,
}

impl Population {
    pub(crate) fn new(members: Vec<Member>, unit: Unit) -> Self {
        let mut lengths: Vec<u64> = members.iter().map(|it| it.part.length()).collect();
        let running = |lengths: &[u64]| -> Vec<u64> {
            let sums =
                lengths.iter().scan(0, |sum, length| Some(*sum + length).inspect(|it| *sum = *it));
            std::iter::once(0).chain(sums).collect()
        };
        let starts: Vec<u64> = running(&lengths);
        lengths.sort_unstable();
        let middle = running(&lengths).partition_point(|&sum| sum <= starts[members.len()] / 2);
        let file: u64 = lengths.get(middle - 1).copied().unwrap_or(0);
        let typical_unit: u64 = match unit {
            Unit::File => file,
            Unit::Line => 0,
            Unit::Block(bytes) => file.min(bytes),
        };
        Self { members, starts, unit, alignment: ANY_ELEMENT, typical_unit }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.starts[self.members.len()]
    }

    /// For lines, which are not known without reading them, it is 0.
    pub(crate) fn typical_unit(&self) -> u64 {
        self.typical_unit
    }

    /// The member's index, and the positions of the file or block that holds `position`.
    pub(crate) fn unit_at(&self, position: u64) -> (usize, Range<u64>) {
        let index: usize = self.starts.partition_point(|&start| start <= position) - 1;
        let (start, end): (u64, u64) = (self.starts[index], self.starts[index + 1]);
        let Unit::Block(bytes) = self.unit else { return (index, start..end) };
        let start: u64 = position - (position - start) % bytes;
        (index, start..start.saturating_add(bytes).min(end))
    }

    /// About `bytes` of `pool`, from all over it. No unit of up to `whole` bytes is cut, and nor is one
    /// that is no longer than a piece. The result is empty only if the pool is.
    pub(crate) fn draw(&self, pool: &[Range<u64>], bytes: u64, whole: u64) -> io::Result<Ranges> {
        let piece: u64 = (self.typical_unit.clamp(SHORTEST_PIECE, LONGEST_PIECE))
            .clamp(bytes / MOST_PIECES, bytes.div_ceil(FEWEST_PIECES));
        self.draw_pieces(pool, bytes, piece, whole.max(piece))
    }

    /// As [`Self::draw`], in pieces of a given length.
    pub(crate) fn draw_pieces(
        &self,
        pool: &[Range<u64>],
        bytes: u64,
        piece: u64,
        whole: u64,
    ) -> io::Result<Ranges> {
        if bytes >= ranges::total(pool) {
            return Ok(pool.to_vec());
        }
        let snapped =
            |range: Range<u64>| Ok(self.snap(range.start, whole)?..self.snap(range.end, whole)?);
        let drawn = ranges::spread(pool, bytes, piece).into_iter().map(snapped);
        let drawn: Ranges = drawn.collect::<io::Result<_>>()?;
        // Snapping may have moved an end out of the pool.
        let drawn: Ranges = ranges::without(pool, &ranges::without(pool, &drawn));
        if drawn.is_empty() {
            self.draw_pieces(pool, 2 * bytes + 1, piece, whole)
        } else {
            Ok(drawn)
        }
    }

    /// What a sample of about `bytes` holds of each member. It cuts no record.
    pub(super) fn sample(
        members: Vec<Member>,
        records: Option<Records>,
        bytes: u64,
    ) -> io::Result<Vec<Member>> {
        let all = Self::new(members, records.map_or(Unit::File, Unit::of));
        let whole: u64 = if records.is_some() { u64::MAX } else { 0 };
        let drawn: Ranges = all.draw(&ranges::below(all.bytes()), bytes, whole)?;
        let member = |(index, part): (usize, Part)| Member { part, ..all.members[index].clone() };
        Ok(all.parts(&drawn).into_iter().map(member).collect())
    }

    /// The first place from `position` on where a sample may start or end.
    fn snap(&self, position: u64, whole: u64) -> io::Result<u64> {
        if position == self.bytes() {
            return Ok(position);
        }
        let (index, unit) = self.unit_at(position);
        Ok(match position - unit.start {
            0 => position,
            offset if self.unit == Unit::Line => {
                let rest: Part = self.members[index].part.slice(offset - 1..offset + LONGEST_LINE);
                let skipped: u64 = rest.reader().skip_until(b'\n')? as u64;
                if skipped > LONGEST_LINE {
                    let (name, most) =
                        (&self.members[index].name, codecs::format_size(LONGEST_LINE));
                    return Err(io::Error::other(format!(
                        "`{name}` has a line of over {most}, which is too long to sample"
                    )));
                }
                position - 1 + skipped
            }
            _ if unit.end - unit.start <= whole => unit.end,
            offset => unit.end.min(unit.start + offset.next_multiple_of(self.alignment)),
        })
    }

    /// What a sample holds of each file or block, its pieces joined, with the member's index.
    pub(crate) fn parts(&self, sample: &[Range<u64>]) -> Vec<(usize, Part)> {
        let mut pieces: Vec<((usize, u64), Range<u64>)> = Vec::new();
        for range in sample {
            let mut position: u64 = range.start;
            while position < range.end {
                let (index, unit) = self.unit_at(position);
                let (start, end): (u64, u64) = (self.starts[index], unit.end.min(range.end));
                pieces.push(((index, unit.start), position - start..end - start));
                position = end;
            }
        }
        let join = |of_unit: &[((usize, u64), Range<u64>)]| {
            let (index, within): (usize, Ranges) =
                (of_unit[0].0.0, of_unit.iter().map(|it| it.1.clone()).collect());
            (index, self.members[index].part.select(&within))
        };
        pieces.chunk_by(|a, b| a.0 == b.0).map(join).collect()
    }
}
