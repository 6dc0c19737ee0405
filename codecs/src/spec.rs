//! A codec's description: its name, its parameters and how to build it.

use crate::codec::{Codec, Method};
use crate::error::ConfigError;
use crate::param::{Param, Settings};
use crate::suggest::near;

/// The groups that reports colour and compare.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Models of unbounded context, built on the DAWG.
    Dawg,
    /// Models of fixed-order context.
    Markov,
    /// Coders of single symbols and runs.
    Entropy,
    /// Dictionaries that are fixed while coding.
    Dictionary,
    /// Pointers into earlier text.
    Lz77,
    /// Numbers of earlier phrases.
    Lz78,
    /// Today's libraries.
    Reference,
}

impl Family {
    /// The name in result files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dawg => "dawg",
            Self::Markov => "markov",
            Self::Entropy => "entropy",
            Self::Dictionary => "dictionary",
            Self::Lz77 => "lz77",
            Self::Lz78 => "lz78",
            Self::Reference => "reference",
        }
    }
}

/// What a spec's `build` returns.
pub(crate) type Built = Result<Box<dyn Method>, ConfigError>;

/// A codec's registry entry.
#[derive(Debug)]
pub struct Spec {
    /// The name in configs and results.
    pub name: &'static str,
    /// Its group.
    pub family: Family,
    /// Changes whenever the stream does. A reference codec names its library's version.
    pub version: &'static str,
    /// What it is, in a sentence.
    pub summary: &'static str,
    /// What can be set.
    pub params: &'static [Param],
    /// The longest input that it takes, in bytes.
    pub max_input: u64,
    /// Must be cheap: a config is checked by building every codec that it names.
    pub(crate) build: fn(&Settings) -> Built,
}

impl Spec {
    /// The parameter of this name, in any letter case.
    pub fn param(&self, name: &str) -> Result<&'static Param, ConfigError> {
        let found = self.params.iter().find(|param| param.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let names: Vec<&str> = self.params.iter().map(|param| param.name).collect();
            let advice: String = match near(name, names.iter().copied()) {
                Some(nearest) => format!("the nearest is `{nearest}`"),
                None if names.is_empty() => "it takes none".to_owned(),
                None => format!("it takes `{}`", names.join("`, `")),
            };
            ConfigError::UnknownParam { codec: self.name, name: name.to_owned(), advice }
        })
    }

    /// Builds the codec from `(name, value)` pairs. Other parameters keep their defaults.
    pub fn configure(&self, params: &[(&str, &str)]) -> Result<Codec, ConfigError> {
        let mut values: Vec<_> = self.params.iter().map(|p| (p.name, p.default)).collect();
        for (name, text) in params {
            let param = self.param(name)?;
            for slot in values.iter_mut().filter(|slot| slot.0 == param.name) {
                slot.1 = param.parse(text)?;
            }
        }
        let settings = Settings(values);
        Ok(Codec { method: (self.build)(&settings)?, settings, max_input: self.max_input })
    }
}
