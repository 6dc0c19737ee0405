//! `corpus stats`, and the same figures stored with a run.

use std::fs;

use serde_json::Value;

use crate::sandbox::*;

const HEADER: &str = "corpus,file,bytes,entropy_0,entropy_1,entropy_2,entropy_4,dawg_nodes,\
    dawg_edges,distinct_substrings,longest_repeat,mean_tail,lz76_phrases,delta,cdawg_nodes,cdawg_edges";

fn info(sandbox: &Sandbox, run: &str) -> Value {
    serde_json::from_str(&sandbox.read(&format!("{run}/run.json"))).unwrap()
}

fn stored(sandbox: &Sandbox, run: &str) -> Vec<Value> {
    info(sandbox, run)["corpus_stats"].as_array().cloned().unwrap_or_default()
}

/// Three files whose statistics are asked for, and a corpus whose are not.
fn with_stats(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("data/abab", "abab");
    sandbox.write("data/empty", "");
    let other = "[[corpus]]\nname = 'other'\npaths = ['data/text']\n";
    sandbox.config(
        settings,
        &format!("stats = true\nprefixes = [9]\n{other}{}", library("store", "")),
    );
    sandbox
}

#[test]
fn small_files_have_the_figures_worked_out_by_hand() {
    let sandbox = Sandbox::new();
    for (name, text) in [("=one", "x"), ("a,b", "aabb"), ("empty", "")] {
        sandbox.write(format!("small/{name}"), text);
    }
    let expected = [
        HEADER,
        "files,'=one,1,0.000000,0.000000,0.000000,0.000000,2,1,1,0,0.000000,1,1.000000,2,1",
        "files,\"a,b\",4,1.000000,0.500000,0.000000,0.000000,6,7,8,1,0.500000,3,2.000000,3,4",
        "files,empty,0,,,,,1,0,0,0,,0,,1,0",
    ];
    let csv: String = sandbox.expect(0, "corpus stats small --format csv").out;
    assert_eq!(csv.lines().collect::<Vec<_>>(), expected);

    let text: String = sandbox.expect(0, "corpus stats small").out;
    let line = |at: usize| text.lines().nth(at).unwrap().split_whitespace().collect::<Vec<_>>();
    assert_eq!(line(0).join(","), HEADER);
    assert_eq!(line(2).join(" "), "files a,b 4 1.000 0.500 0.000 0.000 6 7 8 1 0.50 3 2.00 3 4");
}

#[test]
fn a_known_corpus_keeps_its_name_and_its_entropy() {
    let sandbox = Sandbox::new();
    sandbox.write("stats.csv", sandbox.expect(0, "corpus stats synthetic data --format csv").out);
    let rows: Vec<Row> = sandbox.table("stats.csv");
    assert_eq!((rows.len(), &*rows[0]["corpus"], &*rows[8]["corpus"]), (9, "synthetic", "files"));
    let row = |file: &str| rows.iter().find(|row| row["file"] == file).unwrap();
    assert!(row("random")["entropy_0"].starts_with("7.99"));
    // A Sturmian word has k + 1 substrings of length k.
    assert_eq!(row("fibonacci")["delta"], "2.000000");
}

#[test]
fn what_cannot_be_evaluated_is_named() {
    let sandbox = Sandbox::new();
    fs::File::create(sandbox.path("data/huge")).unwrap().set_len((2 << 30) + 1).unwrap();
    let outcome: Outcome = sandbox.expect(1, "corpus stats data --format csv");
    assert_has(&outcome.err, "files/huge: it has 2,147,483,649 bytes, and the limit is 2.00 GiB");
    assert_has(&outcome.out, "files,huge,2147483649,,,,,,,,,,,,,\r\nfiles,text,2080,3.");
    assert_has(&sandbox.expect(2, "corpus stats nowhere").err, "nowhere");
    assert_has(&sandbox.expect(2, "corpus stats silesia").err, "corpus fetch silesia");

    sandbox.config("", &format!("records = 'lines'\nstats = true\n{}", library("store", "")));
    assert_has(&sandbox.run(2, "").err, "do not go with `records`");
}

#[test]
fn the_memory_limit_refuses_a_large_graph_and_not_a_long_file() {
    let sandbox = with_stats("memory_limit = '100MiB'");
    // The plain DAWG of either would not fit. The last byte makes a node of each of the others.
    let run: Vec<u8> = vec![0; 4 << 20];
    sandbox.write("data/run", &run);
    sandbox.write("data/broken", [run, vec![1]].concat());
    assert_has(
        &sandbox.run(0, "").err,
        "no statistics for data/broken: it and its graph need more",
    );
    assert_has(&info(&sandbox, "out")["notes"].to_string(), "data/broken");
    let files: Vec<Value> = stored(&sandbox, "out");
    let run: &Value = files.iter().find(|file| file["file"] == "run").unwrap();
    assert_eq!((files.len(), &run["cdawg_edges"]), (4, &1.into()));
    assert_eq!(run["dawg_edges"], 4 << 20);
}

#[test]
fn resuming_evaluates_only_what_is_missing_or_changed() {
    let sandbox = with_stats("");
    let config: String = sandbox.read("c.toml");
    sandbox.write("c.toml", config.replace("stats = true", ""));
    sandbox.run(0, "");
    assert_eq!(info(&sandbox, "out").get("corpus_stats"), None);

    sandbox.write("c.toml", config);
    assert_has(&sandbox.run(0, "--resume").err, "evaluating 3 files");
    let first: Vec<Value> = stored(&sandbox, "out");
    assert_eq!((&first[0]["file"], &first[0]["longest_repeat"]), (&"abab".into(), &2.into()));
    assert_eq!(first[0]["sha256"], sandbox.column("out", "input_sha256")["data abab store"]);
    for options in ["--resume", "--resume --corpus other"] {
        assert!(!sandbox.run(0, options).err.contains("evaluating"));
        assert_eq!(stored(&sandbox, "out"), first);
    }

    sandbox.write("data/abab", "aaaa");
    fs::remove_file(sandbox.path("data/empty")).unwrap();
    assert_has(&sandbox.run(0, "--resume").err, "evaluating 1 file\n");
    let second: Vec<Value> = stored(&sandbox, "out");
    assert_eq!((&second[0]["longest_repeat"], &second[1..]), (&3.into(), &first[2..]));
}

#[test]
fn shards_share_the_files_and_a_merge_has_them_all() {
    let sandbox = with_stats("");
    sandbox.run(0, "");
    for shard in [1, 2] {
        sandbox.expect(0, &format!("c.toml --no-report --out {shard} --shard {shard}/2"));
    }
    assert_eq!([stored(&sandbox, "1").len(), stored(&sandbox, "2").len()], [1, 2]);
    sandbox.expect(0, "merge --no-report --out merged 2 1");
    assert_eq!(stored(&sandbox, "merged"), stored(&sandbox, "out"));
}

#[test]
fn stored_statistics_are_redrawn_merged_and_resumed() {
    let sandbox = Sandbox::new();
    fs::remove_file(sandbox.path("data/text")).unwrap();
    let fixture: String = format!("{}/tests/fixtures/corpus-stats/.", env!("CARGO_MANIFEST_DIR"));
    expect(0, sandbox.program("cp").args(["-R", &fixture, "."]));
    let kept: Vec<Value> = stored(&sandbox, "run");
    assert_eq!(kept[0].get("cdawg_nodes"), None, "the fixture is from before that column");
    assert_eq!(kept.len(), 3);

    sandbox.expect(0, "merge --no-report --out again run");
    assert_eq!(stored(&sandbox, "again"), kept);
    sandbox.expect(0, "report again");
    assert_has(&sandbox.read("again/report.md"), "Statistics of each file (3 files)");
    let chart: String = sandbox.read("again/charts/repetitiveness.svg");
    assert_has(&chart, "dawg-ppm against dawg-ppm:max_order=2");
    assert_has(&chart, "mine/drafts");

    let resumed: Outcome = sandbox.expect(0, "config.toml --no-report --out run --resume");
    assert!(!resumed.err.contains("evaluating"));
    assert_eq!(stored(&sandbox, "run"), kept);
    sandbox.expect(0, "config.toml --no-report --out fresh");
    assert_eq!(stored(&sandbox, "fresh").len(), 3);
    assert_eq!(stored(&sandbox, "fresh")[0]["delta"], kept[0]["delta"]);
}
