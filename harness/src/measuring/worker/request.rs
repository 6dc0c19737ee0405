//! What a worker is asked to measure, and what it replies.

use std::io;
use std::os::fd::RawFd;
use std::time::Duration;

use codecs::Role;
use meter::blocks::Layout;
use meter::window::NoRoom;
use serde::{Deserialize, Serialize};

use super::clock::Elapsed;
use super::contention;
use super::sampler::Sampling;
use super::turns::Turns;
use crate::platform;
use crate::results::{Direction, Failure, Fault, Figures};

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Request {
    pub(crate) direction: Direction,
    /// What stands in front of a codec in memory, as a config spells it.
    pub(crate) filter: String,
    /// A file that the harness lends.
    pub(crate) dictionary: Option<RawFd>,
    /// Where to record the files that the codec uses. Lent by the harness.
    pub(crate) footprint: Option<RawFd>,
    pub(crate) is_traced: bool,
    /// How standard input is cut up.
    pub(crate) layout: Layout,
    pub(crate) sampling: Sampling,
    /// A cold pass that takes less than this is no sample.
    pub(crate) longest_warm_up: Duration,
    /// Set if a rival worker decides the sampling with this one.
    pub(crate) turns: Option<Turns>,
    /// Those that the codec declares for this direction.
    pub(crate) threads: Option<u32>,
    pub(crate) reuse: bool,
    /// Whether valgrind is counting instructions.
    pub(crate) counted: bool,
    /// Words to put before a program that is started for each call.
    pub(crate) wrapper: Vec<String>,
    /// Whether every pass must give the same stream.
    pub(crate) repeatable: bool,
    /// More than any block decodes to.
    pub(crate) room: usize,
    /// The memory that may go on output buffers before they are needed.
    pub(crate) spare_memory: usize,
}

pub(crate) type Reply<T = Figures> = Result<T, Failure>;

impl Request {
    pub(super) fn role(&self) -> Role {
        match self.direction {
            Direction::Compress => Role::Compress,
            Direction::Decompress => Role::Decompress,
        }
    }

    /// `first` is a pass already made, and `passes(n)` times `n` more in a row.
    pub(super) fn sample(
        &self,
        shortest: Duration,
        first: Elapsed,
        passes: impl FnMut(u32) -> Reply<Elapsed>,
    ) -> Reply {
        let mut figures: Figures = match self.turns {
            Some(turns) => turns.take(shortest, first, passes)?,
            None => self.sampling.repeat(shortest, self.longest_warm_up, first, passes)?,
        };
        figures.declared_threads = self.threads.map(u64::from);
        Ok(match self.turns {
            // One thread's work hides another's time off the processor.
            _ if figures.is_threaded() => Figures { wait_ns: None, ..figures },
            Some(_) => figures,
            None => contention::discount(figures),
        })
    }

    /// Empty if there is none.
    pub(super) fn read_dictionary(&self) -> io::Result<Vec<u8>> {
        use std::os::unix::fs::FileExt;
        let Some(file) = self.dictionary.map(platform::borrow).transpose()? else {
            return Ok(Vec::new());
        };
        let mut dictionary = vec![0; file.metadata()?.len() as usize];
        file.read_exact_at(&mut dictionary, 0).map(|()| dictionary)
    }
}

pub(super) fn parse_filter(text: &str) -> Result<codecs::Filter, Failure> {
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

impl From<NoRoom> for Failure {
    fn from(NoRoom(bytes): NoRoom) -> Self {
        Fault::OutOfMemory.because(format!("there is no room for a buffer of {bytes} bytes"))
    }
}
