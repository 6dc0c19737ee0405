//! The main job, and the figures that it gives.

use std::fs;
use std::path::Path;

use crate::sandbox::*;

#[test]
fn the_config_from_init_runs_to_a_report() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "init");
    sandbox.expect(2, "init");
    assert_has(&sandbox.expect(0, "harness.toml --dry-run").out, "dawg-mix");
    assert!(!sandbox.path("reports").exists());
    let printed = sandbox.expect(0, "harness.toml --codec zstd").out;
    let report = printed.lines().last().unwrap().strip_prefix("report:").unwrap().trim();
    assert!(report.starts_with("reports/runs/dawg-against-markov-"), "{report}");
    for file in ["results.csv", "summary.csv", "run.json", "report.html", "report.md", "charts"] {
        assert!(sandbox.path(report).with_file_name(file).exists(), "{file}");
    }
    assert!(
        printed.find("  zstd:level=19 ").unwrap() < printed.find("  zstd  ").unwrap(),
        "{printed}"
    );
}

#[test]
fn every_shipped_config_is_valid_and_full_has_every_codec() {
    let (sandbox, configs) =
        (Sandbox::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../configs"));
    let paths = fs::read_dir(&configs).unwrap().map(|entry| entry.unwrap().path());
    for config in paths.filter(|path| path.is_file()) {
        let output = sandbox.command("run --dry-run").arg(config).output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() || error.contains("harness corpus fetch"), "{error}");
    }
    let full = expect(0, sandbox.command("run --dry-run").arg(configs.join("full.toml")));
    assert_has(&full.err, "harness corpus fetch calgary");
    for spec in codecs::all() {
        assert!(full.out.split_whitespace().any(|word| word == spec.name), "{}", spec.name);
    }
}

#[test]
fn a_row_holds_what_was_measured() {
    let sandbox = Sandbox::new();
    sandbox.write("abc", "abc");
    sandbox.expect(0, "bench -c store abc --out out --no-report -j 1");
    let row = &sandbox.rows()[0];
    let sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    for (column, value) in [
        ("file", "abc"),
        ("family", "reference"),
        ("input_sha256", sha256),
        ("status", "ok"),
        ("compressed_bytes", "3"),
        ("ratio", "1.000000"),
        ("bits_per_byte", "8.000000"),
        ("compress_peak_heap_bytes", "3"),
        ("decompress_peak_heap_bytes", "3"),
        ("includes_process_start", "false"),
        ("concurrency", "1"),
    ] {
        assert_eq!(row[column], value, "{column}");
    }
    assert!(
        number(row, "compress_samples") >= 3
            && number(row, "compress_ns_min") <= number(row, "compress_ns")
    );
    let speed: f64 = row["compress_mb_s"].parse().unwrap();
    assert!((speed - 3e3 / number(row, "compress_ns") as f64).abs() < 1e-5);
    let info: serde_json::Value = serde_json::from_str(&sandbox.read("out/run.json")).unwrap();
    assert!(info["machines"][&row["machine"]]["memory_bytes"].as_u64().unwrap() > 0);
    assert_eq!(info["build"]["optimised"], !cfg!(debug_assertions));
}

#[test]
fn the_program_that_the_tests_leave_says_how_to_replace_it() {
    let sandbox = Sandbox::new();
    sandbox.write("abc", "abc");
    let warnings: String = sandbox.expect(0, "bench -c store abc --out out --no-report").err;
    assert_eq!(warnings.contains("`cargo build -p harness` replaces it"), cfg!(debug_assertions));
}

#[test]
fn sizes_and_heap_do_not_depend_on_how_jobs_are_run() {
    let sandbox = Sandbox::new();
    let codecs = ["dawg-arith", "ppm", "lzw", "xz", "zstd"].map(|name| library(name, "")).concat();
    sandbox.config("", &codecs);
    sandbox.expect(0, "c.toml --no-report --out one --jobs 1");
    sandbox.expect(0, "c.toml --no-report --out many --jobs 4");
    sandbox
        .write("c.toml", format!("[run]\ntiming = 'exclusive'\nmin_time = '1ms'\n{DATA}{codecs}"));
    sandbox.expect(0, "c.toml --no-report --out alone --jobs 4");
    for column in ["compressed_bytes", "compress_peak_heap_bytes", "decompress_peak_heap_bytes"] {
        assert_eq!(sandbox.column("one", column), sandbox.column("many", column));
        assert_eq!(sandbox.column("one", column), sandbox.column("alone", column));
    }
    assert!(sandbox.column("many", "concurrency").values().all(|jobs| jobs == "4"));
    assert!(sandbox.column("alone", "concurrency").values().all(|jobs| jobs == "1"));
    // The tables of the C libraries are counted.
    let heap = sandbox.column("one", "compress_peak_heap_bytes");
    assert!(
        ["xz", "zstd"]
            .iter()
            .all(|name| heap[&format!("data text {name}")].parse::<u64>().unwrap() > 20_000)
    );
}

#[test]
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn peak_memory_is_the_job_s_own_and_leaves_out_its_input() {
    let sandbox = Sandbox::new();
    sandbox.write("data/big", vec![7; 32 << 20]);
    sandbox.config("jobs = 1", &library("store", ""));
    sandbox.run(0, "");
    let peaks: Vec<u64> =
        sandbox.rows().iter().map(|row| number(row, "compress_peak_rss_bytes") >> 20).collect();
    assert!((30..36).contains(&peaks[0]) && peaks[1] < 3, "{peaks:?} MiB");
}

#[test]
fn blocks_are_compressed_alone_and_kept_streams_are_the_measured_ones() {
    let sandbox = Sandbox::new();
    let (text, codec) = (TEXT.repeat(40), codecs::find("lzw").unwrap().configure(&[]).unwrap());
    let run = "[run]\nmin_time = '1ms'\nblock_size = ['500', 'whole']\n";
    sandbox.write("c.toml", format!("{run}{DATA}{}", library("lzw", "")));
    sandbox.run(0, "--keep-streams");
    let blocks: Vec<u8> =
        text.as_bytes().chunks(500).flat_map(|block| codec.compress(block).unwrap()).collect();
    for (id, file, stream) in [
        ("lzw", "lzw", codec.compress(text.as_bytes()).unwrap()),
        ("lzw  500", "lzw,blocks=500", blocks),
    ] {
        assert_eq!(
            sandbox.column("out", "compressed_bytes")[&format!("data text {id}")],
            stream.len().to_string()
        );
        assert_eq!(
            fs::read(sandbox.path(format!("out/streams/data/text/{file}.bin"))).unwrap(),
            stream
        );
    }
}

#[test]
fn blocks_fit_a_file_that_memory_does_not() {
    let sandbox = Sandbox::new();
    fs::File::create(sandbox.path("data/text")).unwrap().set_len(100 << 20).unwrap();
    sandbox.config("memory_limit = '48MiB'\nblock_size = ['1MiB', 'whole']", &library("lz4", ""));
    sandbox.run(1, "");
    assert!(sandbox.column("out", "status").values().eq(["out-of-memory", "ok"]));
}

#[test]
fn prefixes_form_corpora_of_their_own() {
    let sandbox = Sandbox::new();
    let prefixes = "prefixes = [100, '1k', '1MiB']\nprefix_codecs = ['store']\n";
    sandbox.config("", &[prefixes, &library("store", ""), &library("lz4", "")].concat());
    sandbox.run(0, "");
    let sizes = sandbox.column("out", "input_bytes");
    let expected = [
        ("data text lz4", "2080"),
        ("data text store", "2080"),
        ("data@100 text store", "100"),
        ("data@1024 text store", "1024"),
    ];
    assert!(sizes.iter().map(|(id, size)| (&id[..], &size[..])).eq(expected), "{sizes:?}");
}

#[test]
fn totals_divide_summed_bytes_and_a_failure_has_none() {
    let sandbox = Sandbox::new();
    sandbox.write("data/text", "123456");
    sandbox.write("data/short", "12");
    sandbox.write("data/empty", "");
    let codecs = scripts("pads", "cat; printf xx", "sed s/xx$// | tr -d '\\n'")
        + &scripts("picky", "cat", "tr 6 7");
    sandbox.config("", &codecs);
    assert_has(&sandbox.run(1, "").out, "no total: failed on 1 of 3");
    let summary = sandbox.table("out/summary.csv");
    let figures = |row: &Row| {
        ["codec", "compressed_bytes", "bits_per_byte", "mean_bits_per_byte"].map(|c| row[c].clone())
    };
    assert_eq!(figures(&summary[0]), ["pads", "14", "14.000000", "13.333333"]);
    assert_eq!(figures(&summary[1]), ["picky", "", "", ""]);
    let empty = &sandbox.rows()[0];
    assert_eq!([&empty["status"], &empty["ratio"], &empty["bits_per_byte"]], ["ok", "", ""]);
}

#[test]
fn codecs_and_completions_print_what_they_promise() {
    let sandbox = Sandbox::new();
    let listed: Vec<serde_json::Value> =
        serde_json::from_str(&sandbox.expect(0, "codecs --json").out).unwrap();
    let markov = listed.iter().find(|codec| codec["name"] == "markov").unwrap();
    assert_eq!((&markov["family"], &markov["params"][0]["max"]), (&"markov".into(), &8.into()));
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert_has(&sandbox.expect(0, &format!("completions {shell}")).out, "keep-streams");
    }
    assert_has(&sandbox.expect(2, "reprot").err, "report");
}

#[test]
fn part_of_a_tuned_on_corpus_keeps_its_caveat() {
    let sandbox = Sandbox::new();
    let part = "[[corpus]]\nname = 'starter'\nfiles = ['report.html']\n";
    sandbox.config("", &[part, &library("dawg-arith", ""), &library("markov", "")].concat());
    sandbox.expect(0, "c.toml --out out");
    let report = sandbox.read("out/report.md");
    assert_has(&report, "starter-part: 1 file, 91.4 KiB. The models were tuned on this corpus.");
}

#[test]
fn rounds_pass_over_every_job_in_an_order_that_changes() {
    let sandbox = Sandbox::new();
    let logging = |name: &str| scripts(name, &format!("printf {name} >> $BOX/log; cat"), "cat");
    sandbox.config("jobs = 1\nrounds = 3", &(logging("a") + &logging("b")));
    sandbox.run(0, "");
    assert_eq!(sandbox.read("log"), "abbaab");
    assert!(
        sandbox
            .rows()
            .iter()
            .all(|row| row["compress_samples"] == "3" && !row["compress_ns_mad"].is_empty())
    );
}
