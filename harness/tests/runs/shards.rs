//! Splitting a run, and joining it again.

use crate::sandbox::*;

fn sharded() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("data/more", TEXT);
    sandbox.config("", &(library("deflate", "level = [1, 5, 9]") + &library("lzw", "")));
    for index in 1..=3 {
        let mut shard =
            sandbox.command(&format!("c.toml --no-report --shard {index}/3 --out s{index}"));
        expect(0, shard.env("HARNESS_MACHINE", format!("node{index}")));
    }
    sandbox
}

#[test]
fn merged_shards_equal_a_whole_run_and_keep_their_machines() {
    let sandbox = sharded();
    sandbox.run(0, "");
    sandbox.expect(0, "merge --out all s3 s1 s2/results.csv");
    assert_eq!(
        sandbox.column("all", "compressed_bytes"),
        sandbox.column("out", "compressed_bytes")
    );
    for index in 1..=3 {
        let own = sandbox.column(&format!("s{index}"), "machine");
        assert!(
            !own.is_empty()
                && own
                    .keys()
                    .all(|id| sandbox.column("all", "machine")[id] == format!("node{index}"))
        );
        assert_has(&sandbox.read("all/run.json"), &format!("\"node{index}\""));
    }
    assert!(sandbox.path("all/report.html").exists());
}

#[test]
fn missing_duplicate_and_mismatched_shards_are_named() {
    let sandbox = sharded();
    assert_has(&sandbox.expect(1, "merge --no-report --out all s1 s3").err, "shard 2/3 is missing");
    assert_has(
        &sandbox.expect(2, "merge --no-report --out all s1 s2 s3").err,
        "already holds results",
    );
    sandbox.expect(0, "merge --no-report --resume --out all s1 s2 s3");
    assert_has(&sandbox.expect(2, "merge --out x s1 s2 s2 s3").err, "duplicate shard 2/3");
    assert_has(&sandbox.expect(2, "merge --out x all s1").err, "duplicate job");

    sandbox.write(
        "s3/results.csv",
        sandbox.read("s3/results.csv").split_inclusive('\n').take(2).collect::<String>(),
    );
    assert_has(
        &sandbox.expect(1, "merge --no-report --out cut s1 s2 s3").err,
        "shard 3/3 is missing",
    );

    sandbox.write("data/text", TEXT.repeat(40).to_uppercase());
    sandbox.expect(0, "c.toml --no-report --shard 2/3 --out other-bytes");
    assert_has(&sandbox.expect(2, "merge --out x s1 other-bytes").err, "mismatched input");
    sandbox.expect(0, "c.toml --no-report --shard 2/3 --out other-plan --codec lzw");
    assert_has(&sandbox.expect(2, "merge --out x s1 other-plan").err, "mismatched shards");
    sandbox.write("c.toml", sandbox.read("c.toml").replace("min_samples = 1", "min_samples = 2"));
    sandbox.expect(0, "c.toml --no-report --shard 2/3 --out other-split");
    assert_has(&sandbox.expect(2, "merge --out x s1 other-split").err, "mismatched shards");
    assert!(!sandbox.path("x").exists());
}

#[test]
fn a_shard_must_exist_and_may_be_empty() {
    let sandbox = Sandbox::new();
    sandbox.config("", &library("store", ""));
    for shard in ["0/2", "3/2", "1/0", "1"] {
        sandbox.run(2, &format!("--shard {shard}"));
    }
    sandbox.run(0, "--shard 2/2");
    assert!(sandbox.rows().is_empty());
    assert_has(&sandbox.run(2, "--shard 1/2 --resume").err, "holds shard 2/2");
}
