//! The length field that opens our own streams: seven bits a byte, low bits first.

use crate::error::Error;

/// The most bytes that the field takes.
pub(crate) const LONGEST: usize = 10;

/// A new stream that announces `length` decoded bytes.
#[cfg(test)]
pub(crate) fn begin(length: usize) -> Vec<u8> {
    let mut stream: Vec<u8> = Vec::new();
    put(length, &mut stream);
    stream
}

/// Appends the field for `length` decoded bytes.
pub(crate) fn put(mut length: usize, stream: &mut Vec<u8>) {
    while length >= 0x80 {
        stream.push(length as u8 | 0x80);
        length >>= 7;
    }
    stream.push(length as u8);
}

/// Splits a stream into its decoded length and the rest.
///
/// The length is only a claim, so decoders grow their output and tables as real data arrives.
pub(crate) fn open(stream: &[u8], limit: usize) -> Result<(usize, &[u8]), Error> {
    let mut length: u128 = 0;
    for (index, &byte) in stream.iter().enumerate() {
        if index == LONGEST {
            return Err(Error::Corrupt("the length field does not end"));
        }
        length |= u128::from(byte & 0x7f) << (7 * index);
        if length > limit as u128 {
            return Err(Error::OutputTooLarge { limit });
        }
        if byte < 0x80 {
            return Ok((length as usize, &stream[index + 1..]));
        }
    }
    Err(Error::Truncated)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_leb128() {
        assert_eq!(begin(624_485), [0xe5, 0x8e, 0x26]);
        assert_eq!(open(&[0xe5, 0x8e, 0x26, 7], usize::MAX), Ok((624_485, &[7][..])));
    }

    #[test]
    fn a_bad_length_is_refused() {
        assert_eq!(open(&[0x80], 9), Err(Error::Truncated));
        assert_eq!(open(&[10], 9), Err(Error::OutputTooLarge { limit: 9 }));
        assert!(matches!(open(&[0x80; 40], 9), Err(Error::Corrupt(_))));
    }
}
