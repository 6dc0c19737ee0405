//! The worker: a fresh process that measures one direction of one job. Users' code runs only here.
//!
//! It is a filter between two files. Standard input holds what it is to code, standard output takes
//! the result, and its reply is a line of JSON on standard error. A decoder's [`Request`] says
//! nothing of the original but how much room is enough for it.

mod blocks;
mod clock;
mod command;
mod heap;
mod instance;
mod library;
mod passes;
mod python;
mod sampler;
mod scratch;
mod socket;
mod train;
mod turns;
mod window;
mod yardstick;

use std::ffi::OsStr;
use std::io;
use std::os::fd::RawFd;
use std::process::ExitCode;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::config::{self, Assignment};
use crate::results::{Direction, Failure, Fault, Pass};
use crate::{platform, text};
use blocks::Sink;
use clock::Lap;

pub(crate) use blocks::{Layout, Source, pour, reversed, write_frame};
pub(crate) use command::{CommandLine, Names};
pub(crate) use instance::MEASURED_FUNCTION;
pub(crate) use python::Script;
pub(crate) use sampler::Sampling;
pub(crate) use scratch::Scratch;
pub(crate) use train::Training;
pub(crate) use turns::Turns;

/// The first argument that makes this program a worker. The second is a [`Task`], in JSON.
pub(crate) const ARGUMENT: &str = "__worker";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Task {
    /// Replies with a [`Pass`].
    Measure(Request),
    /// Writes a dictionary, and replies with a [`Pass`] that holds the time that it took.
    Train(Training),
    /// Loads a user's codec, and replies with its [`Profile`].
    Inspect(Coder),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Request {
    pub(crate) direction: Direction,
    pub(crate) coder: Coder,
    /// What stands in front of a coder in memory, as a config spells it.
    pub(crate) filter: String,
    /// A file that the harness lends.
    pub(crate) dictionary: Option<RawFd>,
    /// How standard input is cut up.
    pub(crate) layout: Layout,
    pub(crate) sampling: Sampling,
    /// Set if a rival worker decides the sampling with this one.
    pub(crate) turns: Option<Turns>,
    pub(crate) reuse: bool,
    /// Whether valgrind is counting instructions.
    pub(crate) counted: bool,
    /// Whether every pass must give the same stream.
    pub(crate) repeatable: bool,
    /// More than any block decodes to.
    pub(crate) room: usize,
    /// The memory that may go on output buffers before they are needed.
    pub(crate) spare_memory: usize,
}

/// For all but a built-in codec, the worker's current folder is a [`Scratch`].
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Coder {
    BuiltIn { name: String, params: Assignment },
    Library { path: String, params: String },
    Python(Script),
    Command(CommandLine),
}

/// What a library or a Python codec tells of itself.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Profile {
    pub(crate) version: Option<String>,
    /// The interpreter's name and version.
    pub(crate) runtime: Option<String>,
    /// The files that it is made of.
    pub(crate) files: Vec<String>,
    /// Why it can be given no dictionary.
    pub(crate) no_dictionary: Option<String>,
    pub(crate) ignores_params: bool,
}

pub(crate) type Reply<T = Pass> = Result<T, Failure>;

/// Without a task it is the idle worker that the cost of a job is measured against.
pub(crate) fn main(task: Option<&OsStr>) -> ExitCode {
    let Some(task) = task else { return ExitCode::SUCCESS };
    platform::serve_parent();
    match serde_json::from_slice(task.as_encoded_bytes()) {
        Ok(Task::Measure(request)) => answer(measure(&request)),
        Ok(Task::Train(training)) => answer(training.run()),
        Ok(Task::Inspect(coder)) => answer(inspect(&coder)),
        Err(error) => answer::<()>(Err(Fault::Error.because(format!("bad task: {error}")))),
    }
}

fn answer<T: Serialize>(reply: Reply<T>) -> ! {
    platform::kill_descendants();
    // The harness removes the folder, unless its death is what stopped us.
    if platform::interrupted() {
        std::env::current_dir().iter().for_each(|folder| Scratch(folder).remove());
    }
    text::note(format!("\n{}", serde_json::to_string(&reply).unwrap_or_default()));
    platform::exit_now()
}

/// The reply among whatever else a worker and its codec printed.
pub(crate) fn find_reply<T: DeserializeOwned>(words: &[u8]) -> Option<Reply<T>> {
    words.rsplit(|&byte| byte == b'\n').find_map(|line| serde_json::from_slice(line).ok())
}

fn measure(request: &Request) -> Reply {
    let (input, output) = platform::take_standard_files()?;
    let files = (Source::new(input, request.layout)?, Sink::new(output, request));
    match &request.coder {
        Coder::BuiltIn { name, params } => instance::measure_built_in(request, name, params, files),
        Coder::Library { path, params } => instance::measure_library(request, path, params, files),
        Coder::Python(script) => python::measure(request, script, files),
        Coder::Command(line) => command::measure(request, line, files),
    }
}

/// An `Error` is a slip in the config. Any other fault is the codec's own, and will show in its rows.
fn inspect(coder: &Coder) -> Reply<Profile> {
    match coder {
        Coder::Library { path, .. } => Ok(library::Library::load(path)?.profile(path)),
        Coder::Python(script) => python::inspect(script),
        Coder::BuiltIn { .. } | Coder::Command(_) => Ok(Profile::default()),
    }
}

impl Task {
    pub(crate) fn coder_mut(&mut self) -> &mut Coder {
        match self {
            Self::Measure(Request { coder, .. })
            | Self::Train(Training { coder, .. })
            | Self::Inspect(coder) => coder,
        }
    }

    /// The descriptors that the worker must inherit.
    pub(crate) fn loans(&self) -> Vec<RawFd> {
        match self {
            Self::Measure(request) => {
                request.dictionary.into_iter().chain(request.turns.map(|it| it.socket)).collect()
            }
            Self::Train(_) | Self::Inspect(_) => Vec::new(),
        }
    }
}

impl Request {
    /// `first` is a pass already made, and `passes(n)` times `n` more in a row.
    fn sample(
        &self,
        shortest: Duration,
        first: Lap,
        passes: impl FnMut(u32) -> Reply<Lap>,
    ) -> Reply {
        match self.turns {
            Some(turns) => turns.take(shortest, first, passes),
            None => self.sampling.repeat(shortest, first, passes),
        }
    }

    /// Empty if there is none.
    fn read_dictionary(&self) -> io::Result<Vec<u8>> {
        use std::os::unix::fs::FileExt;
        let Some(file) = self.dictionary.map(platform::borrow).transpose()? else {
            return Ok(Vec::new());
        };
        let mut dictionary = vec![0; file.metadata()?.len() as usize];
        file.read_exact_at(&mut dictionary, 0).map(|()| dictionary)
    }
}

fn built_in(name: &str, params: &Assignment) -> Result<codecs::Codec, Failure> {
    let codec = codecs::find(name).and_then(|spec| config::configure(spec, params));
    codec.map_err(|error| Fault::Error.because(error))
}

fn parse_filter(text: &str) -> Result<codecs::Filter, Failure> {
    text.parse().map_err(|error| Fault::Error.because(error))
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Fault::Error.because(format!("cannot read the input or use a temporary file: {error}"))
    }
}

impl From<codecs::Error> for Failure {
    fn from(error: codecs::Error) -> Self {
        Fault::Error.because(error)
    }
}
