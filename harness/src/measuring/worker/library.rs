//! A user's shared library, which the worker loads and times as it does a built-in codec.

use meter::blocks::Source;
use meter::calls::Loaded;
use meter::library::{GUARD_BYTES, Library};
use serde::{Deserialize, Serialize};

use super::executor::{Description, Executor, Properties, libraries_of};
use super::instance::{self, Subject, resident};
use super::request::{Reply, Request};
use super::sink::Sink;
use crate::results::{Direction, Fault};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SharedLibrary {
    pub(crate) path: String,
    /// As in `results.csv`.
    pub(crate) params: String,
}

impl SharedLibrary {
    fn load(&self) -> Reply<Library> {
        Library::load(&self.path).map_err(|why| Fault::Error.because(why))
    }
}

impl Executor for SharedLibrary {
    fn properties(&self) -> Properties {
        Properties::IN_WORKER
    }

    fn measure(&self, request: &Request, mut source: Source, sink: Sink) -> Reply {
        let (shape, before) = (source.shape()?, resident());
        let (library, dictionary) = (&self.load()?, &request.read_dictionary()?);
        let capacity: usize = match request.direction {
            Direction::Compress => library.bound(shape.longest),
            Direction::Decompress => request.room,
        };
        let (params, counted) = (&self.params, request.counted);
        let subject = Subject {
            codec: Loaded::Library { library, params, capacity, counted },
            dictionary,
            room: capacity.saturating_add(GUARD_BYTES),
            loaded: resident().saturating_sub(before),
            asks_for_huge_pages: false,
        };
        instance::measure(request, &subject, (source, sink), shape)
    }

    fn inspect(&self) -> Reply<Description> {
        let library: Library = self.load()?;
        Ok(Description {
            version: library.version(),
            no_dictionary: (!library.has_open()).then(|| "it has no `harness_open`".to_owned()),
            ignores_params: !library.has_open(),
            max_input: library.max_input(),
            files: self.files(),
            loaded: libraries_of(std::process::id()),
            runtime: None,
        })
    }

    fn files(&self) -> Vec<String> {
        vec![self.path.clone()]
    }
}
