//! Filters against their definitions, written the slow way.

use fastrand::Rng;

use crate::{Filter, Role};

fn shuffled(width: usize, input: &[u8]) -> Vec<u8> {
    let values = input.chunks_exact(width);
    let planes = (0..width).flat_map(|byte| values.clone().map(move |value| value[byte]));
    planes.chain(values.remainder().iter().copied()).collect()
}

fn differences(width: usize, input: &[u8]) -> Vec<u8> {
    let earlier = std::iter::repeat_n(&0, width).chain(input);
    input.iter().zip(earlier).map(|(byte, earlier)| byte.wrapping_sub(*earlier)).collect()
}

fn check(name: &str, input: &[u8], expected: &[u8]) {
    let filter: Filter = name.parse().unwrap();
    let mut output: Vec<u8> = vec![7; 100];
    filter.apply(input, &mut output);
    assert!(output == expected, "{name} on {} bytes", input.len());
    filter.undo(expected, &mut output);
    assert!(output == input, "undoing {name} on {} bytes", input.len());
}

#[test]
fn every_width_and_length_follows_the_definition() {
    let mut rng = Rng::with_seed(1);
    let noise: Vec<u8> = (0..10_007).map(|_| rng.u8(..)).collect();
    for length in (0..70).chain([255, 256, 257, 4096, noise.len()]) {
        let input: &[u8] = &noise[..length];
        check("none", input, input);
        for width in (1..=18).chain([32, 1000]) {
            check(&format!("shuffle{width}"), input, &shuffled(width, input));
            check(&format!("delta{width}"), input, &differences(width, input));
        }
        let two: Vec<u8> = differences(1, &shuffled(8, input));
        check("shuffle8+delta1", input, &two);
        check("shuffle8+delta1+shuffle3", input, &shuffled(3, &two));
    }
}

#[test]
fn a_wrapped_codec_codes_the_filtered_bytes() {
    let (codec, filter) = (crate::find("store").unwrap(), "shuffle4+delta1".parse::<Filter>());
    let codec = codec.configure(&[]).unwrap();
    let mut instance = filter.unwrap().wrap(codec.open(Role::Compress, &[]).unwrap());
    let (mut stream, mut output) = (Vec::new(), Vec::new());
    for input in [&b"a long block comes first"[..], b"", b"then a short"] {
        instance.compress(input, &mut stream).unwrap();
        assert_eq!(stream, differences(1, &shuffled(4, input)));
        instance.decompress(&stream, input.len(), &mut output).unwrap();
        assert_eq!(output, input);
    }
}

#[test]
fn names_have_one_spelling_and_errors_name_the_cause() {
    let read = |text: &str| match text.parse::<Filter>() {
        Ok(filter) => filter.to_string(),
        Err(error) => error.to_string(),
    };
    assert_eq!(read(" None"), "none");
    assert_eq!(read("Shuffle08 + delta1"), "shuffle8+delta1");
    for (text, cause) in [
        ("shuffle", "needs a width"),
        ("delta0", "needs a width"),
        ("delta99999999999999999999999", "needs a width"),
        ("shufle8", "the nearest is `shuffle`"),
        ("bwt", "`bwt` is unknown;"),
        ("delta1+", "a step is empty"),
        ("none+delta1", "must stand alone"),
        (&["delta1"; 9].join("+"), "more than 8 steps"),
    ] {
        assert!(read(text).contains(cause), "{}", read(text));
    }
}
