//! Full dictionaries, windows that wrap, texts that end inside a phrase, and streams cut short.

use codecs::{Error, Family};

use crate::{codec, drifting_text, round_trip};

/// Every codec, with its dictionary or window small enough to fill within a thousand bytes or so.
const CRAMPED: &[&str] = &[
    "grl memory=64k",
    "rle",
    "huffman",
    "huffman block=3",
    "huffman block=32",
    "huffman-adaptive",
    "sfe",
    "digram",
    "digram dictionary=semi-adaptive",
    "lz76",
    "lz77 window=50 lookahead=5",
    "lz77 window=4 lookahead=60",
    "lzr",
    "lz1 length_code=golomb golomb_divisor=3",
    "lz2 window=50 length_code=delta",
    "lzss window=50 lookahead=5",
    "lzb window=50",
    "lzh window=50 lookahead=20",
    "recurrence block=3",
    "lz78 bits=5 when_full=reset",
    "lz78 bits=5 when_full=freeze",
    "lz78 bits=5 when_full=rebuild",
    "lzw bits=9 when_full=reset",
    "lzw bits=9 when_full=freeze",
    "lzw bits=9 when_full=rebuild huffman=true",
    "lzw-binary bits=7 when_full=reset",
    "lzw-binary bits=7 when_full=freeze",
    "lzw-binary bits=7 huffman=true",
    "lzc max_bits=9",
    "lzt bits=9",
    "lzmw bits=9 when_full=reset",
    "lzmw bits=9 when_full=freeze",
    "lzj nodes=512",
    "lzfg window=30",
];

#[test]
fn no_textbook_codec_is_left_out() {
    for spec in codecs::all() {
        if !matches!(spec.family, Family::Dawg | Family::Markov | Family::Reference) {
            assert!(CRAMPED.iter().any(|line| line.split(' ').next() == Some(spec.name)));
        }
        if matches!(spec.family, Family::Dictionary | Family::Lz77 | Family::Lz78) {
            assert!(codec(spec.name).tokens(b"a").is_some(), "{}", spec.name);
        }
    }
}

#[test]
fn a_text_may_end_at_any_byte() {
    let text = drifting_text(1200, 200);
    for codec in CRAMPED.iter().map(|line| codec(line)) {
        for input in (0..=text.len()).map(|end| &text[..end]) {
            round_trip(&codec, input);
        }
        for input in (0..100).map(|end| &text[..end]) {
            let covered = codec.tokens(input).map(|all| all.iter().map(|token| token.covers).sum());
            assert!(covered.is_none_or(|covered: usize| covered == input.len()), "{codec:?}");
        }
    }
}

#[test]
fn dictionaries_fill_and_windows_wrap_many_times() {
    let text = drifting_text(400_000, 30_000);
    for line in CRAMPED {
        round_trip(&codec(line), &text[..100_000]);
        round_trip(&codec(line.split(' ').next().unwrap()), &text);
    }
}

#[test]
fn a_pointer_reaches_exactly_as_far_as_the_window() {
    let text: Vec<u8> = (0..100).chain(0..100).collect();
    for name in ["lz77", "lz2", "lzss", "lzb", "lzh", "lzfg"] {
        let tokens =
            |window| codec(&format!("{name} window={window}")).tokens(&text).unwrap().len();
        let size = |window| round_trip(&codec(&format!("{name} window={window}")), &text).len();
        assert!(size(100) < size(99) && tokens(100) < 110, "{name}");
    }
}

#[test]
fn a_stream_cut_short_is_an_error() {
    let text = drifting_text(500, 200);
    // A .Z stream has no end to miss.
    for codec in CRAMPED.iter().filter(|line| !line.starts_with("lzc")).map(|line| codec(line)) {
        let stream = codec.compress(&text).unwrap();
        for end in 0..stream.len() {
            assert!(codec.decompress(&stream[..end], 500).is_err(), "{codec:?} cut at {end}");
        }
    }
}

#[test]
fn a_false_length_is_not_believed() {
    let half_a_gigabyte = [0x80, 0x80, 0x80, 0x80, 2];
    for line in CRAMPED.iter().filter(|line| !line.starts_with("lzc") && **line != "rle") {
        let mut stream = codec(line).compress(b"abcabcabc").unwrap();
        stream.splice(..1, half_a_gigabyte);
        let result = codec(line).decompress(&stream, usize::MAX).map(|output| output.len());
        assert!(matches!(result, Err(Error::Truncated | Error::Corrupt(_))), "{line}: {result:?}");
    }
}
