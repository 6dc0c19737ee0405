//! The codecs that take `threads`, on an input that is long enough to be cut up.
#![cfg(feature = "c-codecs")]

use std::process::Command;

use codecs::{Codec, Error, Role};
use fastrand::Rng;

/// At these levels zstd cuts every 2 MiB, and xz every 1 MiB.
const SETUPS: [(&str, &str); 2] = [("zstd", "1"), ("xz", "0")];

fn codec((name, level): (&str, &str), threads: &str) -> Codec {
    codecs::find(name).unwrap().configure(&[("level", level), ("threads", threads)]).unwrap()
}

/// 5 MB of lines that repeat.
fn input() -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let lines: Vec<Vec<u8>> =
        (0..500).map(|_| (0..100).map(|_| rng.u8(b'a'..=b'z')).collect()).collect();
    (0..50_000).flat_map(|_| lines[rng.usize(..lines.len())].clone()).collect()
}

#[test]
fn any_number_of_threads_past_one_writes_the_same_stream_which_one_thread_reads() {
    let input = input();
    for setup in SETUPS {
        let [one, two, five] = ["1", "2", "5"].map(|threads| codec(setup, threads));
        let stream = two.compress(&input).unwrap();
        assert!(stream == five.compress(&input).unwrap(), "{setup:?}");
        assert!(stream != one.compress(&input).unwrap(), "{setup:?} was not cut up");
        for reader in [one, two] {
            assert!(reader.decompress(&stream, input.len()).unwrap() == input, "{setup:?}");
        }
    }
}

#[test]
fn an_instance_with_threads_outlives_a_stream_that_is_cut_short_or_too_long() {
    let input = input();
    for setup in SETUPS {
        let codec = codec(setup, "2");
        let mut instance = codec.open(Role::Compress, &[]).unwrap();
        let (mut stream, mut again, mut output) = (vec![], vec![], vec![]);
        instance.compress(&input, &mut stream).unwrap();
        instance.compress(b"another", &mut again).unwrap();
        instance.compress(&input, &mut again).unwrap();
        assert!(again == stream, "{setup:?}");

        let limit = input.len() / 2;
        let too_long = instance.decompress(&stream, limit, &mut output);
        assert_eq!(too_long, Err(Error::OutputTooLarge { limit }));
        assert!(instance.decompress(&stream[..stream.len() / 2], 1 << 30, &mut output).is_err());
        instance.decompress(&stream, input.len(), &mut output).unwrap();
        assert!(output == input, "{setup:?}");
    }
}

#[test]
fn zstd_s_threads_use_a_dictionary() {
    let input = input();
    for long in ["false", "true"] {
        let params = [("level", "1"), ("threads", "2"), ("long", long)];
        let zstd = codecs::find("zstd").unwrap().configure(&params).unwrap();
        let mut instance = zstd.open(Role::Compress, &input[..100_000]).unwrap();
        let (mut stream, mut output) = (vec![], vec![]);
        instance.compress(&input, &mut stream).unwrap();
        instance.decompress(&stream, input.len(), &mut output).unwrap();
        assert!(output == input && stream.len() < zstd.compress(&input).unwrap().len());
    }
}

#[test]
#[ignore = "needs the xz and zstd programs"]
fn the_programs_read_our_streams_and_write_ones_of_the_same_size() {
    let (folder, input) = (std::path::Path::new(env!("CARGO_TARGET_TMPDIR")), input());
    for (setup @ (name, level), no_check) in SETUPS.into_iter().zip(["--no-check", "-Cnone"]) {
        let program = |flags: &[&str], bytes: &[u8]| {
            let file = folder.join(format!("threads-{name}"));
            std::fs::write(&file, bytes).unwrap();
            let output = Command::new(name).args(["-c", "-T2"]).args(flags).arg(file).output();
            output.unwrap().stdout
        };
        let ours = codec(setup, "2").compress(&input).unwrap();
        assert!(program(&["-d"], &ours) == input, "{name}");
        // The programs are of other versions.
        let theirs = program(&[&format!("-{level}"), no_check], &input).len();
        assert!(ours.len().abs_diff(theirs) < theirs / 100, "{name}: {} and {theirs}", ours.len());
    }
}
