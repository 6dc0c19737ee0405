//! Adds up the profiles that callgrind leaves, or says why their sum would be wrong.
//!
//! A forked child inherits its parent's counts, and `exec` drops a process's own. So each process
//! writes out and clears its counts just before either. Every profile states the stretch of basic
//! blocks that it covers, and the sum is true only if those stretches join without gap or overlap.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::Path;

/// A profile is named with this, its process id, and its number unless it is the last.
pub(super) const PREFIX: &str = "callgrind.";
pub(super) const FORKS: [&str; 3] = ["fork", "vfork", "posix_spawn*"];
pub(super) const EXEC: &str = "execve";

#[derive(Debug, Default)]
pub(super) struct Profile {
    command: String,
    blocks: (u64, u64),
    trigger: String,
    /// `None` if the process was killed first.
    instructions: Option<u64>,
}

/// Each process's profiles in the order of their writing.
pub(super) type Processes = Vec<Vec<Profile>>;

/// With profiles apart for each thread, every thread counts as a process.
pub(super) fn read(folder: &Path) -> io::Result<Processes> {
    let mut processes: BTreeMap<String, BTreeMap<u64, Profile>> = BTreeMap::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let Some(rest) = name.strip_prefix(PREFIX) else { continue };
        let (process, number) = rest.split_once('.').unwrap_or((rest, ""));
        let profiles = processes.entry(process.to_owned()).or_default();
        profiles.insert(number.parse().unwrap_or(u64::MAX), parse(&entry.path())?);
    }
    Ok(processes.into_values().map(|profiles| profiles.into_values().collect()).collect())
}

fn parse(path: &Path) -> io::Result<Profile> {
    let mut profile = Profile::default();
    for line in BufReader::new(File::open(path)?).split(b'\n') {
        let line = line?;
        let after = |key: &str| Some(String::from_utf8_lossy(line.strip_prefix(key.as_bytes())?));
        if let Some(command) = after("cmd:") {
            profile.command = command.into_owned();
        } else if let Some(trigger) = after("desc: Trigger: --dump-before=") {
            profile.trigger = trigger.into_owned();
        } else if let Some(range) = after("desc: Timerange: Basic block") {
            let mut ends = range.split('-').map(|end| end.trim().parse().unwrap_or(u64::MAX));
            profile.blocks = (ends.next().unwrap_or(0), ends.next().unwrap_or(0));
        } else if let Some(total) = after("totals:") {
            profile.instructions = total.trim().parse().ok();
        }
    }
    Ok(profile)
}

/// The count of a call in the worker. Collection is switched on only in the calling thread.
pub(super) fn of_call(processes: &Processes) -> Result<u64, &'static str> {
    match processes.iter().flatten().filter_map(|profile| profile.instructions).collect::<Vec<_>>()
        [..]
    {
        [] | [0] => Err("valgrind counted none; was the harness stripped of its symbols?"),
        [instructions] => Ok(instructions),
        _ => Err("the library starts threads or processes, whose work would be missed"),
    }
}

/// The count of the program that `words` started, and of all its descendants.
pub(super) fn of_program(processes: &Processes, words: &[String]) -> Result<u64, &'static str> {
    let is_fork = |profile: &&Profile| !profile.trigger.is_empty() && profile.trigger != EXEC;
    let forks: HashSet<u64> =
        processes.iter().flatten().filter(is_fork).map(|it| it.blocks.1).collect();
    let joins = |[before, after]: &[Profile; 2]| match after.blocks.0 {
        0 => before.trigger == EXEC,
        start => start == before.blocks.1 && before.command == after.command,
    };
    // Valgrind escapes the words, and may cut them short.
    let bare = |text: &str| text.replace(|c: char| c.is_whitespace() || c == '\\', "");
    let is_ours = |first: &Profile| {
        let (found, ours) = (bare(&first.command), bare(&words.concat()));
        first.blocks.0 == 0 && found.len() >= bare(&words[0]).len() && ours.starts_with(&found)
    };
    let roots: Vec<&Profile> = processes
        .iter()
        .map(|all| &all[0])
        .filter(|first| !forks.contains(&first.blocks.0))
        .collect();
    let is_whole = matches!(roots[..], [root] if is_ours(root))
        && processes.iter().all(|profiles| profiles.array_windows().all(joins));
    let total: Option<u64> = processes.iter().flatten().map(|profile| profile.instructions).sum();
    total.filter(|_| is_whole).ok_or(
        "the program forks or calls exec in a way that valgrind loses track of; name the compressor itself, without a wrapper",
    )
}
