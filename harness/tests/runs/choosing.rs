//! What `bench` and `choose` tell someone who has files, and wants a setup.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::sandbox::*;

fn choice(sandbox: &Sandbox, args: &str) -> Value {
    let printed = sandbox.expect(0, &format!("choose --format json {args}")).out;
    serde_json::from_str::<Value>(&printed).unwrap()[0].clone()
}

#[test]
fn the_best_deployable_setup_is_named_beside_one_that_is_not() {
    let sandbox = Sandbox::new();
    let codecs = "-c ppmd -c brotli:9:window_log=25 -c snappy -c liblz4:9";
    let said = sandbox
        .expect(0, &format!("bench {codecs} --no-report --out out starter --sample 50KiB"))
        .out;
    assert_has(&said.replace('\n', " "), "The smallest that you can deploy is liblz4:level=9");
    assert_has(
        &sandbox.expect(0, "choose out").out,
        "The best that you can deploy is liblz4:level=9 (+",
    );
    assert_eq!(choice(&sandbox, "out")["best_deployable"]["codec"], "liblz4");
    assert_eq!(choice(&sandbox, "out --deployable")["codec"], "liblz4");
    assert_eq!(choice(&sandbox, "out --codec sn*")["codec"], "snappy");
    sandbox.expect(1, "choose out --deployable --codec ppmd");
    assert_has(&sandbox.expect(2, "choose out --codec zstd").err, "matches no codec");
    assert_has(&sandbox.expect(2, "choose out --reads 5").err, "--reads needs");
}

#[test]
fn it_says_when_nothing_shrinks_the_data() {
    let sandbox = Sandbox::new();
    sandbox.write("seq", (0..2000).map(|n| format!("{n}\n")).collect::<String>());
    sandbox.expect(0, "bench -c zstd -c snappy --records lines --no-report --out out seq");
    assert_has(&sandbox.expect(0, "choose out").out, "no setup shrinks this data");
    assert_has(&choice(&sandbox, "out")["doubts"].to_string(), "no setup shrinks this data");
}

#[test]
fn a_codec_s_own_memory_is_told_from_its_output_buffer() {
    let sandbox = Sandbox::new();
    sandbox.write("data/text", TEXT.repeat(600_000));
    sandbox.config("", &library("zstd", "level = 1"));
    sandbox.run(0, "");
    assert_has(
        &sandbox.expect(1, "choose out --max-memory 16MiB").out,
        "The codec's own share of that is",
    );
    let memory = ["codec_memory_bytes", "peak_memory_bytes"]
        .map(|it| choice(&sandbox, "out")[it].as_u64().unwrap());
    assert!(memory[0] < 8 << 20 && memory[1] > 30_000_000, "{memory:?}");
}

/// The lines that `bench` prints before its first job ends. It is then interrupted.
fn opening(sandbox: &Sandbox, args: &str, last: &str) -> String {
    let mut command = sandbox.command(&format!("bench --no-report {args}"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut said, mut from) = (String::new(), BufReader::new(child.stderr.take().unwrap()));
    while !said.contains(last) && from.read_line(&mut said).unwrap() > 0 {}
    signal(child.id(), libc::SIGINT);
    std::io::copy(&mut from, &mut std::io::sink()).unwrap();
    child.wait().unwrap();
    said
}

#[test]
fn a_long_run_opens_with_its_estimate_and_with_quicker_ways() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("large")).unwrap().set_len(1 << 30).unwrap();
    let said = opening(&sandbox, "large", "note:");
    ["; roughly ", "--sample", "harness recommend"].iter().for_each(|it| assert_has(&said, it));
    assert!(!said.contains("ok:"));

    (0..600).for_each(|n| sandbox.write(format!("many/{n}"), TEXT));
    assert_has(&opening(&sandbox, "many --out out", "ok:"), "--records files");
    assert_has(&sandbox.expect(1, "choose out").out, "no setup has a result for every file");
}

#[test]
#[ignore = "needs gzip and the public corpora"]
fn gzip_stands_for_a_setup_near_the_program_s_size() {
    let (sandbox, corpora) = (Sandbox::new(), std::env::var("HARNESS_CORPORA").unwrap());
    let file = format!("{corpora}/canterbury/lcet10.txt");
    for level in 1..=9 {
        sandbox.expect(0, &format!("bench -c gzip:{level} --no-report --out {level} {file}"));
        let ours = number(&sandbox.table(&format!("{level}/results.csv"))[0], "compressed_bytes");
        let real = sandbox.program("gzip").args([&format!("-{level}nc"), &file]).output().unwrap();
        let ratio = ours as f64 / real.stdout.len() as f64;
        assert!((0.92..1.03).contains(&ratio), "{level}: {ratio}");
    }
}
