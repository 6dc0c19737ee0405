//! `harness submit` against stand-ins for Slurm's commands, which record what they are asked.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::sandbox::*;

struct Cluster(Sandbox);

impl Cluster {
    /// `array` and `merge` are what `sbatch` does on its first and second call.
    fn new(array: &str, merge: &str) -> Self {
        let sandbox = Sandbox::new();
        sandbox.config("", &library("store", ""));
        let sbatch = format!(
            "if [ -e $BOX/array ]; then record merge \"$@\"; {merge}; \
            else record array \"$@\"; {array}; fi"
        );
        for (name, body) in
            [("sbatch", &sbatch[..]), ("scancel", "record cancel \"$@\""), ("scontrol", "exit 1")]
        {
            let record =
                "record() { to=$BOX/$1; shift; printf '%s\\n' \"$@\" $SBATCH_WAIT > $to; }";
            let path = sandbox.path("bin").join(name);
            sandbox.write(&path, format!("#!/bin/sh\n{record}\n{body}\n"));
            fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
        }
        Self(sandbox)
    }

    fn willing() -> Self {
        Self::new("echo 7", "echo 8")
    }

    fn path(&self) -> String {
        format!("{}:{}", self.0.path("bin").display(), std::env::var("PATH").unwrap())
    }

    fn submit(&self, args: &str) -> Command {
        let mut command: Command = self.0.command(&format!("submit c.toml {args}"));
        command.env("PATH", self.path());
        command
    }

    /// The arguments of a call, each after a space.
    fn call(&self, name: &str) -> String {
        self.0.read(name).lines().map(|word| format!(" {word}")).collect()
    }
}

#[test]
fn the_printed_script_passes_users_text_as_text() {
    let cluster = Cluster::willing();
    let hostile = "it's $(touch hacked) %a";
    let mut submit: Command = cluster.submit("--shards 3 --dry-run --out");
    let script: String = expect(0, submit.args([hostile, "--", "--comment", hostile])).out;
    assert!(!cluster.0.path(hostile).exists() && cluster.call("array").is_empty());

    expect(0, cluster.0.program("sh").env("PATH", cluster.path()).args(["-c", &script]));
    for job in ["array", "merge"] {
        assert_has(&cluster.0.read(job), &format!("--comment\n{hostile}\n"));
    }
    assert_has(&cluster.call("array"), "%%a/logs/shard-%a.log ");
    assert!(!cluster.0.path("hacked").exists());
}

#[test]
fn each_option_reaches_the_job_that_it_is_meant_for_however_it_is_spelt() {
    for options in [
        "--quiet --hold --wait --array=1-4%2 --dependency=afterok:3 --time=5 --site=x",
        "-QHW -a%2 -dafterok:3 -t5 --site x",
        "--qui --ho --wait --arr 1-4%2 --dep=afterok:3 --parsable --time=5 --site=x",
    ] {
        let cluster = Cluster::willing();
        let printed = expect(0, &mut cluster.submit(&format!("--shards 4 -- {options}"))).out;
        assert_has(&printed, "job array 7\nsubmitted merge job 8\n");
        assert_has(
            &cluster.call("array"),
            ".log --hold --dependency=afterok:3 --time=5 --site=x --parsable --array=1-4%2 /dev/stdin ",
        );
        assert_has(
            &cluster.call("merge"),
            ".log --wait --time=5 --site=x --parsable --dependency=afterany:7 /dev/stdin ",
        );
    }
}

#[test]
fn sbatch_s_variables_count_as_options() {
    let cluster = Cluster::willing();
    let variables = [("SBATCH_ARRAY_INX", "1-9%3"), ("SBATCH_WAIT", "yes")];
    let warning: String = expect(0, cluster.submit("--shards 4").envs(variables)).err;
    assert_has(&warning, "--shards makes the tasks 1-4");
    let (array, merge) = (cluster.call("array"), cluster.call("merge"));
    assert!(
        array.contains(" --array=1-4%3 ") && !array.contains(" --wait") && !array.ends_with(" yes")
    );
    assert!(merge.contains(" --wait ") && !merge.contains(" --array"));
}

#[test]
fn an_option_that_cannot_work_is_refused_by_name_before_anything_is_submitted() {
    let cluster = Cluster::willing();
    for (options, name) in [
        ("--wrap=true", "--wrap"),
        ("--test", "--test-only"),
        ("-vh", "--help"),
        ("-V", "--version"),
        ("-N 2", "--nodes"),
        ("--array=0-3", "--array=0-3"),
        ("--array=1-4%x", "--array=1-4%x"),
        ("--time", "--time needs a value"),
        ("--de=1", "--de could be"),
        ("-é", "-é"),
        ("-n1 : -n2", "heterogeneous"),
        ("--exclusive user", "`user`"),
    ] {
        let mut submit: Command = cluster.submit(&format!("--shards 4 --out out -- {options}"));
        assert_has(&expect(2, &mut submit).err, name);
    }
    assert!(cluster.call("array").is_empty() && !cluster.0.path("out").exists());
}

#[test]
fn a_merge_that_is_not_accepted_cancels_the_array_on_its_own_cluster() {
    for (reply, options, merge, cancelled) in [
        ("7", "", "exit 1", " 7"),
        ("7;other", "--clusters=other", "exit 1", " --clusters=other 7"),
        ("7;b", "-M a,b", "exit 1", " --clusters=b 7"),
        ("Welcome!\nSubmitted batch job 7 on cluster c", "", "true", " --clusters=c 7"),
        ("7", "", "kill -TERM $$", " 7"),
    ] {
        let cluster = Cluster::new(&format!("echo '{reply}'"), merge);
        let error: String = expect(2, &mut cluster.submit(&format!("--shards 2 -- {options}"))).err;
        assert_has(&error, "cancelled job array 7\nerror: sbatch refused the merge job");
        assert_eq!(cluster.call("cancel"), cancelled);
        assert_has(&cluster.call("merge"), &cancelled.replace(" 7", " --dependency=afterany:7"));
    }
}

#[test]
fn a_closed_pipe_does_not_part_the_array_from_its_merge() {
    let cluster = Cluster::willing();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    expect(0, cluster.submit("--shards 2").stdout(writer));
    assert_has(&cluster.call("merge"), "afterany:7");
}

#[test]
fn an_awaited_merge_that_fails_is_no_refusal() {
    let cluster = Cluster::new("echo 7", "echo 8; exit 1");
    let error: String = expect(1, &mut cluster.submit("--shards 2 -- --wait")).err;
    assert_has(&error, "the merge did not succeed");
    assert!(cluster.call("cancel").is_empty());
}

#[test]
fn a_refused_array_gets_no_merge_and_a_long_one_its_likely_cause() {
    for (shards, too_long) in [(1000, false), (5000, true)] {
        let cluster = Cluster::new("exit 1", "echo 8");
        let error: String = expect(2, &mut cluster.submit(&format!("--shards {shards}"))).err;
        assert_has(&error, "sbatch refused the job array");
        assert_eq!(error.contains("default MaxArraySize"), too_long);
        assert!(cluster.call("merge").is_empty());
    }
}

#[test]
fn tasks_get_the_filters_and_a_used_folder_needs_resume() {
    let cluster = Cluster::willing();
    cluster.0.write("out/shards/1/results.csv", "");
    assert_has(&expect(2, &mut cluster.submit("--shards 2 --out out")).err, "--resume");
    assert_has(&expect(2, &mut cluster.submit("--shards 2 --out a\\b")).err, "backslash");
    assert_has(&expect(2, cluster.submit("--shards 2").env("PATH", "tmp")).err, "--dry-run");
    let options = "-j3 --codec sto* --corpus data --resume -- --export=ALL,HARNESS_CACHE=/x";
    expect(0, &mut cluster.submit(&format!("--shards 2 --out out {options}")));
    assert_has(&cluster.call("array"), "c.toml --jobs=3 --codec=sto* --corpus=data");
    assert!(!cluster.call("array").contains(" HARNESS_CACHE="));
}

#[test]
fn a_task_keeps_within_slurm_s_grant() {
    let sandbox = Sandbox::new();
    sandbox.config("", &library("store", ""));
    // The budget is three quarters of the grant.
    for (variables, budget) in [
        (&[("SLURM_MEM_PER_CPU", "100")][..], 75),
        (&[("SLURM_MEM_PER_CPU", "100"), ("SLURM_CPUS_ON_NODE", "4")], 300),
        (&[("SLURM_MEM_PER_GPU", "100"), ("SLURM_GPUS_ON_NODE", "2")], 150),
        (&[("SLURM_MEM_PER_NODE", "400"), ("SLURM_CPUS_ON_NODE", "1")], 300),
    ] {
        let mut run: Command = sandbox.command("c.toml --out out --no-report");
        expect(0, run.envs(variables.iter().copied()));
        let info: serde_json::Value = serde_json::from_str(&sandbox.read("out/run.json")).unwrap();
        assert_eq!(info["config"]["run"]["memory_budget"], budget << 20, "{variables:?}");
        if variables.contains(&("SLURM_CPUS_ON_NODE", "1")) {
            assert_eq!(info["config"]["run"]["jobs"], 1);
        }
        fs::remove_dir_all(sandbox.path("out")).unwrap();
    }
}
