//! Whether data is text, an array of numbers, or neither.

use std::io;

use codecs::Filter;

use crate::measuring::plan::{Part, Population, ranges};

const PIECES: u64 = 4;
const PIECE_BYTES: u64 = 32 << 10;
/// It admits small records of several fields.
const WIDEST_ELEMENT: u64 = 32;
/// A filter must save this share to show an element. A multiple of the true size saves nearly as much,
/// so the least size that comes this near to the best is taken.
const CLEAR_GAIN: f64 = 0.03;
/// Lines that are longer on average are not records.
const LONGEST_LINE: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Text {
        is_in_lines: bool,
    },
    /// Its elements' size is from a `.npy` header, or else from a probe.
    Array {
        element_bytes: u64,
        is_declared: bool,
    },
    Binary,
}

impl Kind {
    pub(crate) fn of(data: &Population) -> io::Result<Self> {
        let all = ranges::below(data.bytes());
        let (mut pieces, mut declared): (Vec<Vec<u8>>, Vec<u64>) = (Vec::new(), Vec::new());
        for range in ranges::spread(&all, PIECES * PIECE_BYTES, PIECE_BYTES) {
            let parts: Vec<(usize, Part)> = data.parts(&[range]);
            declared.extend(npy_element(&data.members[parts[0].0].part.head(256)?));
            pieces.push(Part::joined(parts.iter().map(|it| &it.1)).head(u64::MAX)?);
        }
        if 2 * declared.len() > pieces.len() {
            return Ok(Self::Array {
                element_bytes: declared[declared.len() / 2],
                is_declared: true,
            });
        }
        let count = |is_so: fn(&&u8) -> bool| pieces.iter().flatten().filter(is_so).count();
        let bytes: usize = pieces.iter().map(Vec::len).sum();
        if 100 * count(|byte| matches!(byte, 0..=8 | 14..=26)) < bytes {
            let lines: usize = count(|&&byte| byte == b'\n');
            return Ok(Self::Text { is_in_lines: lines > 1 && bytes / lines <= LONGEST_LINE });
        }
        let array = |element_bytes: u64| Self::Array { element_bytes, is_declared: false };
        Ok(probe_element(&pieces)?.map_or(Self::Binary, array))
    }
}

/// The size in a header such as `{'descr': '<f8', ...`. Single bytes and records are left to the probe.
fn npy_element(head: &[u8]) -> Option<u64> {
    let header = String::from_utf8_lossy(head.strip_prefix(b"\x93NUMPY")?).into_owned();
    let mut code =
        header.split_once("'descr':")?.1.trim_start().strip_prefix('\'')?.chars().skip(1);
    let letter: char = code.next()?;
    let count: u64 = code.take_while(char::is_ascii_digit).collect::<String>().parse().ok()?;
    // A string's count is of characters.
    Some(if letter == 'U' { 4 } else { count }).filter(|bytes| (2..=WIDEST_ELEMENT).contains(bytes))
}

/// The size of element under which filtered pieces compress best, if any clearly helps.
fn probe_element(pieces: &[Vec<u8>]) -> io::Result<Option<u64>> {
    let (mut zstd, mut filtered) = (zstd::bulk::Compressor::new(3)?, Vec::new());
    let mut size = |filter: String| -> io::Result<f64> {
        let filter: Filter = filter.parse().map_err(io::Error::other)?;
        let each = pieces.iter().map(|piece| {
            filter.apply(piece, &mut filtered);
            Ok(zstd.compress(&filtered)?.len() as f64)
        });
        each.sum()
    };
    let mut sizes: Vec<f64> = vec![size("none".to_owned())?];
    for width in 1..=WIDEST_ELEMENT {
        sizes.push(size(format!("shuffle{width}"))?.min(size(format!("shuffle{width}+delta1"))?));
    }
    let near_best: f64 = sizes.iter().copied().fold(f64::MAX, f64::min) * (1.0 + CLEAR_GAIN);
    Ok(sizes.iter().position(|&size| size <= near_best).map(|it| it as u64).filter(|&it| it > 0))
}

#[test]
fn a_header_gives_the_size_of_a_plain_element() {
    let of = |descr: &str| {
        npy_element(&[b"\x93NUMPY\x01\x00v\x00{'descr': ", descr.as_bytes(), b", 'shape"].concat())
    };
    let all = ["'<f8'", "'>i2'", "'<M8[ns]'", "'<U12'", "'|u1'", "[('a', '<i4')]", "'"].map(of);
    assert_eq!(all, [Some(8), Some(2), Some(8), Some(4), None, None, None]);
}
