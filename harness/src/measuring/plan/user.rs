//! Makes a contender of a user's codec: finds its code, and learns its version.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::code::Code;
use super::contender::{Contender, Forecast};
use super::executor::Fill;
use super::program::{Answer, Environment, ask_version, capture, version_line};
use crate::config::{self, Assignment, CodecEntry, THREADS, UserCodec, params_text};
use crate::measuring::worker::{
    self, Action, AnyExecutor, BuiltIn, Description, Names, Scratch, Task,
};
use crate::results::Fault;
use crate::{platform, text};

/// What has been learnt of users' codecs, since a sweep asks the same many times.
pub(super) struct Resolver<'a> {
    /// The config's.
    folder: &'a Path,
    versions: HashMap<(Vec<String>, Environment), Result<Answer, String>>,
    descriptions: HashMap<(String, Vec<String>, Environment), Result<Description, String>>,
    codes: HashMap<(String, Vec<String>, Environment), Arc<Code>>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(folder: &'a Path) -> Self {
        Self {
            folder,
            versions: HashMap::new(),
            descriptions: HashMap::new(),
            codes: HashMap::new(),
        }
    }

    pub(super) fn contender(
        &mut self,
        CodecEntry { name, build, .. }: &CodecEntry,
        user: &UserCodec,
        params: &Assignment,
        notes: &mut Vec<String>,
    ) -> Result<Contender, String> {
        let (mut contender, folder) = (unbuilt(name, user, params), self.folder);
        let fill = Fill { folder, params, dropped: &user.dropped, is_built: build.is_some() };
        let variable = |(name, value): (&String, &String)| {
            (name.clone(), config::substitute(value, &mut |name| fill.value(name, None)))
        };
        contender.env = user.env.iter().map(variable).collect();
        contender.executor = fill.executor(&user.form)?;
        let own: Assignment = user.form.split(params).0;
        // Parameters matter to a description only if they pick other files or variables.
        let key = (user.form.identity().1, contender.executor.files(), contender.env.clone());
        let described = self.descriptions.entry(key).or_insert_with(|| inspect(&contender));
        let description: Description = described.clone()?;
        if let Some(why) = description.no_dictionary.filter(|_| contender.extras.dictionary > 0) {
            return Err(format!("it takes no dictionary: {why}"));
        }
        if description.ignores_params && !own.is_empty() && user.env.is_empty() {
            notes.push(format!(
                "codec `{name}`: it has no `harness_open`, so it never sees its parameters"
            ));
        }
        contender.max_input = description.max_input.unwrap_or(u64::MAX);
        let key = (name.clone(), description.files, contender.env.clone());
        let code =
            self.codes.entry(key).or_insert_with_key(|(_, files, _)| Arc::new(Code::of(files)));
        let changed = code.note(contender.executor.files().iter().chain(&description.loaded));
        changed.map_err(|path| format!("`{}` changed while it was loaded", text::shown(&path)))?;
        contender.code = code.clone();
        let told = description.version.and_then(|text| version_line(text.as_bytes()));
        let asked = user.version.as_ref().map(|ask| {
            let words = fill
                .words(ask, Some(&Names { input: "data".into(), output: "stream.bin".into() }))?;
            let answer = self.versions.entry((words, contender.env.clone()));
            answer.or_insert_with_key(|(words, env)| ask_version(words, env, folder)).clone()
        });
        // Some programs print their version and then fail by habit, and others truly fail.
        let version = match asked.transpose()?.or(told.map(|line| (line, true))) {
            Some((line, true)) => line,
            Some((line, false)) => format!("{line} ({})", contender.code.version()?),
            None => contender.code.version()?,
        };
        contender.version =
            description.runtime.map_or(version.clone(), |runtime| format!("{version} ({runtime})"));
        Ok(contender)
    }
}

/// Has a worker load the codec. One that crashes or hangs there will do so in its jobs, as rows.
fn inspect(Contender { executor, env, .. }: &Contender) -> Result<Description, String> {
    let task = Task { executor: executor.clone(), action: Action::Inspect };
    let task: String = serde_json::to_string(&task).map_err(|error| error.to_string())?;
    let scratch =
        Scratch::create().map_err(|error| format!("cannot make a temporary folder: {error}"))?;
    let mut command = Command::new(platform::own_program().map_err(|error| error.to_string())?);
    command.args([worker::ARGUMENT, &task]).envs(env.iter().cloned()).current_dir(&scratch.0);
    match capture(&mut command).ok().and_then(|(words, _)| worker::find_reply(&words)) {
        Some(Ok(description)) => Ok(description),
        Some(Err(failure)) if failure.fault == Fault::Error => Err(failure.cause),
        _ => Ok(Description { files: executor.files(), ..Description::default() }),
    }
}

/// As much of a contender as its entry tells, which is enough to list its jobs.
pub(super) fn unbuilt(name: &str, user: &UserCodec, params: &Assignment) -> Contender {
    // A changed command is a changed job, though its name and parameters stay.
    let ((key, mut facts), (own, extras)) = (user.form.identity(), user.form.split(params));
    if !user.env.is_empty() {
        facts += &serde_json::to_string(&user.env).unwrap_or_default();
    }
    if user.declares_threads {
        facts += THREADS;
    }
    let mut all = extras.join(own);
    all.push((key.to_owned(), text::hex(&Sha256::digest(facts)[..4])));
    Contender {
        name: name.to_owned(),
        params: params_text(params),
        all_params: params_text(&all),
        family: "external",
        version: "unbuilt".to_owned(),
        max_input: u64::MAX,
        extras,
        repeatable: user.repeatable,
        threads: user.threads(params).map(|threads| [threads; 2]),
        env: Environment::new(),
        code: Arc::default(),
        executor: AnyExecutor::BuiltIn(BuiltIn::default()),
        forecast: Forecast::User(user.memory),
    }
}
