//! `harness submit` on a real Slurm, with tasks killed and requeued on the way.

use std::process::Command;

use crate::sandbox::*;

struct Cluster {
    sandbox: Sandbox,
    conf: String,
}

impl Cluster {
    fn new() -> Self {
        let conf = std::env::var("HARNESS_TEST_SLURM_CONF");
        let sandbox = Sandbox::new();
        sandbox.config("", &library("deflate", "level = [1, 2, 3, 4]"));
        Self { sandbox, conf: conf.expect("run this under scripts/with-slurm.sh") }
    }

    /// The harness, or one of Slurm's commands, with `args` split at spaces.
    fn command(&self, program: &str, args: &str) -> Command {
        let mut command: Command = self.sandbox.program(program);
        command.args(args.split_whitespace()).env("SLURM_CONF", &self.conf);
        command
    }

    #[track_caller]
    fn slurm(&self, program: &str, args: &str) -> String {
        expect(0, &mut self.command(program, args)).out
    }

    #[track_caller]
    fn submit(&self, status: i32, args: &str) -> Outcome {
        expect(status, &mut self.command(HARNESS, &format!("submit c.toml --out cluster {args}")))
    }
}

/// The array's id and the merge's.
fn ids(submitted: &Outcome) -> [&str; 2] {
    [0, 1].map(|line| submitted.out.lines().nth(line).unwrap().rsplit(' ').next().unwrap())
}

#[test]
#[ignore = "needs a private Slurm; scripts/with-slurm.sh provides one"]
fn a_quiet_throttled_array_keeps_its_throttle_and_has_one_merge() {
    let cluster = Cluster::new();
    let submitted = cluster.submit(0, "--shards 4 -- --quiet --array=1-4%2 --hold -J throttled");
    let [array, merge] = ids(&submitted);
    assert_has(&cluster.slurm("scontrol", &format!("show job {array}")), "ArrayTaskThrottle=2");
    assert_eq!(
        cluster.slurm("squeue", "--noheader --name=throttled --sort=i --format=%i,%E"),
        format!("{array}_[1-4%2],(null)\n{merge},afterany:{array}_*(unfulfilled)\n")
    );
    cluster.slurm("scontrol", &format!("release {array}"));
    wait_until("the merge", || cluster.sandbox.read("cluster/logs/merge.log").contains("report:"));
    assert_eq!(cluster.sandbox.table("cluster/results.csv").len(), 4);
}

#[test]
#[ignore = "needs a private Slurm; scripts/with-slurm.sh provides one"]
fn common_options_work_together_and_corpora_are_found_without_the_environment() {
    let cluster = Cluster::new();
    cluster.sandbox.write("public/artificial/a.txt", "a");
    let optional = "[[corpus]]\nname = 'artificial'\nfiles = ['a.txt']\noptional = true\n";
    cluster.sandbox.config("", &(library("store", "") + optional));
    let mut submit: Command = cluster.command(
        HARNESS,
        "submit c.toml --shards 1 --out cluster -- --wait -v -p test -t5 -N1 -n1 -c1 --nice \
        --mem-per-cpu=200M --no-requeue --begin=now --dependency=singleton -J common \
        --mail-type=NONE --signal=USR1@30 --chdir=tmp --export=PATH -e errors-%j",
    );
    assert_has(&expect(0, submit.env("HARNESS_CORPORA", "public")).out, "report: ");
    assert_eq!(cluster.sandbox.table("cluster/results.csv").len(), 2);
    let info: serde_json::Value =
        serde_json::from_str(&cluster.sandbox.read("cluster/shards/1/run.json")).unwrap();
    assert_eq!(info["config"]["run"]["memory_budget"], 150 << 20);
}

#[test]
#[ignore = "needs a private Slurm; scripts/with-slurm.sh provides one"]
fn a_failed_submission_names_its_cause_and_leaves_no_job() {
    let cluster = Cluster::new();
    let refusal = |args: &str| cluster.submit(2, &format!("{args} -J refused --hold")).err;
    assert_has(&refusal("--shards 5000 --"), "1000 tasks that this cluster's MaxArraySize");
    assert_has(&refusal("--shards 2 -- --partition=absent"), "invalid partition");
    assert_has(&refusal("--shards 2 -- --no-such-option"), "--no-such-option");

    // A wrapper spoils the second submission alone.
    let real = "PATH=${PATH#*:} exec sbatch";
    let wrapper = format!(
        "#!/bin/sh\ncase \"$*\" in *afterany*) {real} --mem=9T \"$@\" ;; esac\n{real} \"$@\"\n"
    );
    cluster.sandbox.write("bin/sbatch", wrapper);
    cluster.slurm("chmod", "+x bin/sbatch");
    let mut submit = cluster.command(HARNESS, "submit c.toml --shards 2 -- -J refused --hold");
    submit.env("PATH", format!("bin:{}", std::env::var("PATH").unwrap()));
    assert_has(&expect(2, &mut submit).err, "cancelled job array");
    assert_eq!(cluster.slurm("squeue", "--noheader --name=refused"), "");
}

#[test]
#[ignore = "needs a private Slurm; scripts/with-slurm.sh provides one"]
fn every_letter_in_sbatch_s_help_means_what_its_long_form_does() {
    let cluster = Cluster::new();
    let outcome = |option: &str| {
        let args = format!("submit c.toml --shards 1 --out x --dry-run -- {option}");
        cluster.command(HARNESS, &args).output().unwrap()
    };
    let help: String = cluster.slurm("sbatch", "--help");
    let pairs = help.lines().filter_map(|line| line.trim().strip_prefix('-')?.split_once(", --"));
    let pairs: Vec<(&str, &str)> = pairs.collect();
    assert!(pairs.len() > 30, "{help}");
    for (letter, rest) in pairs {
        let (name, after) = rest.split_at(rest.find(['=', '[', ' ']).unwrap());
        let value: &str = if after.starts_with('=') { "1" } else { "" };
        let (short, long) = (format!("-{letter} {value}"), format!("--{name} {value}"));
        assert_eq!(outcome(&short), outcome(&long), "{long}");
    }
}

#[test]
#[ignore = "needs a private Slurm; scripts/with-slurm.sh provides one"]
fn killed_and_requeued_tasks_resume_and_merge_to_a_local_run_s_sizes() {
    let cluster = Cluster::new();
    let sandbox: &Sandbox = &cluster.sandbox;
    // Each task's third job stops once, and says which harness process it runs under.
    let compress = "task=$BOX/task$SLURM_ARRAY_TASK_ID; echo {n} >> $task.log
        if [ -n \"$SLURM_JOB_ID\" ] && [ $(wc -l < $task.log) = 3 ]; then
            ps -o ppid= -p $PPID > $task.new; mv $task.new $task.pid; sleep 600
        fi; printf %{n}s; cat";
    let padding = scripts("pads", compress, "tail -c +$(({n} + 1))")
        + "params = { n = [1, 2, 3, 4, 5, 6, 7, 8] }\n";
    sandbox.config("", &(padding + &library("dawg-arith", "") + &library("lzw", "")));

    let submitted = cluster.submit(0, "--shards 2 --jobs 1 -- --time=5 --comment=it's");
    let [array, _] = ids(&submitted);
    assert_has(&cluster.slurm("scontrol", &format!("show job {array}")), "Comment=it's");
    wait_until("task 1 to stop", || !sandbox.read("task1.pid").is_empty());
    assert!(signal(sandbox.read("task1.pid"), libc::SIGKILL));
    wait_until("task 2 to stop", || !sandbox.read("task2.pid").is_empty());
    cluster.slurm("scontrol", &format!("requeue {array}_2"));
    wait_until("the merge", || sandbox.read("cluster/logs/merge.log").contains("report:"));

    sandbox.run(0, "");
    assert_eq!(
        sandbox.column("cluster", "compressed_bytes"),
        sandbox.column("out", "compressed_bytes")
    );
    for task in ["task1.log", "task2.log"] {
        let started: Vec<String> = sandbox.read(task).lines().map(String::from).collect();
        assert!(
            started.len() == 5 && started[2] == started[3],
            "only the job that was cut short repeats: {started:?}"
        );
    }
}
