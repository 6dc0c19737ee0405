//! Runs each `build` command once, before anything is measured.

use std::collections::HashMap;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use super::program::find_program;
use crate::config::{CodecEntry, Engine, substitute};
use crate::measuring::revision;
use crate::platform::{self, Interrupts};
use crate::text;

/// What becomes of `build` commands.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Building {
    #[default]
    Run,
    /// They have been run already.
    Skip,
    /// They are not run, and what they would make may be missing.
    Pretend,
}

/// A command and its environment.
type Recipe = (Vec<String>, Vec<(String, String)>);

pub(super) struct Builds<'a> {
    folder: &'a Path,
    outcomes: HashMap<Recipe, Result<(), String>>,
}

impl<'a> Builds<'a> {
    pub(super) fn new(folder: &'a Path) -> Self {
        Self { folder, outcomes: HashMap::new() }
    }

    /// Builds an entry, unless the same command has been run before. A quiet build prints nothing.
    pub(super) fn ensure(&mut self, entry: &CodecEntry, is_quiet: bool) -> Result<(), String> {
        let Some(build) = &entry.build else { return Ok(()) };
        let folder = self.folder.to_string_lossy();
        let mut env = Vec::new();
        if let Engine::User(user) = &entry.engine {
            for (name, value) in &user.env {
                // A variable that follows a parameter has no one value for the build.
                let mut is_fixed = true;
                let value = substitute(value, &mut |name| {
                    is_fixed &= name == "config_dir";
                    folder.to_string()
                });
                env.extend(is_fixed.then(|| (name.clone(), value)));
            }
        }
        let recipe = (build.fill(|_| folder.to_string()), env);
        self.outcomes
            .entry(recipe)
            .or_insert_with_key(|recipe| run(recipe, self.folder, is_quiet))
            .clone()
    }
}

fn run((words, env): &Recipe, folder: &Path, is_quiet: bool) -> Result<(), String> {
    let line = words.iter().map(|word| text::shell_word(word)).collect::<Vec<_>>().join(" ");
    let mut command = Command::new(find_program(&words[0], folder)?);
    if is_quiet {
        command.stdout(Stdio::null()).stderr(Stdio::null());
    } else {
        text::note(format!("building: {}", text::printable(&line)));
        // Standard output is for results.
        command.stdout(io::stderr());
    }
    command.args(&words[1..]).envs(env.iter().cloned()).env("PWD", folder).current_dir(folder);
    revision::LOCATION_VARIABLES.iter().for_each(|name| _ = command.env_remove(name));
    match finish(command.stdin(Stdio::null())) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("the build `{line}` failed ({status})")),
        Err(error) => Err(format!("cannot run the build `{line}`: {error}")),
    }
}

/// Awaits a command, or at an interrupt, ends it and all that it started.
fn finish(command: &mut Command) -> io::Result<ExitStatus> {
    let _interrupts = Interrupts::catch();
    let mut child = command.process_group(0).spawn()?;
    while !platform::interrupted() {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        thread::sleep(Duration::from_millis(5));
    }
    // A compiler removes its temporary files if it is asked first.
    platform::signal_group(child.id(), libc::SIGTERM);
    thread::sleep(Duration::from_millis(200));
    platform::signal_group(child.id(), libc::SIGKILL);
    child.wait()
}
