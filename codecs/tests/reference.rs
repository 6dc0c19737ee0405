//! The libraries' own features, and each format against a second implementation of it.
#![cfg(feature = "c-codecs")]

use std::io::Read;

use codecs::{Codec, Error, Role, Samples};
use fastrand::Rng;

fn codec(name: &str, params: &[(&str, &str)]) -> Codec {
    codecs::find(name).unwrap().configure(params).unwrap()
}

fn letters(length: usize, last: u8) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    (0..length).map(|_| rng.u8(..=last)).collect()
}

fn compress(codec: &Codec, dictionary: &[u8], input: &[u8]) -> Vec<u8> {
    let mut stream: Vec<u8> = Vec::new();
    codec.open(Role::Compress, dictionary).unwrap().compress(input, &mut stream).unwrap();
    stream
}

fn decompress(codec: &Codec, dictionary: &[u8], stream: &[u8]) -> Vec<u8> {
    let (mut instance, mut output) = (codec.open(Role::Decompress, dictionary).unwrap(), vec![]);
    instance.decompress(stream, 1 << 24, &mut output).unwrap();
    output
}

#[test]
fn two_libraries_of_one_format_read_each_other() {
    let input: Vec<u8> = letters(100_000, 3);
    for (names, dictionary) in [
        (["deflate", "libdeflate"], &[][..]),
        (["lz4", "liblz4"], &[]),
        (["lz4", "liblz4"], &input[500..9000]),
    ] {
        let [a, b] = names.map(|name| codec(name, &[]));
        for (writer, reader) in [(&a, &b), (&b, &a)] {
            let stream: Vec<u8> = compress(writer, dictionary, &input);
            assert!(decompress(reader, dictionary, &stream) == input, "{names:?}");
        }
    }
    let (stream, mut output) = (compress(&codec("brotli", &[("level", "5")]), &[], &input), vec![]);
    brotli::Decompressor::new(&stream[..], 4096).read_to_end(&mut output).unwrap();
    assert!(output == input);
}

#[test]
fn snappy_reads_a_stream_made_by_hand() {
    // A length of 7, two literals, then five bytes from two back.
    let stream: [u8; 6] = [7, 1 << 2, b'a', b'b', 1 << 2 | 1, 2];
    assert_eq!(decompress(&codec("snappy", &[]), &[], &stream), b"abababa");
}

#[test]
fn liblz4_s_levels_run_from_fast_to_small() {
    let input: Vec<u8> = letters(50_000, 3);
    let size = |level| compress(&codec("liblz4", &[("level", level)]), &[], &input).len();
    let sizes: [usize; 4] = ["-50", "1", "4", "12"].map(size);
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
}

#[test]
fn a_repeat_is_found_only_inside_the_window() {
    const HALF: usize = 600_000;
    let input: Vec<u8> = letters(HALF, 255).repeat(2);
    let finds_it = |name: &str, params: &[(&str, &str)]| {
        let codec: Codec = codec(name, params);
        let stream: Vec<u8> = compress(&codec, &[], &input);
        assert!(decompress(&codec, &[], &stream) == input);
        stream.len() < HALF * 11 / 10
    };
    assert!(!finds_it("zstd", &[("level", "1")]));
    assert!(finds_it("zstd", &[("level", "1"), ("long", "true")]));
    assert!(!finds_it("zstd", &[("level", "1"), ("long", "true"), ("window_log", "19")]));
    assert!(finds_it("brotli", &[("level", "5")]));
    assert!(!finds_it("brotli", &[("level", "5"), ("window_log", "19")]));
}

#[test]
fn brotli_reaches_past_the_standard_s_window_on_request() {
    let repeat: Vec<u8> = letters(20_000, 255);
    let input: Vec<u8> = [&repeat[..], &vec![0; 16 << 20], &repeat].concat();
    let large: Codec = codec("brotli", &[("level", "5"), ("window_log", "25")]);
    let stream: Vec<u8> = large.compress(&input).unwrap();
    assert!(stream.len() < 25_000, "{}", stream.len());
    assert!(large.decompress(&stream, input.len()).unwrap() == input);
}

#[test]
fn a_dictionary_holds_only_what_the_codec_can_reach() {
    let data: Vec<u8> = letters(100_000, 25);
    let samples = Samples { data: &data, lengths: &[1000; 100] };
    let size = |name: &str| codec(name, &[]).train(samples, usize::MAX).unwrap().len();
    let sizes: [usize; 5] = ["deflate", "lz4", "liblz4", "zstd", "brotli"].map(size);
    assert_eq!(sizes, [32_000, 65_000, 65_000, 100_000, 100_000]);
}

#[test]
fn zstd_trains_on_any_shape_of_records_or_says_why_not() {
    let (zstd, data) = (codec("zstd", &[]), letters(20_000, 3));
    let train = |lengths: &[usize], limit: usize| {
        zstd.train(Samples { data: &data[..lengths.iter().sum()], lengths }, limit)
    };
    for lengths in [&[20_000][..], &[1024], &[0, 1, 0, 1, 1, 1, 1, 1, 5000], &[1; 2000]] {
        let dictionary: Vec<u8> = train(lengths, 1 << 40).unwrap();
        assert_eq!(train(lengths, 1 << 40).unwrap(), dictionary);
        assert!(decompress(&zstd, &dictionary, &compress(&zstd, &dictionary, &data)) == data);
    }
    let cause = |result: Result<Vec<u8>, Error>| result.unwrap_err().to_string();
    assert!(cause(train(&[], 4096)).contains("no training data"));
    assert!(cause(train(&[100; 10], 4096)).contains("at least 1024 bytes"));
    assert!(cause(train(&[100; 100], 255)).contains("smallest has 256"));
    assert!(
        cause(zstd.train(Samples { data: &data, lengths: &[5] }, 4096)).contains("add up to 5")
    );
}

#[test]
fn zstd_takes_all_of_the_data_even_if_it_looks_like_a_dictionary() {
    let data: Vec<u8> = [&[0x37, 0xa4, 0x30, 0xec], &letters(3000, 255)[..]].concat();
    let zstd: Codec = codec("zstd", &[]);
    let all: Vec<u8> = zstd.train(Samples { data: &data, lengths: &[3004] }, usize::MAX).unwrap();
    let stream: Vec<u8> = compress(&zstd, &all, &data);
    assert!(stream.len() < 40 && decompress(&zstd, &all, &stream) == data);
}

/// The text with a word put in at each of twenty places.
fn edited(text: &[u8]) -> Vec<u8> {
    text.chunks(text.len().div_ceil(20)).flat_map(|part| [part, b"an edit"].concat()).collect()
}

#[test]
fn zstd_s_long_matches_reach_all_of_an_old_version_wherever_it_lies() {
    let old: Vec<u8> = letters(3 << 20, 25);
    let (new, zstd) = (edited(&old), codec("zstd", &[("long", "true")]));
    let stream: Vec<u8> = compress(&zstd, &old, &new);
    assert!(stream.len() < 1000, "{}", stream.len());
    assert!(decompress(&zstd, &old, &stream) == new);

    let joined: Vec<u8> = [&old[..], &new].concat();
    let (mut instance, mut again) =
        (zstd.open(Role::Compress, &joined[..old.len()]).unwrap(), vec![]);
    for _ in 0..2 {
        instance.compress(&joined[old.len()..], &mut again).unwrap();
        assert_eq!(again, stream);
    }
}

#[test]
#[ignore = "needs the zstd program"]
fn zstd_s_program_reads_our_patch_and_makes_none_much_smaller() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("patch-from");
    std::fs::create_dir_all(&folder).unwrap();
    let program = |arguments: [&str; 2]| {
        let mut zstd = std::process::Command::new("zstd");
        let output = zstd
            .args(["-c", "--patch-from=old"])
            .args(arguments)
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    };
    let old: Vec<u8> = letters(4 << 20, 25);
    let new: Vec<u8> = edited(&old);
    for level in ["1", "3", "9"] {
        let ours = compress(&codec("zstd", &[("level", level), ("long", "true")]), &old, &new);
        for (name, bytes) in [("old", &old), ("new", &new), ("ours.zst", &ours)] {
            std::fs::write(folder.join(name), bytes).unwrap();
        }
        assert!(program(["-d", "ours.zst"]) == new);
        let theirs: usize = program([&format!("-{level}"), "new"]).len();
        assert!(ours.len() <= theirs * 11 / 10, "level {level}: {} and {theirs}", ours.len());
    }
}

#[test]
fn deflate_stores_in_the_longest_blocks_that_the_format_has() {
    let deflate: Codec = codec("deflate", &[("level", "0")]);
    for (length, blocks) in [(0, 1), (100, 1), (65_535, 1), (65_536, 2), (1_000_000, 16)] {
        assert_eq!(compress(&deflate, &[], &vec![7; length]).len(), length + 5 * blocks);
    }
}

#[test]
fn an_instance_refuses_an_input_over_the_limit() {
    // The pages are never touched.
    let limit: u64 = codecs::find("lz76").unwrap().max_input;
    let (codec, input) = (codec("lz76", &[]), vec![0; limit as usize + 1]);
    let result = codec.open(Role::Compress, &[]).unwrap().compress(&input, &mut Vec::new());
    assert_eq!(result, Err(Error::InputTooLarge { found: limit + 1, limit }));
}

#[test]
fn a_suggestion_is_made_only_when_it_is_near() {
    let message = |name: &str, params: &[(&str, &str)]| {
        codecs::find(name).and_then(|spec| spec.configure(params)).unwrap_err().to_string()
    };
    for (message, ending) in [
        (message("zsdt", &[]), "the nearest is `zstd`"),
        (message("zstandard", &[]), "unknown codec `zstandard`"),
        (message("blosc", &[]), "unknown codec `blosc`"),
        (message("GZIP", &[]), "without its 18 bytes of header and checksum"),
        (
            message("zlib", &[]),
            "use `deflate`, which is zlib's format without its 6 bytes of header and checksum",
        ),
        (message("zstd", &[("window", "20")]), "the nearest is `window_log`"),
        (message("zstd", &[("jobs", "2")]), "it takes `level`, `window_log`, `long`, `threads`"),
        (message("zstd", &[("level", "30")]), "the nearest valid value is 22"),
        (message("zstd", &[("level", "best")]), "not `best`"),
        (message("zstd", &[("window_log", "9")]), "the nearest valid value is 10"),
        (message("zstd", &[("long", "ture")]), "the nearest valid value is true"),
        (message("zstd", &[("long", "27")]), "not `27`"),
        (message("lzw", &[("when_full", "grow")]), "not `grow`"),
    ] {
        assert!(message.ends_with(ending), "{message}");
    }
}

#[test]
fn slow_ports_are_labelled_at_their_present_and_stored_versions() {
    let labelled =
        codecs::all().filter(|spec| codecs::port_label(spec.name, spec.version).is_some());
    assert_eq!(labelled.map(|spec| spec.name).collect::<Vec<_>>(), ["lz4", "snappy", "bzip2"]);
    assert_eq!(codecs::port_label("brotli", "brotli 9.1.6"), Some("Rust port"));
}
