//! A folder of its own for each test, with the program run inside it.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub(crate) const HARNESS: &str = env!("CARGO_BIN_EXE_harness");
pub(crate) const TEXT: &str = "it was the best of times, it was the worst of times\n";
pub(crate) const SINGLE_PASS: &str = "[run]\nmin_samples = 1\nmin_time = '0s'\n";
pub(crate) const DATA: &str = "[[corpus]]\nname = 'data'\npaths = ['data']\n";

pub(crate) type Row = HashMap<String, String>;

pub(crate) struct Sandbox(TempDir);

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Sandbox {
    /// It starts with one input, `data/text`.
    pub(crate) fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("data/text", TEXT.repeat(40));
        fs::create_dir(sandbox.path("tmp")).unwrap();
        sandbox
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Empty if there is no such file.
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Writes `c.toml`: a single pass over `data`, with `settings` under `[run]`.
    pub(crate) fn config(&self, settings: &str, codecs: &str) {
        self.write("c.toml", format!("{SINGLE_PASS}{settings}\n{DATA}{codecs}"));
    }

    /// `program` inside the sandbox, cut off from the user's corpora, cache and proxies.
    pub(crate) fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        command
            .env("HOME", self.0.path())
            .env("BOX", self.0.path())
            .env("TMPDIR", self.path("tmp"));
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// The harness, with `args` split at spaces.
    pub(crate) fn command(&self, args: &str) -> Command {
        let mut command = self.program(HARNESS);
        command.args(args.split_whitespace());
        command
    }

    #[track_caller]
    pub(crate) fn expect(&self, status: i32, args: &str) -> Outcome {
        expect(status, &mut self.command(args))
    }

    /// Runs `c.toml` into `out`, without a report.
    #[track_caller]
    pub(crate) fn run(&self, status: i32, options: &str) -> Outcome {
        self.expect(status, &format!("c.toml --out out --no-report {options}"))
    }

    pub(crate) fn start(&self, options: &str) -> Child {
        let mut command = self.command(&format!("c.toml --out out --no-report {options}"));
        command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    #[track_caller]
    pub(crate) fn table(&self, file: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(file)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    #[track_caller]
    pub(crate) fn rows(&self) -> Vec<Row> {
        self.table("out/results.csv")
    }

    /// One column of a run, by job.
    #[track_caller]
    pub(crate) fn column(&self, run: &str, column: &str) -> BTreeMap<String, String> {
        let id = |row: &Row| {
            ["corpus", "file", "codec", "params", "block_bytes"].map(|c| &row[c][..]).join(" ")
        };
        let rows = self.table(&format!("{run}/results.csv"));
        rows.iter().map(|row| (id(row).trim_end().to_owned(), row[column].clone())).collect()
    }

    pub(crate) fn temporary_files(&self) -> usize {
        fs::read_dir(self.path("tmp")).unwrap().count()
    }
}

#[track_caller]
pub(crate) fn expect(status: i32, command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    let outcome = Outcome { out: text(output.stdout), err: text(output.stderr) };
    assert_eq!(output.status.code(), Some(status), "{}\n{}", outcome.out, outcome.err);
    outcome
}

/// A path from the top of the workspace.
pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

#[track_caller]
pub(crate) fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "expected `{part}` in:\n{text}");
}

pub(crate) fn number(row: &Row, column: &str) -> u64 {
    row[column].parse().unwrap()
}

pub(crate) fn library(name: &str, params: &str) -> String {
    format!("[[codec]]\nname = '{name}'\nparams = {{ {params} }}\n")
}

/// An external codec made of two shell scripts, in which `$BOX` is the sandbox.
pub(crate) fn scripts(name: &str, compress: &str, decompress: &str) -> String {
    let command = |script: &str| format!("['sh', '-c', '''{script} ''']");
    format!(
        "[[codec]]\nname = '{name}'\ncompress = {}\ndecompress = {}\n",
        command(compress),
        command(decompress)
    )
}

#[track_caller]
pub(crate) fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Signals a process that the test started, itself or through the harness. False if it is gone.
pub(crate) fn signal(pid: impl ToString, signal: i32) -> bool {
    let pid: i32 = pid.to_string().trim().parse().unwrap();
    assert!(pid > 1);
    // SAFETY: it takes no pointers.
    unsafe { libc::kill(pid, signal) == 0 }
}

/// A zombie is not running: an orphan stays one for as long as the system's first process likes.
pub(crate) fn is_running(pid: &str) -> bool {
    let is_zombie = fs::read_to_string(format!("/proc/{}/stat", pid.trim()))
        .is_ok_and(|stat| stat.contains(") Z "));
    signal(pid, 0) && !is_zombie
}
