//! Whatever a codec does wrong becomes one row, and leaves nothing behind.

use crate::sandbox::*;

/// Starts a grandchild, records its id, and hangs.
const HANG: &str =
    "(sleep 600 & echo $! > $BOX/pid.new; mv $BOX/pid.new $BOX/pid); touch litter; sleep 600";

#[test]
fn each_fault_has_its_status_and_cause_and_the_rest_finish() {
    let cases = [
        ("crash", "kill -SEGV $$", "cat", "crash", "compress: killed by signal 11"),
        ("wrapped-crash", "sh -c 'kill -ABRT $$'; exit $?", "cat", "crash", "exit status 134"),
        ("panic", "echo thread panicked at a.rs >&2; exit 101", "cat", "crash", "panicked at a.rs"),
        ("exit", "cat", "cat; echo sorry >&2; exit 3", "error", "decompress: exit status 3: sorry"),
        ("flood", "yes", "cat", "error", "a flood of output"),
        ("flood-back", "cat", "yes", "error", "a flood of output"),
        ("flood-messages", "yes >&2", "cat", "error", "a flood of messages"),
        ("wrong-byte", "cat", "tr b B", "mismatch", "first differ at offset 11"),
        ("extra-byte", "cat", "cat; echo", "mismatch", "2081 bytes, not 2080"),
        ("silent", "cat", "true", "mismatch", "0 bytes, not 2080"),
        ("no-file", "cat", "true {output}", "mismatch", "no regular file"),
        ("fifo", "mkfifo {output}", "cat", "error", "no regular file"),
        (
            "hungry",
            "dd if=/dev/zero of=/dev/null bs=300000k count=1; cat",
            "cat",
            "out-of-memory",
            "memory_limit",
        ),
        ("kills-worker", "kill -9 $PPID", "cat", "crash", "the worker was killed"),
    ];
    let sandbox = Sandbox::new();
    let codecs: String = cases
        .iter()
        .map(|(name, compress, decompress, ..)| scripts(name, compress, decompress))
        .collect();
    sandbox.config("memory_limit = '128MiB'", &(codecs + &library("lzw", "")));
    sandbox.run(1, "");
    let rows = sandbox.rows();
    let row = |name: &str| rows.iter().find(|row| row["codec"] == name).unwrap();
    for (name, _, _, status, cause) in cases {
        assert_eq!(row(name)["status"], status, "{:?}", row(name));
        assert_has(&row(name)["error"], cause);
        assert_eq!([&row(name)["compressed_bytes"], &row(name)["compress_ns"]], ["", ""]);
    }
    assert_eq!(row("lzw")["status"], "ok");
    assert_eq!(sandbox.temporary_files(), 0);
}

#[test]
fn a_built_in_codec_is_held_to_the_same_limits() {
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(1);
    sandbox.write("data/text", (0..3_000_000).map(|_| rng.u8(..4)).collect::<Vec<_>>());
    for (limit, status) in
        [("timeout = '5ms'", "timeout"), ("memory_limit = '24MiB'", "out-of-memory")]
    {
        if status == "timeout" || cfg!(any(target_os = "linux", target_os = "macos")) {
            sandbox.config(limit, &library("dawg-arith", ""));
            sandbox.run(1, "--resume");
            assert_eq!(sandbox.rows()[0]["status"], status);
        }
    }
}

#[test]
fn a_time_out_ends_grandchildren_and_clears_up() {
    let sandbox = Sandbox::new();
    sandbox.config("timeout = '2s'", &scripts("hang", &format!("trap '' TERM; {HANG}"), "cat"));
    sandbox.run(1, "");
    assert_eq!(sandbox.rows()[0]["status"], "timeout");
    wait_until("the grandchild to go", || !is_running(&sandbox.read("pid")));
    assert_eq!(sandbox.temporary_files(), 0);
}

#[test]
#[cfg(target_os = "linux")]
fn a_daemon_does_not_outlive_its_job() {
    let sandbox = Sandbox::new();
    let daemon = "setsid sh -c 'echo $$ > $BOX/pid; exec sleep 600' & until [ -s $BOX/pid ]; do sleep 0.01; done; cat";
    sandbox.config("", &scripts("daemon", daemon, "cat"));
    sandbox.run(0, "");
    assert!(!is_running(&sandbox.read("pid")));
}

#[test]
fn an_interrupt_or_a_kill_keeps_finished_rows_and_leaves_nothing_else() {
    let endings = [(libc::SIGINT, Some(130)), (libc::SIGTERM, Some(130)), (libc::SIGKILL, None)];
    // Only Linux tells a worker that its parent has died.
    for (number, status) in endings.into_iter().take(if cfg!(target_os = "linux") { 3 } else { 2 })
    {
        let sandbox = Sandbox::new();
        sandbox.config("jobs = 2", &(scripts("hang", HANG, "cat") + &library("store", "")));
        let mut harness = sandbox.start("");
        wait_until("both jobs", || {
            !sandbox.read("pid").is_empty() && sandbox.read("out/results.csv").contains("store")
        });
        assert_has(&sandbox.run(2, "--resume").err, "another run is writing");
        signal(harness.id(), number);
        assert_eq!(harness.wait().unwrap().code(), status);
        wait_until("the clean-up", || {
            !is_running(&sandbox.read("pid")) && sandbox.temporary_files() == 0
        });
        assert!(
            sandbox
                .column("out", "status")
                .into_iter()
                .eq([("data text store".into(), "ok".into())])
        );
    }
}

#[test]
fn a_pause_of_the_harness_is_not_the_job_s_time() {
    let sandbox = Sandbox::new();
    sandbox.config(
        "timeout = '2s'",
        &scripts(
            "waits",
            "touch $BOX/started; until [ -e $BOX/paused ]; do sleep 0.01; done; cat",
            "cat",
        ),
    );
    let mut harness = sandbox.start("");
    wait_until("the job", || sandbox.path("started").exists());
    signal(harness.id(), libc::SIGSTOP);
    sandbox.write("paused", "");
    std::thread::sleep(std::time::Duration::from_millis(2200));
    signal(harness.id(), libc::SIGCONT);
    assert!(harness.wait().unwrap().success());
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_worker_s_programs_end_with_it() {
    let sandbox = Sandbox::new();
    let script = "setsid sh -c 'echo $$ > $BOX/pid; exec sleep 600' & sleep 1; kill -9 $PPID";
    sandbox.config("", &scripts("x", script, "cat"));
    sandbox.run(1, "");
    wait_until("the daemon to go", || !is_running(&sandbox.read("pid")));
}
