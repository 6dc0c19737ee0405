//! The textbook codecs, through the public interface.

mod blocks;
mod calgary;
#[path = "../support/counting.rs"]
mod counting;
mod dawg_arith;
mod definitions;
mod examples;
mod exchange;
mod heap;
mod legends;
mod limits;
mod paper;
mod sources;

use codecs::Codec;
use fastrand::Rng;

/// Builds a codec from a line such as `lzw bits=9 when_full=freeze`.
fn codec(line: &str) -> Codec {
    let mut words = line.split(' ');
    let spec = codecs::find(words.next().unwrap()).unwrap();
    spec.configure(&words.map(|word| word.split_once('=').unwrap()).collect::<Vec<_>>()).unwrap()
}

/// Checks that `input` round-trips, and returns its stream.
fn round_trip(codec: &Codec, input: &[u8]) -> Vec<u8> {
    let stream = codec.compress(input).unwrap();
    let output = codec.decompress(&stream, input.len());
    assert!(output.as_deref() == Ok(input), "{codec:?} on {} bytes", input.len());
    stream
}

/// Words from a vocabulary that changes every `chapter` bytes, so that old phrases go stale.
fn drifting_text(length: usize, chapter: usize) -> Vec<u8> {
    let (mut rng, mut text) = (Rng::with_seed(1), Vec::new());
    while text.len() < length {
        let (first, letters) = (rng.u8(..240), rng.u8(2..16));
        let mut word = |_| (0..rng.usize(1..9)).map(|_| first + rng.u8(..letters)).collect();
        let words: Vec<Vec<u8>> = (0..chapter / 40).map(&mut word).collect();
        let end = text.len() + chapter;
        while text.len() < end {
            text.extend(&words[rng.usize(..words.len())]);
        }
    }
    text.truncate(length);
    text
}
