//! The keys that pick and prepare a user's files: `sample`, `unpack`, `exclude` and `train_from`.

use std::io::Write;

use crate::sandbox::*;

pub(crate) fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

fn packed(codec: &str, content: &str) -> Vec<u8> {
    codecs::find(codec).unwrap().configure(&[]).unwrap().compress(content.as_bytes()).unwrap()
}

fn numbered(lines: std::ops::Range<u32>) -> String {
    lines.map(|n| format!("{n:07} is a line of forty bytes in all.\n")).collect()
}

/// The bytes that `bench` measured, as `store` kept them.
fn measured(sandbox: &Sandbox, args: &str) -> String {
    let _ = std::fs::remove_dir_all(sandbox.path("out"));
    sandbox.expect(0, &format!("bench -c store --no-report --keep-streams --out out {args}"));
    let kept = corpora::scan(&sandbox.path("out"), &["streams".into()]).unwrap().files;
    let read = |file: &corpora::File| match &file.content {
        corpora::Content::Disk(path) => {
            String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned()
        }
        corpora::Content::Memory(_) => unreachable!(),
    };
    kept.iter().map(read).collect()
}

#[test]
fn a_sample_of_a_large_file_is_spread_evenly_and_the_rows_say_so() {
    let sandbox = Sandbox::new();
    sandbox
        .write("big", (b'a'..=b'h').flat_map(|letter| vec![letter; 100_000]).collect::<Vec<u8>>());
    let sample = measured(&sandbox, "--sample 80000 big");
    for letter in 'a'..='h' {
        assert!(sample.matches(letter).count().abs_diff(10_000) < 200, "{letter}");
    }
    assert_eq!(number(&sandbox.rows()[0], "sampled_from_bytes"), 800_000);
    assert_eq!(measured(&sandbox, "--sample 80000 big"), sample);
    assert_has(&sandbox.expect(0, "report out").out, "sampled from 781 KiB");
    assert_eq!(measured(&sandbox, "--sample 1MB big").len(), 800_000);
    assert_eq!(sandbox.rows()[0]["sampled_from_bytes"], "");
}

#[test]
fn a_sample_cuts_neither_lines_nor_small_files() {
    let sandbox = Sandbox::new();
    sandbox.write("lines", numbered(0..5000));
    (0..400).for_each(|n| sandbox.write(format!("many/{n:03}"), numbered(n..n + 25)));
    for (args, unit) in [("lines lines", 41), ("files many", 25 * 41)] {
        measured(&sandbox, &format!("--sample 50000 --records {args}"));
        let row = &sandbox.rows()[0];
        assert_eq!(number(row, "input_bytes"), unit * number(row, "records"));
        assert!(number(row, "input_bytes").abs_diff(50_000) < 5000, "{row:?}");
    }
    measured(&sandbox, "--sample 20000 many");
    let rows = sandbox.rows();
    assert!(rows.iter().all(|row| number(row, "input_bytes") == 25 * 41));
    assert!(*rows[0]["file"] < *"050" && *rows[rows.len() - 1]["file"] > *"350");
}

#[test]
fn compressed_files_get_a_warning_or_are_unpacked_whole() {
    let sandbox = Sandbox::new();
    let (a, b) = (numbered(0..900), numbered(900..1000));
    sandbox.write("logs/1", [gzip(a.as_bytes()), gzip(b.as_bytes())].concat());
    for (name, codec) in [("2", "zstd"), ("3", "xz"), ("4", "bzip2")] {
        sandbox.write(format!("logs/{name}"), [packed(codec, &a), packed(codec, &b)].concat());
    }
    sandbox.write("logs/5.gz", "BZh9 is only text");
    let warned = sandbox.expect(0, "bench -c store --no-report logs").err;
    assert_has(&warned, "`1` and 3 other files are already compressed");
    assert_has(&warned, "--unpack");
    assert_eq!(
        measured(&sandbox, "--unpack --join logs"),
        (a + &b).repeat(4) + "BZh9 is only text"
    );
    assert_eq!(sandbox.temporary_files(), 0);
}

#[test]
fn a_damaged_file_or_a_bomb_is_named_and_skipped() {
    let sandbox = Sandbox::new();
    let text = numbered(0..900);
    for codec in ["zstd", "xz", "bzip2"] {
        let whole = packed(codec, &text);
        sandbox.write(format!("data/cut.{codec}"), &whole[..whole.len() - 9]);
    }
    sandbox.write("data/cut.gzip", &gzip(text.as_bytes())[..99]);
    // A terabyte, in frames that each hold a mebibyte.
    sandbox.write("data/bomb", packed("zstd", &"\0".repeat(1 << 20)).repeat(1 << 20));
    let said = sandbox.expect(0, "bench -c store --no-report --out out --unpack data").err;
    for codec in ["gzip", "zstd", "xz", "bzip2"] {
        assert_has(&said, &format!("skipped cut.{codec}: it cannot be unpacked"));
    }
    assert_has(&said, "skipped bomb: it cannot be unpacked: it expands past the limit of 64.0 MiB");
    assert_eq!(sandbox.rows().len(), 1);
    assert_has(&sandbox.expect(2, "bench --unpack data/bomb").err, "expands past");
    assert_has(&sandbox.expect(2, "recommend data/cut.xz").err, "cut.xz");
}

#[test]
fn exclude_takes_names_and_folders_and_makes_a_known_corpus_a_part() {
    let sandbox = Sandbox::new();
    for name in ["a/b.PNG", "a/.git/c", "a/d/e", "a/d/keep", "a/f/g"] {
        sandbox.write(name, name);
    }
    assert_eq!(
        measured(&sandbox, "--exclude *.png --exclude .git --exclude e --exclude f/* a"),
        "a/d/keep"
    );
    assert_has(&sandbox.expect(2, "bench --exclude * a").err, "all its files are excluded");
    for key in ["exclude = ['*.ttf']", "sample = '9KiB'"] {
        let corpus = format!("[[corpus]]\nname = 'starter'\n{key}\n");
        sandbox.write("c.toml", format!("{SINGLE_PASS}{corpus}{}", library("store", "")));
        assert_has(&sandbox.run(0, "--dry-run --resume").out, "starter-part");
    }
}

#[test]
fn a_share_can_be_trained_on_from_all_over_and_a_lopsided_start_gets_a_hint() {
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(4);
    for source in 0..5 {
        let common: String = (0..300).map(|_| rng.alphanumeric()).collect();
        (0..20)
            .for_each(|n| sandbox.write(format!("in/s{source}/{n:02}"), format!("{common}{n}\n")));
    }
    let [start, spread] = ["start", "spread"].map(|from| {
        let flags = if from == "start" { "" } else { "--train-from spread" };
        let codec = "-c deflate:dictionary=32KiB --records files --train 20%";
        let said =
            sandbox.expect(0, &format!("bench {codec} {flags} --no-report --out {from} in")).err;
        assert_eq!(said.contains("--train-from spread"), from == "start");
        sandbox.table(&format!("{from}/results.csv")).remove(0)
    });
    assert_eq!([&start, &spread].map(|row| number(row, "records")), [80, 80]);
    assert!(number(&spread, "compressed_bytes") * 5 < number(&start, "compressed_bytes"));

    sandbox.write("lines", numbered(0..1000));
    let kept = measured(&sandbox, "--records lines --train 25% --train-from spread lines");
    assert_eq!(number(&sandbox.rows()[0], "records"), 750);
    let is_kept = |n: &u32| kept.contains(&numbered(*n..n + 1));
    assert_eq!([0..500, 500..1000].map(|half| half.filter(is_kept).count()), [375, 375]);
    assert_has(&sandbox.expect(2, "bench --train-from spread lines").err, "needs a share");
}

#[test]
fn training_data_that_is_also_measured_gets_a_warning_wherever_sizes_are_ranked() {
    let sandbox = Sandbox::new();
    sandbox.write("all", numbered(0..1000));
    sandbox.write("most", numbered(0..900));
    sandbox.write("other", numbered(1000..1900));
    (0..8).for_each(|n| {
        ["a", "b"].iter().for_each(|it| sandbox.write(format!("{it}/{n}"), numbered(n..n + 1)))
    });
    for (out, args, share) in [
        ("1", "--records lines --train most all", Some("90%")),
        ("2", "--train most all", Some("90%")),
        ("3", "--records files --train a b", Some("100%")),
        ("4", "--records lines --train other all", None),
    ] {
        let bench =
            sandbox.expect(0, &format!("bench -c deflate:dictionary=32KiB --out {out} {args}"));
        let choose = sandbox.expect(0, &format!("choose {out}")).err;
        for said in [bench.err, choose, sandbox.read(&format!("{out}/report.html"))] {
            let warning =
                format!("{} of the measured bytes are in the training", share.unwrap_or("%"));
            assert_eq!(said.contains(warning.trim_start_matches("% ")), share.is_some(), "{args}");
        }
    }
}

#[test]
fn pipes_are_read_once_and_measured_like_files() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "bench -c zstd:19 --no-report --out file data/text");
    for (out, script) in
        [("a", "cat data/text | \"$@\" -"), ("b", "cat data/text | \"$@\" /dev/fd/7 7<&0")]
    {
        let bench = [HARNESS, "bench", "-c", "zstd level=19", "--no-report", "--out", out];
        expect(0, sandbox.program("sh").args(["-c", script, "sh"]).args(bench));
        for column in ["input_sha256", "compressed_bytes"] {
            assert!(
                sandbox.column(out, column).values().eq(sandbox.column("file", column).values())
            );
        }
    }
    assert_has(&sandbox.expect(2, "bench - -").err, "only once");
    assert_eq!(sandbox.temporary_files(), 0);
}
