//! `harness recommend`. Aims of size alone make its choices independent of this machine's pace.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use serde_json::Value;

use crate::sampling::gzip;
use crate::sandbox::*;

/// Far more time than these inputs need, so that no round is cut off.
const SMALLEST: &str = "--smallest --time 10m";

fn answer(sandbox: &Sandbox, out: &str, args: &str) -> Value {
    let printed = sandbox.expect(0, &format!("recommend --format json --out {out} {args}")).out;
    let all: Vec<Value> = serde_json::from_str(&printed).unwrap();
    assert_eq!(all.len(), 1);
    all[0].clone()
}

fn bytes(answer: &Value, key: &str) -> u64 {
    answer[key].as_u64().unwrap()
}

fn starter(name: &str) -> Vec<u8> {
    let files = corpora::built_in("starter").unwrap().files;
    match &files.iter().find(|file| file.name == name).unwrap().content {
        corpora::Content::Memory(bytes) => bytes.to_vec(),
        corpora::Content::Disk(_) => unreachable!(),
    }
}

fn events(count: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(8);
    let event = |_| {
        let (user, kind) =
            (rng.u32(..9999), rng.choice(["signed_in", "opened_page", "left"]).unwrap());
        format!(
            "{{\"user_id\": {user}, \"event\": \"{kind}\", \"client\": \"browser on a desktop\"}}\n"
        )
    };
    (0..count).map(event).collect()
}

/// Rising 32-bit numbers.
fn counters(count: usize) -> Vec<u8> {
    let (mut rng, mut sum) = (fastrand::Rng::with_seed(8), 0u32);
    let next = |_| {
        sum += rng.u32(..16);
        sum.to_le_bytes()
    };
    (0..count).flat_map(next).collect()
}

#[test]
fn on_little_data_the_choice_and_its_size_are_those_of_a_sweep() {
    let sandbox = Sandbox::new();
    sandbox.write("web/page.html", &starter("report.html")[..30_000]);
    sandbox.write("web/code.rs.gz", gzip(&starter("source.rs")[..20_000]));
    let found = answer(&sandbox, "out", "--web --time 10m web");
    sandbox
        .expect(0, "bench -c brotli:9..11 -c libdeflate:12 --unpack --no-report --out sweep web");
    let best = &sandbox.table("sweep/summary.csv")[0];
    assert_eq!([&found["codec"], &found["params"]], [&best["codec"], &best["params"]]);
    assert_eq!(bytes(&found, "estimated_bytes"), number(best, "compressed_bytes"));
    assert_eq!(bytes(&found, "input_bytes"), 50_000);
    assert!(bytes(&found, "gzip_bytes") > bytes(&found, "estimated_bytes"));
    // Its measurements are an ordinary run.
    assert_has(&sandbox.expect(0, "choose out").out, "round 1: choose brotli\n");
    assert_has(&sandbox.expect(2, "recommend --out out web").err, "already holds");
}

#[test]
fn small_files_are_records_and_get_a_dictionary_that_was_not_measured_on() {
    let sandbox = Sandbox::new();
    events(900).iter().enumerate().for_each(|(n, it)| sandbox.write(format!("in/{n}.json"), it));
    let found = answer(&sandbox, "out", &format!("{SMALLEST} --codec deflate in"));
    assert_has(found["params"].as_str().unwrap(), "dictionary=");
    assert_eq!(
        sandbox.path("out/dictionary").metadata().unwrap().len(),
        bytes(&found, "dictionary_bytes")
    );
    let measured = sandbox.rows().iter().map(|row| number(row, "records")).max().unwrap();
    assert!((550..650).contains(&measured), "{measured}");
}

#[test]
fn an_array_s_element_is_read_from_its_header_or_found_by_a_probe() {
    let sandbox = Sandbox::new();
    let header =
        format!("{:117}\n", "{'descr': '<i4', 'fortran_order': False, 'shape': (9000,), }");
    sandbox
        .write("a.npy", [b"\x93NUMPY\x01\x00v\x00", header.as_bytes(), &counters(9000)].concat());
    sandbox.write("a.bin", counters(9000));
    for (file, source) in [("a.npy", "its .npy header says"), ("a.bin", "a probe suggests")] {
        let found =
            answer(&sandbox, &format!("{file}.out"), &format!("{SMALLEST} --codec bzip2 {file}"));
        assert_has(&found["notes"].to_string(), &format!("4-byte elements, as {source}"));
        assert_has(found["params"].as_str().unwrap(), "filter=");
        assert!(found["recipe"]["compress"].is_null() && found["recipe"]["python"].is_string());
    }
}

#[test]
fn noise_is_best_left_alone_and_bad_requests_are_refused() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(8));
    sandbox.write("noise", (0..3000).map(|_| rng.u8(..)).collect::<Vec<u8>>());
    assert_has(&sandbox.expect(0, "recommend --time 10m --out out noise").out, "Do not compress");
    let found: Value = serde_json::from_str(&sandbox.read("out/recommendation.json")).unwrap();
    assert_eq!(
        (found[0]["codec"].as_str(), bytes(&found[0], "estimated_bytes")),
        (Some("store"), 3000)
    );
    assert_has(
        &sandbox.expect(1, "recommend --codec snappy --max-memory 1 data").out,
        "No setup is within",
    );
    sandbox.write("empty", "");
    for (args, cause) in [
        ("empty", "every file is empty"),
        ("absent", "cannot be read"),
        ("--web --codec xz data", "matches no codec"),
        ("--time 0s data", "from 1s"),
    ] {
        assert_has(&sandbox.expect(2, &format!("recommend {args}")).err, cause);
    }
}

/// Beyond the largest sample, so that it must be estimated. Its repeats are too far apart for any piece.
fn releases() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(8);
    let word: Vec<u8> = (0..1 << 16).map(|_| rng.u8(b'a'..=b'p')).collect();
    let blocks =
        (0..160).map(|_| [&word[rng.usize(..1 << 15)..][..1 << 15], &[0; 1 << 15]].concat());
    let mut release: Vec<u8> = blocks.collect::<Vec<_>>().concat();
    release.chunks_mut(1 << 16).for_each(|block| rng.fill(&mut block[1 << 15..]));
    release.repeat(5)
}

#[test]
fn distant_repeats_are_found_and_an_interrupt_gives_the_answer_so_far() {
    let sandbox = Sandbox::new();
    sandbox.write("releases", releases());
    let args = format!("recommend {SMALLEST} --format json --out out --codec liblz4 releases");
    let mut child =
        sandbox.command(&args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    lines.find(|line| line.as_ref().unwrap().starts_with("final")).unwrap().unwrap();
    signal(child.id(), libc::SIGINT);
    let mut printed = String::new();
    child.stdout.take().unwrap().read_to_string(&mut printed).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let found = &serde_json::from_str::<Value>(&printed).unwrap()[0];
    assert_eq!(found["codec"], "liblz4");
    // Four fifths of it are copies, 10 MiB apart.
    assert!(
        found["notes"].to_string().contains("Distant repeats save a fast codec about 8"),
        "{found}"
    );
    assert_eq!(sandbox.temporary_files(), 0);
}

/// Runs both recipes on each of `inputs`, and holds their sizes to the estimate.
fn check_recipes(sandbox: &Sandbox, args: &str, inputs: &[Vec<u8>]) -> Value {
    let _ = std::fs::remove_dir_all(sandbox.path("out"));
    let found = answer(sandbox, "out", args);
    let run = |program: &str, script: &str| -> u64 {
        let mut command = sandbox.program(program);
        let command = command.args(["-c", script]).current_dir(sandbox.path("out"));
        expect(0, command).out.trim().parse().unwrap()
    };
    inputs.iter().enumerate().for_each(|(n, it)| sandbox.write(format!("out/each/{n}"), it));
    let recipe = |key: &str| found["recipe"][key].as_str();
    let by_shell = recipe("compress").zip(recipe("decompress")).map(|(there, back)| {
        let one = format!("{there} < $it > $it.z && {back} < $it.z | cmp - $it || exit 1");
        run("sh", &format!("for it in each/*; do {one}; done; cat each/*.z | wc -c"))
    });
    let check = format!(
        "plain = [open(f'each/{{n}}', 'rb').read() for n in range({})]\n\
         packed = [compress(it) for it in plain]\n\
         assert [decompress(it) for it in packed] == plain\n\
         print(sum(map(len, packed)))",
        inputs.len()
    );
    let by_python = run(
        project("target/python/bin/python").to_str().unwrap(),
        &format!("{}{check}", recipe("python").unwrap()),
    );
    let [low, high] = [0, 1].map(|end| found["estimated_range"][end].as_u64().unwrap());
    for size in by_shell.into_iter().chain([by_python]) {
        assert!((low..=high).contains(&size), "{args}: {size} for {found:#}");
    }
    found
}

#[test]
#[ignore = "needs each codec's program, and its Python package in target/python"]
fn recipes_round_trip_with_the_real_programs_at_the_estimated_size() {
    let (sandbox, text) = (Sandbox::new(), starter("source.rs")[..150_000].to_vec());
    sandbox.write("text", &text);
    for codec in ["zstd", "xz", "bzip2", "brotli", "deflate", "libdeflate", "liblz4", "snappy"] {
        let found = check_recipes(
            &sandbox,
            &format!("{SMALLEST} --codec {codec} text"),
            std::slice::from_ref(&text),
        );
        assert_eq!(found["codec"], codec);
    }
    let blocks: Vec<Vec<u8>> = text.chunks(16 << 10).map(Vec::from).collect();
    check_recipes(&sandbox, &format!("{SMALLEST} --codec xz --block-size 16KiB text"), &blocks);

    let lines: Vec<Vec<u8>> = events(400).into_iter().map(String::into_bytes).collect();
    sandbox.write("lines", lines.concat());
    for codec in ["zstd", "deflate", "liblz4"] {
        let found = check_recipes(
            &sandbox,
            &format!("{SMALLEST} --codec {codec} --records lines lines"),
            &lines,
        );
        assert_has(found["params"].as_str().unwrap(), "dictionary=");
    }

    let array = [counters(20_000), vec![7]].concat();
    sandbox.write("array", &array);
    let found = check_recipes(&sandbox, &format!("{SMALLEST} --codec zstd array"), &[array]);
    assert_has(found["params"].as_str().unwrap(), "filter=shuffle4+delta1");
}

#[test]
#[ignore = "needs zstd, and zstandard in target/python"]
fn the_estimate_allows_for_distant_repeats() {
    let (sandbox, data) = (Sandbox::new(), releases());
    sandbox.write("releases", &data);
    let found =
        check_recipes(&sandbox, "--codec zstd --max-memory 200MiB --time 1m releases", &[data]);
    assert_has(found["params"].as_str().unwrap(), "long=true");
}

#[test]
#[ignore = "needs zstd"]
fn the_printed_commands_keep_a_path_as_text() {
    let (sandbox, name) = (Sandbox::new(), "it's $(touch owned) `x` \"y\".log");
    sandbox.write(name, TEXT.repeat(99));
    let said =
        expect(0, sandbox.command(&format!("recommend {SMALLEST} --codec zstd")).arg(name)).out;
    let commands: Vec<&str> = said.lines().filter(|line| line.starts_with("    zstd ")).collect();
    expect(0, sandbox.program("sh").args(["-ec", &commands.join("\n")]));
    assert_eq!(sandbox.read(&format!("{name}.copy")), TEXT.repeat(99));
    assert!(!sandbox.path("owned").exists());
}
