//! A codec with one value for each parameter, ready to hand to a worker.

use std::sync::Arc;

use codecs::{Codec, Role, Spec};

use super::Input;
use super::code::Code;
use super::program::Environment;
use crate::config::{self, Assignment, Extras, THREADS, params_text};
use crate::measuring::worker::{AnyExecutor, BuiltIn, Properties};

/// Guesses for a codec that we know nothing about.
const USER_NANOS_PER_BYTE: u64 = 100;
const PROCESS_START_NANOS: u64 = 1_000_000;
const USER_MEMORY: u64 = 256 << 20;
/// A worker before it has read anything.
const WORKER_MEMORY: u64 = 8 << 20;

pub(crate) struct Contender {
    pub(crate) name: String,
    pub(crate) params: String,
    pub(crate) all_params: String,
    pub(crate) family: &'static str,
    pub(crate) version: String,
    pub(crate) max_input: u64,
    pub(crate) extras: Extras,
    pub(crate) repeatable: bool,
    /// In each direction, if the config declares them.
    pub(crate) threads: Option<[u32; 2]>,
    pub(crate) env: Environment,
    pub(crate) code: Arc<Code>,
    pub(crate) executor: AnyExecutor,
    pub(super) forecast: Forecast,
}

/// Where the guesses at its cost come from.
pub(super) enum Forecast {
    Codec(Codec),
    /// The memory that its entry reserves, if it does.
    User(Option<u64>),
}

impl Contender {
    pub(super) fn built_in(spec: &'static Spec, params: &Assignment) -> Result<Self, String> {
        let (own, extras) = Extras::split(Some(spec), params);
        let codec = config::configure(spec, &own).map_err(|error| error.to_string())?;
        if extras.dictionary > 0 && !codec.takes_dictionary() {
            if config::takes_dictionary(spec) {
                return Err(format!(
                    "`{}` takes no dictionary at {}; see `harness codecs`",
                    spec.name,
                    params_text(&own)
                ));
            }
            let others = codecs::all().filter(|spec| config::takes_dictionary(spec));
            let others: Vec<&str> = others.map(|spec| spec.name).collect();
            return Err(format!(
                "`{}` takes no dictionary; these do: {}",
                spec.name,
                others.join(", ")
            ));
        }
        let threads: [u32; 2] = [Role::Compress, Role::Decompress].map(|role| codec.threads(role));
        // One thread goes unsaid, as an idle extra does, so that rows from before the parameter match.
        let all = codec.settings().iter().filter(|(key, _)| *key != THREADS || threads != [1, 1]);
        let all = all.map(|(key, value)| (key.to_string(), value.to_string()));
        Ok(Self {
            name: spec.name.to_owned(),
            params: params_text(params),
            all_params: params_text(&extras.join(all.collect())),
            family: spec.family.name(),
            version: spec.version.to_owned(),
            max_input: spec.max_input,
            extras,
            repeatable: true,
            threads: own.iter().any(|(key, _)| key == THREADS).then_some(threads),
            env: Environment::new(),
            code: Arc::default(),
            executor: AnyExecutor::BuiltIn(BuiltIn { name: spec.name.to_owned(), params: own }),
            forecast: Forecast::Codec(codec),
        })
    }

    pub(crate) fn properties(&self) -> Properties {
        let mut properties: Properties = self.executor.properties();
        // Only the calling thread is counted, and how threads share work differs from run to run.
        properties.counts_instructions &= self.cores() == 1;
        properties
    }

    /// How many cores each of its jobs has to itself.
    pub(crate) fn cores(&self) -> usize {
        self.threads.into_iter().flatten().max().unwrap_or(1) as usize
    }

    /// Why it cannot run on `input`, if it cannot.
    pub(super) fn admit(&self, input: &Input) -> Result<(), String> {
        if self.extras.dictionary == 0 || input.training.is_some() {
            return Ok(());
        }
        Err(format!(
            "a dictionary needs training data, and corpus `{}` has none; give it `train` (or --train)",
            input.corpus
        ))
    }

    /// A forecast for one call.
    pub(super) fn nanos(&self, bytes: u64) -> u64 {
        match &self.forecast {
            Forecast::Codec(codec) => codec.estimate(bytes).nanos,
            Forecast::User(_) => {
                let start = u64::from(self.properties().starts_each_call) * PROCESS_START_NANOS;
                bytes.saturating_mul(USER_NANOS_PER_BYTE).saturating_add(start)
            }
        }
    }

    /// A forecast of the worker's peak, with its input and output.
    pub(super) fn memory(&self, bytes: u64) -> u64 {
        let buffers = bytes.saturating_mul(3).saturating_add(WORKER_MEMORY);
        match &self.forecast {
            Forecast::Codec(codec) => codec.estimate(bytes).memory.saturating_add(buffers),
            Forecast::User(memory) => memory.unwrap_or(USER_MEMORY.saturating_add(buffers)),
        }
    }
}
