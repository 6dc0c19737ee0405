//! A terminal that closes during a run.

use std::process::Stdio;

use crate::sandbox::*;

#[test]
fn a_hangup_stops_a_run_unless_it_is_under_nohup() {
    for (prefix, status) in [("", 130), ("nohup", 0)] {
        let sandbox = Sandbox::new();
        let waits = "touch $BOX/started; until [ -e $BOX/go ]; do sleep 0.01; done; cat";
        sandbox.config("", &scripts("waits", waits, "cat"));
        let mut command = sandbox.program("sh");
        command.args([
            "-c",
            &format!("exec {prefix} \"$0\" c.toml --out out --no-report"),
            HARNESS,
        ]);
        // The tests themselves may be under `nohup`.
        // SAFETY: `signal` is safe between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut harness = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        wait_until("the job", || sandbox.path("started").exists());
        assert!(signal(harness.id(), libc::SIGHUP));
        if status == 0 {
            sandbox.write("go", "");
        }
        assert_eq!(harness.wait().unwrap().code(), Some(status));
    }
}
