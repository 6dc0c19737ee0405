//! Codecs that declare `threads`. No test here depends on a speed.

use crate::repository::{commit, diff, for_sizes};
use crate::sandbox::*;

const CAT: &str = "[[codec]]\nname = 'x'\ncompress = ['cat']\ndecompress = ['cat']\n";

#[test]
fn more_threads_than_cores_stop_only_the_machine_that_would_measure_them() {
    let sandbox = Sandbox::new();
    sandbox.config(
        "",
        &(scripts("x", "echo {threads} >> $BOX/log; cat", "cat") + "threads = [1, 4096]"),
    );
    let cause = "`x` has 4096 threads, which need a core each";
    assert_has(&sandbox.run(2, "").err, cause);
    assert!(!sandbox.path("out").exists() && !sandbox.path("log").exists());

    let listed = sandbox.run(0, "--dry-run");
    assert_has(&listed.err, &format!("warning: {cause}"));
    assert_has(&listed.out, "2 jobs");
    let submit =
        |options| sandbox.expect(0, &format!("submit c.toml --shards 2 --dry-run {options}"));
    assert_has(&submit("").err, "`x` needs 4096 physical cores");
    assert_eq!(submit("-- -c 4096").err, "");
    assert_has(&sandbox.run(2, "--shard 2/2").err, cause);
    sandbox.run(0, "--shard 1/2");
    assert_eq!(sandbox.read("log"), "1\n");
}

#[test]
fn a_bad_number_of_threads_is_named_with_its_line() {
    let sandbox = Sandbox::new();
    for (codec, cause) in [
        (format!("{CAT}threads = 0"), ":12: `threads` must be a whole number from 1 to 4096"),
        (format!("{CAT}threads = 'all'"), "not `all`"),
        (format!("{CAT}threads = '0..2'"), "`threads` must be within 1..4096"),
        (format!("{CAT}threads = 1\nparams = {{ threads = 1 }}"), "take it out of `params`"),
        (library("zstd", "") + "threads = 2", "write `params = { threads = ... }`"),
        (library("lz4", "threads = 2"), "`lz4` has no parameter `threads`"),
    ] {
        sandbox.config("", &codec);
        assert_has(&sandbox.run(2, "").err, cause);
    }
}

#[test]
fn a_parameter_that_is_called_threads_declares_nothing() {
    let sandbox = Sandbox::new();
    sandbox.config("", &format!("{CAT}params = {{ threads = [1, 4096] }}"));
    sandbox.run(0, "");
    assert!(sandbox.column("out", "compress_declared_threads").values().eq(["", ""]));
    // The key makes another job of it, under the same name.
    sandbox.config("", &format!("{CAT}threads = '1..1'"));
    assert_has(&sandbox.run(0, "--resume").err, "running 1 job");
    assert_eq!(sandbox.rows()[0]["compress_declared_threads"], "1");
}

#[test]
fn one_thread_is_the_setup_that_earlier_releases_stored() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "bench -c xz -c zstd:threads=1 data --out out --no-report");
    let stored = ["extreme=false;level=6", "level=3;long=false;window_log=0"];
    assert!(sandbox.column("out", "all_params").values().eq(stored));
}

/// A codec that logs its threads and its CPUs as each call starts and ends.
fn logger() -> String {
    let call = "me=\"{threads} $(taskset -cp $$ | sed 's/.*: //')\"; \
        echo + $me >> $BOX/log; sleep 0.02; cat; echo - $me >> $BOX/log";
    scripts("x", call, call) + "threads = [1, 2]\n"
}

/// For each call: its threads, its CPUs, and the CPUs of all calls that ran as it started.
fn calls(log: &str) -> Vec<(usize, Vec<&str>, Vec<&str>)> {
    let (mut running, mut calls) = (Vec::new(), Vec::new());
    for line in log.lines() {
        let [sign, threads, cpus] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        if sign == "+" {
            let busy = running.iter().flat_map(|&(_, cpus): &(_, &str)| cpus.split(',')).collect();
            calls.push((threads.parse().unwrap(), cpus.split(',').collect(), busy));
            running.push((threads, cpus));
        } else {
            running.remove(running.iter().position(|it| *it == (threads, cpus)).unwrap());
        }
    }
    calls
}

#[track_caller]
fn assert_cores_were_unshared(log: &str) {
    let calls = calls(log);
    assert!([1, 2].iter().all(|threads| calls.iter().any(|call| call.0 == *threads)), "{log}");
    for (threads, cpus, busy) in calls {
        assert!(cpus.len() == threads && cpus.iter().all(|cpu| !busy.contains(cpu)), "{log}");
    }
}

#[test]
#[ignore = "needs two cores and taskset"]
fn a_job_has_a_core_for_each_thread_and_shares_none() {
    for settings in ["jobs = 2", "jobs = 1", "jobs = 2\ntiming = 'exclusive'\nrounds = 2"] {
        let sandbox = Sandbox::new();
        (1..3).for_each(|n| sandbox.write(format!("data/{n}"), TEXT.repeat(n)));
        sandbox.config(settings, &logger());
        sandbox.run(0, "");
        assert_cores_were_unshared(&sandbox.read("log"));
    }
}

#[test]
#[ignore = "needs two cores and taskset"]
fn where_jobs_outnumber_cores_one_with_threads_still_runs_alone() {
    let sandbox = Sandbox::new();
    (1..3).for_each(|n| sandbox.write(format!("data/{n}"), TEXT.repeat(n)));
    let jobs = std::thread::available_parallelism().unwrap().get() + 1;
    sandbox.config(&format!("jobs = {jobs}"), &logger());
    sandbox.run(0, "");
    let log = sandbox.read("log");
    let lines: Vec<&str> = log.lines().collect();
    let starts = lines.windows(2).filter(|pair| pair[0].starts_with("+ 2"));
    assert_eq!(starts.filter(|pair| pair[1].starts_with("- 2")).count(), 6, "{log}");
    assert!(calls(&log).iter().all(|(threads, _, busy)| *threads == 1 || busy.is_empty()), "{log}");
}

#[test]
#[ignore = "needs two cores, taskset and git"]
fn both_revisions_of_a_diff_have_a_core_for_each_thread() {
    let sandbox = Sandbox::new();
    for_sizes(&sandbox, &logger().replace("sleep 0.02; ", ""));
    commit(&sandbox, "repo");
    diff(&sandbox, 0, "HEAD");
    let log = sandbox.read("log");
    assert!(calls(&log).iter().all(|(threads, cpus, _)| cpus.len() == *threads), "{log}");
    assert_has(&log, "+ 2");
    for_sizes(&sandbox, &format!("{CAT}threads = 4096"));
    assert_has(&sandbox.expect(2, "diff repo/c.toml HEAD").err, "has 4096 threads");
}

#[test]
#[ignore = "needs two cores and valgrind"]
fn what_threads_would_falsify_is_empty() {
    let sandbox = Sandbox::new();
    sandbox.config(
        "instructions = true",
        &(library("xz", "threads = 2") + &library("zstd", "threads = 2")),
    );
    assert_has(&sandbox.run(0, "").err, "instructions are not counted for several threads");
    let known = |column: &str| -> Vec<bool> {
        let both =
            |row: &Row| ["", "de"].map(|way| !row[&format!("{way}compress_{column}")].is_empty());
        sandbox.rows().iter().flat_map(both).collect()
    };
    // Only zstd's decoder has one thread.
    assert_eq!(known("peak_heap_bytes"), [false, false, false, true]);
    assert_eq!(known("wait_ns"), [false, false, false, true]);
    assert_eq!(known("instructions"), [false; 4]);
    assert_eq!([known("cpu_ns"), known("peak_rss_bytes")], [[true; 4]; 2]);
    assert_has(&sandbox.run(0, "--resume").err, "running 0 jobs");
}

#[test]
#[ignore = "needs two cores and xz"]
fn a_codec_that_declares_its_threads_is_not_said_to_be_pinned() {
    let sandbox = Sandbox::new();
    let waits =
        scripts("xz", "(cat; sleep 0.1) | xz -0 -T2 --block-size=1KiB # {threads}\n", "xz -d");
    sandbox.write("data/text", TEXT.repeat(1000));
    sandbox.config("", &(waits + "threads = [1, 2]"));
    let outcome = sandbox.run(0, "");
    assert!(sandbox.rows().iter().all(|row| number(row, "compress_threads") > 1));
    assert!(!outcome.err.contains("pinned"), "{}", outcome.err);
    assert_has(&outcome.out, "2 threads and");
}
