//! What a choice makes least. Data is compressed once, and read some number of times.

use std::fmt;

use super::candidate::Terms;
use crate::units;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// Bytes of streams. A dictionary counts only where it is known to serve this data alone.
    Size { with_dictionary: bool },
    /// Seconds to compress, and then for each read to send and to decompress.
    Time { bits_per_second: f64, reads: u64 },
    /// The price of the bytes for their whole life, and of the processor time.
    Cost { per_gb: f64, per_core_hour: f64, reads: u64 },
}

impl Aim {
    /// Lower is better. `report.js` has the same sums.
    pub(super) fn score(self, terms: Terms) -> Option<f64> {
        let bytes: f64 = terms.stream_bytes + terms.dictionary_bytes;
        let work = |[once, each]: [f64; 2], reads: u64| once + reads as f64 * each;
        Some(match self {
            Self::Size { with_dictionary: false } => terms.stream_bytes,
            Self::Size { with_dictionary: true } => bytes,
            Self::Time { bits_per_second, reads } => {
                work(terms.wall?, reads) + reads as f64 * 8.0 * bytes / bits_per_second
            }
            Self::Cost { per_gb, per_core_hour, reads } => {
                per_gb * bytes / 1e9 + per_core_hour * work(terms.processor?, reads) / 3600.0
            }
        })
    }

    /// The score of leaving so many bytes as they are.
    pub(super) fn score_uncompressed(self, bytes: u64) -> Option<f64> {
        let (wall, processor) = (Some([0.0; 2]), Some([0.0; 2]));
        self.score(Terms { stream_bytes: bytes as f64, dictionary_bytes: 0.0, wall, processor })
    }

    /// A clause for a setup whose score is lower by this share.
    pub(super) fn gain(self, share: f64) -> String {
        let share: String = units::percent(share);
        match self {
            Self::Size { .. } => format!("whose output is {share} smaller"),
            Self::Time { .. } => format!("which takes {share} less time"),
            Self::Cost { .. } => format!("which costs {share} less"),
        }
    }
}

impl fmt::Display for Aim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let times = |reads: u64| units::count(reads as usize, "read");
        match *self {
            Self::Size { .. } => write!(f, "the smallest size"),
            Self::Time { bits_per_second, reads } => write!(
                f,
                "the least time to compress, send and decompress, at {}bit/s with {}",
                units::rate(bits_per_second),
                times(reads)
            ),
            Self::Cost { per_gb, per_core_hour, reads } => write!(
                f,
                "the least cost, at {per_gb} to store a GB and {per_core_hour} for a core-hour, with {}",
                times(reads)
            ),
        }
    }
}
