//! What is inside a time, and what is said beside it. No test here depends on a speed.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use crate::libraries;
use crate::sandbox::*;

fn write_program(sandbox: &Sandbox, name: &str, script: &str) {
    sandbox.write(name, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

const MINE: &str = "[[codec]]\nname = 'mine'\ncompress = ['./mine', '{n}']\ndecompress = ['cat']\n\
    version = ['echo', '1.0']\nparams = { n = [1, 2, 3] }\n";

#[test]
fn a_program_that_changes_during_a_run_fails_its_later_jobs_by_name() {
    let sandbox = Sandbox::new();
    write_program(&sandbox, "mine", "cat; [ $1 != 2 ] || echo '# edited' >> $BOX/mine");
    sandbox.config("jobs = 1", MINE);
    assert_has(&sandbox.run(1, "").err, "mine` changed during the run");
    assert!(sandbox.column("out", "status").values().eq(["ok", "error", "error"]));
}

#[test]
fn a_program_that_changes_between_runs_is_measured_again_whatever_its_version() {
    let sandbox = Sandbox::new();
    write_program(&sandbox, "mine", "cat");
    sandbox.config("", MINE);
    sandbox.run(0, "");
    write_program(&sandbox, "mine", "cat");
    assert_has(&sandbox.run(0, "--resume").err, "running 0 jobs");
    write_program(&sandbox, "mine", "cat -");
    assert_has(&sandbox.run(0, "--resume").err, "running 3 jobs");
}

#[test]
fn a_stall_in_one_call_shows_and_waiting_is_no_processor_time() {
    let sandbox = Sandbox::new();
    let stalls = scripts(
        "x",
        "echo >> $BOX/log; [ $(wc -l < $BOX/log) -ne 2 ] || sleep 0.5; cat",
        "sleep 0.1; cat",
    );
    sandbox.write("c.toml", format!("[run]\nmin_time = '0s'\n{DATA}{stalls}"));
    sandbox.run(0, "");
    let row = &sandbox.rows()[0];
    assert!(number(row, "compress_ns_max") >= 500_000_000);
    assert!(number(row, "decompress_cpu_ns") + 90_000_000 < number(row, "decompress_ns"));
    assert!(number(row, "decompress_wait_ns") > 0);
    assert!(number(row, "decompress_start_ns") + 50_000_000 < number(row, "decompress_ns"));
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs xz"]
fn threads_on_one_core_get_a_warning() {
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(1);
    sandbox.write("data/text", (0..1 << 20).map(|_| rng.u8(..4)).collect::<Vec<_>>());
    sandbox.config("", &scripts("xz", "xz -T2 --block-size=256KiB", "xz -d"));
    let outcome = sandbox.run(0, "");
    assert_has(&outcome.err, "xz ran several threads, pinned to one core");
    assert_has(&outcome.out, "of processor time to compress");
}

#[test]
fn programs_that_insist_on_a_suffix_or_work_in_place_need_no_shell() {
    let sandbox = Sandbox::new();
    let renames = "[[codec]]\nname = 'renames'\ncompress = ['mv', '{input}', 'data.wav.z']\n\
        decompress = ['mv', 'data.wav.z', 'data.wav']\nsuffix = 'z'\ninput_suffix = '.wav'\n";
    let in_place =
        scripts("in-place", "printf x >> {input}", "head -c 2080 {input} > new; mv new {input}");
    sandbox.config("", &(in_place + renames));
    sandbox.run(0, "");
    assert!(sandbox.column("out", "compressed_bytes").values().eq(["2081", "2080"]));
}

#[test]
#[ignore = "needs gzip and xz"]
fn common_programs_get_their_suffix_unasked() {
    let sandbox = Sandbox::new();
    let codecs = "[[codec]]\nname = 'a'\ncompress = ['gzip', '-c']\ndecompress = ['gzip', '-d', '{input}']\n\
        [[codec]]\nname = 'b'\ncompress = ['xz', '{input}']\ndecompress = ['xz', '-d', '{input}']\n";
    sandbox.config("", codecs);
    sandbox.run(0, "");
    assert!(sandbox.rows().iter().all(|row| number(row, "compressed_bytes") < 200));
}

#[test]
fn one_shot_times_are_never_held_against_times_with_reuse() {
    let sandbox = Sandbox::new();
    let run = |reuse: bool, codec: &str, out: &str| {
        sandbox.write(
            "c.toml",
            format!("[run]\nmin_time = '0s'\nreuse = {reuse}\n{DATA}{}", library(codec, "")),
        );
        sandbox.expect(0, &format!("c.toml --no-report --resume --out {out}")).err
    };
    run(false, "zstd", "old");
    run(true, "zstd", "new");
    run(true, "lz4", "other");
    for order in ["old new", "new old"] {
        let said = sandbox.expect(0, &format!("compare {order} --across-machines")).out;
        assert!(said.starts_with("PASS: 1 job; no change") && said.contains("(`reuse`)"), "{said}");
    }
    assert_has(&sandbox.expect(0, "history old new").out, "0 steps");
    let merged = sandbox.expect(0, "merge old other --out both");
    assert_has(&merged.err, "One-shot times");
    assert_eq!(
        merged.out.lines().rfind(|line| line.contains("zstd")).unwrap().matches('–').count(),
        2
    );
    assert_has(&sandbox.read("both/report.md"), "One-shot times");
    assert_has(&run(true, "zstd", "old"), "running 1 job");
}

#[test]
#[ignore = "needs valgrind"]
fn a_library_s_instructions_are_those_of_the_call_alone() {
    let sandbox = libraries::with_source();
    sandbox.config("instructions = true", &libraries::entry("mode = ['slow-to-open', 'threads']"));
    assert_has(&sandbox.run(1, "").err, "the library starts threads");
    assert!((50..3000).contains(&number(&sandbox.rows()[0], "compress_instructions")));
}

#[test]
#[ignore = "needs valgrind"]
fn a_script_s_instructions_are_true_or_refused_however_it_forks() {
    let sandbox = Sandbox::new();
    let work = "i=0; while [ $i -lt 2000 ]; do i=$((i + 1)); done";
    sandbox.write("inner", "cat; (true)");
    let endings = [
        ("a", "cat"),
        ("b", "(true); (true); (true); cat"),
        ("c", "exec cat"),
        ("d", "exec sh $BOX/inner"),
    ];
    sandbox.config(
        "instructions = true",
        &endings.map(|(name, end)| scripts(name, &format!("{work}; {end}"), "cat")).concat(),
    );
    assert_has(&sandbox.run(1, "").err, "d on data/text: compress: cannot count instructions");
    let counts: Vec<f64> =
        sandbox.rows()[..3].iter().map(|row| number(row, "compress_instructions") as f64).collect();
    assert!(
        counts.iter().all(|count| *count > 1e7 && (count / counts[0] - 1.0).abs() < 0.1),
        "{counts:?}"
    );
}

#[test]
fn a_pass_of_a_second_is_made_once_unless_samples_are_asked_for() {
    let slow = "cat > in; [ ! -s in ] || { echo >> $BOX/log; sleep 1; }; cat in";
    for (settings, passes) in [("", 1), ("min_samples = 2", 2)] {
        let sandbox = Sandbox::new();
        sandbox.write("c.toml", format!("[run]\n{settings}\n{DATA}{}", scripts("x", slow, "cat")));
        sandbox.run(0, "");
        assert_eq!(sandbox.read("log").len(), passes);
        assert_eq!(sandbox.rows()[0]["compress_samples"], passes.to_string());
    }
}

#[test]
fn a_pipe_hears_of_a_finished_job_while_the_next_one_runs() {
    let sandbox = Sandbox::new();
    write_program(&sandbox, "mine", "until [ $1 = 1 -o -e $BOX/heard ]; do sleep 0.01; done; cat");
    sandbox.config("jobs = 1\ntimeout = '30s'", MINE);
    let mut command = sandbox.command("c.toml --out out --no-report");
    let mut run = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
    let jobs = lines.filter(|line| line.starts_with("ok: mine:n="));
    assert_eq!(jobs.inspect(|_| sandbox.write("heard", "")).count(), 3);
    assert!(run.wait().unwrap().success());
}
