//! Reversible transforms that go in front of any codec. None changes the length of its input.

mod delta;
mod shuffle;
#[cfg(test)]
mod tests;
mod vector;

use std::fmt;
use std::str::FromStr;

use crate::error::{ConfigError, Error};
use crate::instance::Instance;
use crate::suggest::near;

const MAX_WIDTH: usize = 1 << 16;
const MAX_STEPS: usize = 8;

/// Steps such as `shuffle8+delta1`, applied from left to right. The default is `none`.
///
/// `shuffleN` groups the first bytes of all N-byte values, then the second, and so on; bytes left
/// over pass through. `deltaN` subtracts from each byte the one N places earlier.
///
/// ```
/// let filter: codecs::Filter = "shuffle2+delta1".parse()?;
/// let mut filtered = Vec::new();
/// filter.apply(&[1, 50, 2, 50, 3, 50], &mut filtered);
/// assert_eq!(filtered, [1, 1, 1, 47, 0, 0]);
/// # Ok::<(), codecs::ConfigError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Filter(Vec<Step>);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Shuffle(usize),
    Delta(usize),
}

#[derive(Clone, Copy)]
enum Way {
    Apply,
    Undo,
}

impl Filter {
    /// Whether it has no steps.
    pub fn is_none(&self) -> bool {
        self.0.is_empty()
    }

    /// Replaces the contents of `output` with the filtered `input`.
    pub fn apply(&self, input: &[u8], output: &mut Vec<u8>) {
        self.run(Way::Apply, input, output, &mut Vec::new());
    }

    /// The inverse of [`Self::apply`].
    pub fn undo(&self, input: &[u8], output: &mut Vec<u8>) {
        self.run(Way::Undo, input, output, &mut Vec::new());
    }

    /// Puts the filter in front of `inner`. Its buffers are kept from one call to the next.
    pub fn wrap<'a>(&self, inner: Box<dyn Instance + 'a>) -> Box<dyn Instance + 'a> {
        if self.is_none() {
            return inner;
        }
        Box::new(Filtered { filter: self.clone(), inner, filtered: Vec::new(), spare: Vec::new() })
    }

    fn run(&self, way: Way, input: &[u8], output: &mut Vec<u8>, spare: &mut Vec<u8>) {
        let count: usize = self.0.len();
        if count == 0 {
            return input.clone_into(output);
        }
        // The steps write to the two buffers in turn, and the last must write to `output`.
        let (mut to, mut from) = if count % 2 == 1 { (output, spare) } else { (spare, output) };
        for index in 0..count {
            to.reserve_exact(input.len().saturating_sub(to.len()));
            to.resize(input.len(), 0);
            let source: &[u8] = if index == 0 { input } else { from };
            match way {
                Way::Apply => self.0[index].apply(source, to),
                Way::Undo => self.0[count - 1 - index].undo(source, to),
            }
            (to, from) = (from, to);
        }
    }
}

impl Step {
    fn apply(self, input: &[u8], output: &mut [u8]) {
        match self {
            Self::Shuffle(width) => shuffle::apply(width, input, output),
            Self::Delta(width) => delta::apply(width, input, output),
        }
    }

    fn undo(self, input: &[u8], output: &mut [u8]) {
        match self {
            Self::Shuffle(width) => shuffle::undo(width, input, output),
            Self::Delta(width) => delta::undo(width, input, output),
        }
    }

    /// The error says what is wrong with `text`.
    fn parse(text: &str) -> Result<Self, String> {
        let (name, digits) = text.split_at(text.find(char::is_numeric).unwrap_or(text.len()));
        let step: fn(usize) -> Self = match name {
            "shuffle" => Self::Shuffle,
            "delta" => Self::Delta,
            "" if digits.is_empty() => return Err("a step is empty".to_owned()),
            "none" if digits.is_empty() => return Err("`none` must stand alone".to_owned()),
            _ => {
                return Err(match near(name, ["none", "shuffle", "delta"]) {
                    Some(near) => format!("`{text}` is unknown, and the nearest is `{near}`"),
                    None => format!("`{text}` is unknown"),
                });
            }
        };
        match digits.parse::<usize>() {
            Ok(width @ 1..=MAX_WIDTH) => Ok(step(width)),
            _ => Err(format!("`{name}` needs a width in bytes, from 1 to {MAX_WIDTH}")),
        }
    }
}

impl FromStr for Filter {
    type Err = ConfigError;

    fn from_str(text: &str) -> Result<Self, ConfigError> {
        let bad = |cause: String| ConfigError::BadFilter { found: text.to_owned(), cause };
        let lower: String = text.trim().to_lowercase();
        if lower == "none" {
            return Ok(Self::default());
        }
        if lower.split('+').count() > MAX_STEPS {
            return Err(bad(format!("it has more than {MAX_STEPS} steps")));
        }
        let steps = lower.split('+').map(|step| Step::parse(step.trim()));
        steps.collect::<Result<Vec<Step>, String>>().map(Self).map_err(bad)
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.0.iter().map(|step| match step {
            Step::Shuffle(width) => format!("shuffle{width}"),
            Step::Delta(width) => format!("delta{width}"),
        });
        if self.is_none() { f.pad("none") } else { f.pad(&names.collect::<Vec<_>>().join("+")) }
    }
}

struct Filtered<'a> {
    filter: Filter,
    inner: Box<dyn Instance + 'a>,
    /// What `inner` reads or writes.
    filtered: Vec<u8>,
    /// What lies between two steps.
    spare: Vec<u8>,
}

impl Instance for Filtered<'_> {
    fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        self.filter.run(Way::Apply, input, &mut self.filtered, &mut self.spare);
        self.inner.compress(&self.filtered, output)
    }

    fn decompress(
        &mut self,
        stream: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        // `inner` gets the room that it would have had without the filter.
        self.filtered.reserve_exact(output.capacity().saturating_sub(self.filtered.len()));
        self.inner.decompress(stream, limit, &mut self.filtered)?;
        self.filter.run(Way::Undo, &self.filtered, output, &mut self.spare);
        Ok(())
    }

    fn restarts(&self) -> Option<u64> {
        self.inner.restarts()
    }
}
