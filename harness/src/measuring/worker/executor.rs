//! What every kind of codec does for the harness: a built-in one, a library, Python or commands.
//!
//! Each kind implements [`Executor`] in one file. The rest of the program asks an executor what it
//! needs to know, and never which kind it is.

use std::path::PathBuf;

use codecs::Samples;
use meter::blocks::Source;
use serde::{Deserialize, Serialize};

use super::request::{Reply, Request};
use super::scratch::Scratch;
use super::sink::Sink;
use crate::platform;
use crate::results::Direction;

/// Only a worker may call the methods that return a [`Reply`], since they run the codec's code.
pub(crate) trait Executor {
    fn properties(&self) -> Properties;

    /// Codes every block of `source` into `sink`, as often as the request asks.
    fn measure(&self, request: &Request, source: Source, sink: Sink) -> Reply;

    /// Makes a dictionary of at most `limit` bytes.
    fn train(&self, samples: Samples<'_>, limit: usize) -> Reply<Vec<u8>> {
        Ok(samples.excerpt(limit))
    }

    /// Loads the codec. An `Error` is a mistake in the config, and any other fault is the codec's
    /// own, which will show in its rows. The answer does not depend on the parameters.
    fn inspect(&self) -> Reply<Description> {
        Ok(Description { files: self.files(), ..Description::default() })
    }

    /// The files that it is known to be made of without loading it.
    fn files(&self) -> Vec<String>;

    /// The program and arguments that it starts for each call, if it does.
    fn program(&self, _direction: Direction) -> Option<&[String]> {
        None
    }

    /// Where that program writes its result.
    fn outputs(&self, _direction: Direction, _scratch: &Scratch<'_>) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// How a kind of codec runs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Properties {
    /// It is a user's, so it runs in a private folder and may start threads.
    pub(crate) is_external: bool,
    /// Its memory and threads are the worker's own, and not those of the worker's descendants.
    pub(crate) runs_in_worker: bool,
    /// Each call starts a process. So nothing is reused, the worker holds no block, and times
    /// include the start.
    pub(crate) starts_each_call: bool,
    /// Whether its instructions can be told from those of whatever runs it.
    pub(crate) counts_instructions: bool,
}

impl Properties {
    /// Of a user's code that the worker loads and calls.
    pub(super) const IN_WORKER: Self = Self {
        is_external: true,
        runs_in_worker: true,
        starts_each_call: false,
        counts_instructions: true,
    };
}

/// The shared libraries in a process, for a [`Description`].
pub(super) fn libraries_of(pid: u32) -> Vec<String> {
    let paths = platform::loaded_libraries(pid).into_iter();
    paths.filter_map(|path| path.into_os_string().into_string().ok()).collect()
}

/// What a user's codec tells of itself.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Description {
    pub(crate) version: Option<String>,
    /// The interpreter's name and version.
    pub(crate) runtime: Option<String>,
    /// The files that it is made of.
    pub(crate) files: Vec<String>,
    /// The further files that loading it brings in.
    pub(crate) loaded: Vec<String>,
    /// Why it can be given no dictionary.
    pub(crate) no_dictionary: Option<String>,
    pub(crate) ignores_params: bool,
    /// In bytes.
    pub(crate) max_input: Option<u64>,
}
