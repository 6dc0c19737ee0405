//! Training data, and the plainest dictionary that can be made of it.

use crate::error::Error;

/// Records to make a dictionary from.
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    /// The records, end to end.
    pub data: &'a [u8],
    /// Each one's length. They add up to that of `data`.
    pub lengths: &'a [usize],
}

impl<'a> Samples<'a> {
    /// At most `limit` bytes: all of the data if it fits, or else whole records spread evenly over
    /// it. A record that would take over a quarter of the room gives pieces instead.
    pub fn excerpt(&self, limit: usize) -> Vec<u8> {
        if self.data.len() <= limit {
            return self.data.to_vec();
        }
        // Shorter pieces would sample more places, and cut more matches short.
        let piece: usize = (limit / 32).max(64).min(limit);
        let mut excerpt: Vec<u8> = Vec::with_capacity(limit);
        self.spread(limit, piece.max(limit / 4), piece).for_each(|part| excerpt.extend(part));
        excerpt
    }

    /// Records spread evenly over the data, of at most `limit` bytes together. One of over `longest`
    /// bytes counts as several of `piece` bytes. Empty ones are left out.
    pub(crate) fn spread(
        self,
        limit: usize,
        longest: usize,
        piece: usize,
    ) -> impl Iterator<Item = &'a [u8]> {
        let records = self.lengths.iter().scan(self.data, |rest, &length| rest.split_off(..length));
        let parts = records.flat_map(move |record| {
            record.chunks(if record.len() > longest { piece } else { longest }.max(1))
        });
        let (mut passed, mut taken): (u128, u128) = (0, 0);
        let (limit, total) = (limit as u128, self.data.len() as u128);
        parts.filter(move |part| {
            // A part's turn does not depend on its own length, so short ones are not favoured.
            let length = part.len() as u128;
            let take: bool = taken * total <= passed * limit && taken + length <= limit;
            passed += length;
            taken += if take { length } else { 0 };
            take
        })
    }

    pub(crate) fn check(self) -> Result<Self, Error> {
        let sum: u128 = self.lengths.iter().map(|&length| length as u128).sum();
        match self.data.len() {
            bytes if bytes as u128 != sum => Err(Error::Training(format!(
                "the records' lengths add up to {sum} bytes, and the data has {bytes}"
            ))),
            0 => Err(Error::Training("there is no training data".to_owned())),
            _ => Ok(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excerpt_is_whole_records_from_all_over() {
        let lines: Vec<String> =
            (0..1000).map(|n| format!("{n}{}\n", " ".repeat(n % 30))).collect();
        let lengths: Vec<usize> = lines.iter().map(String::len).collect();
        let data: String = lines.concat();
        let samples = Samples { data: data.as_bytes(), lengths: &lengths };
        assert_eq!(samples.excerpt(data.len()), data.as_bytes());
        let excerpt = String::from_utf8(samples.excerpt(2000)).unwrap();
        assert!((1950..=2000).contains(&excerpt.len()), "{}", excerpt.len());
        let mut quarters: [usize; 4] = [0; 4];
        for line in excerpt.split_inclusive('\n') {
            let number: usize = line.trim().parse().unwrap();
            assert_eq!(line, lines[number]);
            quarters[number / 250] += line.len();
        }
        assert!(quarters.iter().all(|bytes| (440..560).contains(bytes)), "{quarters:?}");
    }

    #[test]
    fn a_long_record_gives_pieces_from_all_over() {
        let data: Vec<u8> = (0..16).flat_map(|byte| [byte; 6400]).collect();
        let samples = Samples { data: &data, lengths: &[0, data.len()] };
        let expected: Vec<u8> = (0..16).flat_map(|byte| [byte; 128]).collect();
        assert_eq!(samples.excerpt(2048), expected);
        assert_eq!([0, 1, 63].map(|limit| samples.excerpt(limit).len()), [0, 1, 63]);
    }
}
