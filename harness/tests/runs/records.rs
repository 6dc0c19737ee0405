//! Records, training data, filters, and the way from a user's file to a choice.

use std::fs;

use serde_json::Value;

use crate::sandbox::*;

/// Lines of JSON that have much in common.
fn events(count: usize, seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut line = |_| {
        let (user, page) = (rng.u16(..), ["home", "search", "basket"][rng.usize(..3)]);
        format!(
            "{{\"event\":\"page_view\",\"user\":{user},\"path\":\"/shop/{page}\",\"status\":200}}\n"
        )
    };
    (0..count).map(&mut line).collect()
}

fn cells<const N: usize>(row: &Row, columns: [&str; N]) -> [String; N] {
    columns.map(|column| row[column].clone())
}

#[test]
fn each_line_is_coded_alone_whatever_its_ending() {
    let huge = "x".repeat(300_000) + "\n";
    let lines = ["one\r\n", "\n", "\r\n", &huge, "a\rb\n", "no end"];
    let sandbox = Sandbox::new();
    sandbox.write("data/text", lines.concat());
    sandbox.write("data/empty", "");
    sandbox.config("block_size = 2", &format!("records = 'lines'\n{}", library("lz4", "")));
    let outcome = sandbox.run(0, "--keep-streams");
    assert_has(&outcome.err, "`block_size` does not apply");
    assert_has(&outcome.out, "in 6 records");
    let codec = codecs::find("lz4").unwrap().configure(&[]).unwrap();
    let streams = lines.map(|line| codec.compress(line.as_bytes()).unwrap()).concat();
    assert!(fs::read(sandbox.path("out/streams/data/text/lz4.bin")).unwrap() == streams);
    let rows = sandbox.rows();
    assert_eq!(cells(&rows[0], ["records", "compress_ns_per_record"]), ["0", ""]);
    assert_eq!(
        cells(&rows[1], ["records", "compressed_bytes"]),
        ["6".into(), streams.len().to_string()]
    );
    let each: f64 = rows[1]["compress_ns_per_record"].parse().unwrap();
    assert!((6.0 * each - number(&rows[1], "compress_ns") as f64).abs() < 1e-3);
}

#[test]
fn the_number_of_records_does_not_show_in_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("data/text", "a\n".repeat(300_000));
    sandbox.config("", &format!("records = 'lines'\n{}", library("store", "")));
    sandbox.run(0, "");
    let row = &sandbox.rows()[0];
    assert_eq!(
        cells(row, ["records", "compressed_bytes", "compress_peak_heap_bytes"]),
        ["300000", "600000", "2"]
    );
}

#[test]
fn training_data_is_measured_for_no_codec_and_is_all_that_a_dictionary_holds() {
    for (records, measured, count, dictionary) in [
        ("records = 'lines'", "ccc\ndddd\ne\n", "3", "a\nbb\n"),
        ("", "c\ndddd\ne\n", "", "a\nbb\ncc"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("data/text", "a\nbb\nccc\ndddd\ne\n");
        let codecs = library("dawg-ppm", "dictionary = [0, 'all']") + &scripts("cat", "cat", "cat");
        sandbox.config("", &format!("{records}\ntrain = '49%'\n{codecs}"));
        sandbox.run(0, "--keep-streams");
        let rows = sandbox.rows();
        assert!(
            rows.iter().all(|row| cells(row, ["input_bytes", "records"])
                == [&measured.len().to_string(), count])
        );
        assert_eq!(sandbox.read("out/streams/data/text/cat.bin"), measured);
        assert_eq!(sandbox.read("out/streams/data/text/dawg-ppm,dictionary=all.dict"), dictionary);
        assert!(sandbox.column("out", "dictionary_bytes").values().eq([
            "",
            "",
            &dictionary.len().to_string()
        ]));
    }
}

#[test]
fn files_are_records_of_one_input() {
    let sandbox = Sandbox::new();
    ["1", "22", "", "4444"]
        .iter()
        .zip("abcd".chars())
        .for_each(|(text, name)| sandbox.write(format!("many/{name}"), text));
    sandbox.expect(
        0,
        "bench -c store --records files --train 25% many --out out --no-report --keep-streams",
    );
    assert_eq!(
        cells(&sandbox.rows()[0], ["file", "records", "input_bytes"]),
        ["(all files)", "3", "6"]
    );
    assert_eq!(sandbox.read("out/streams/files/%28all%20files%29/store.sizes"), "2\n0\n4\n");
}

#[test]
fn measured_bytes_are_refused_as_training_data_under_any_name() {
    let sandbox = Sandbox::new();
    sandbox.write("copy", TEXT.repeat(40));
    std::os::unix::fs::symlink("data/text", sandbox.path("link")).unwrap();
    for train in ["data", "./data/../data/text", "link", "copy", "."] {
        sandbox.config("", &format!("train = ['{train}']\n{}", library("lz4", "dictionary = 99")));
        assert_has(&sandbox.run(2, "").err, "is also measured");
    }
    assert_has(
        &sandbox.expect(2, "explain data/text -c dawg-ppm --train link").err,
        "is also measured",
    );
}

#[test]
fn a_change_of_training_data_is_seen_by_resume_and_compare() {
    let sandbox = Sandbox::new();
    sandbox.write("other", TEXT);
    sandbox.config(
        "",
        &format!("train = ['other']\n{}", library("deflate", "dictionary = [0, '1k']")),
    );
    sandbox.run(0, "");
    sandbox.expect(0, "c.toml --no-report --out before");
    assert_has(&sandbox.run(0, "--resume --dry-run").out, "0 jobs");
    sandbox.write("other", TEXT.to_uppercase());
    assert_has(&sandbox.run(0, "--resume").err, "running 1 job");
    assert_has(&sandbox.expect(0, "compare before out").out, "1 input-changed");
}

#[test]
fn a_dictionary_that_cannot_be_made_says_why() {
    let sandbox = Sandbox::new();
    for (status, args, cause) in [
        (2, "-c xz:dictionary=1k --train 20%", "`xz` takes no dictionary; these do: "),
        (2, "-c zstd:dictionary=1k", "needs training data"),
        (2, "-c zstd:dictionary=big", "must be a size"),
        (2, "-c zstd --train 100%", "below 100%"),
        (1, "-c lz4:dictionary=1k --records lines --train 1%", "too little training data"),
        (
            1,
            "-c zstd:dictionary=32k --records lines --train 5%",
            "bytes of training data, and there are 104",
        ),
    ] {
        assert_has(&sandbox.expect(status, &format!("bench data --no-report {args}")).err, cause);
    }
}

#[test]
fn a_filter_stands_in_front_of_any_codec_and_is_only_a_word_to_a_command() {
    let sandbox = Sandbox::new();
    sandbox.write("data/text", [1, 10, 2, 20, 3, 30, 7]);
    let command = scripts("x", "printf {filter}; cat", "tail -c 7") + "params = { filter = 'odd' }";
    sandbox.config("", &(library("store", "filter = 'shuffle2+delta1'") + &command));
    sandbox.run(0, "--keep-streams");
    let stream = fs::read(sandbox.path("out/streams/data/text/store,filter=shuffle2%2Bdelta1.bin"));
    assert_eq!(stream.unwrap(), [1, 1, 1, 7, 10, 10, 233]);
    assert_eq!(sandbox.rows()[1]["compressed_bytes"], "10");
}

#[test]
fn bench_takes_corpus_names_ranges_and_blocks_and_keeps_paths_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("more", "x");
    let jobs = |args: &str| sandbox.expect(0, &format!("bench --dry-run {args}")).out;
    assert_has(&jobs("-c zstd:level=1..19 --block-size 1k,whole data"), "38 jobs");
    let listed = jobs("-c store --separate data/ more Starter");
    let mut corpora: Vec<&str> =
        listed.lines().skip(1).take(7).map(|line| line.split(' ').next().unwrap()).collect();
    corpora.dedup();
    corpora.sort_unstable();
    assert_eq!(corpora, ["data", "more", "starter"]);
    assert_has(&sandbox.expect(2, "bench -c zlib data").err, "`deflate`");
}

#[test]
fn small_records_lead_to_a_dictionary() {
    let sandbox = Sandbox::new();
    sandbox.write("events", events(500, 1));
    let table = sandbox.expect(0, "bench --records lines --train 40% events --out out").out;
    assert_has(&table, "decomp/record");
    assert_has(&sandbox.read("out/report.md"), "Decompress a record");
    let choice = |status: i32, limits: &str| {
        let json = sandbox.expect(status, &format!("choose out --format json {limits}")).out;
        serde_json::from_str::<Value>(&json).unwrap()[0].clone()
    };
    let best = choice(0, "--min-compress 1kB/s --max-memory 1GiB");
    assert_eq!(
        [&best["corpus"], &best["codec"], &best["params"]],
        ["files", "dawg-ppm", "dictionary=32768"]
    );
    assert!(choice(1, "--min-decompress 1000GB/s")["codec"].is_null());
    assert_has(&sandbox.expect(2, "choose out --min-compress 50").err, "200MB/s");
}

#[test]
fn explain_scores_one_text_after_another() {
    let sandbox = Sandbox::new();
    sandbox.write("first", events(50, 1));
    sandbox.write("second", events(2, 2));
    let said =
        sandbox.expect(0, "explain second --train first -c dawg-ppm -c dawg-ppm:dictionary=0").out;
    assert!(
        said.contains("dawg-ppm:dictionary=all writes") && said.contains("less than dawg-ppm."),
        "{said}"
    );
}
