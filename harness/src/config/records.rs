//! How a corpus is cut into records, and what is set aside to train on.

use std::fmt;
use std::path::PathBuf;

use anyhow::Result;
use serde::{Serialize, Serializer};

use super::expand_home;
use super::field::Field;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Records {
    /// Each line, with its line end
    Lines,
    /// Each file, all of them together being one input
    Files,
}

#[derive(Debug, Clone)]
pub(crate) enum Train {
    /// Of each input.
    Share(Share),
    Paths(Vec<PathBuf>),
}

/// Where a share to train on is taken from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TrainFrom {
    /// The first records or bytes
    Start,
    /// All over the data
    Spread,
}

/// In millionths, so that rounding down is exact.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Share(u32);

impl Records {
    pub(super) fn read(field: Field<'_>) -> Result<Self> {
        Ok(if field.choice(&["lines", "files"])? == "lines" { Self::Lines } else { Self::Files })
    }
}

impl TrainFrom {
    pub(super) fn read(field: Field<'_>) -> Result<Self> {
        Ok(if field.choice(&["start", "spread"])? == "start" { Self::Start } else { Self::Spread })
    }
}

impl Train {
    pub(super) fn read(field: Field<'_>) -> Result<Self> {
        if !field.is_list() && !field.is_string() {
            return Err(field.expected("a share such as \"20%\", or a list of paths"));
        }
        Self::parse(&field.each(Field::text)?).map_err(|error| field.place().error(error))
    }

    /// One percentage, or any number of paths.
    pub(crate) fn parse(words: &[String]) -> Result<Self, String> {
        let percent = |word: &str| {
            word.trim().strip_suffix('%')?.trim().replace(',', ".").parse::<f64>().ok()
        };
        match (words, words.iter().find_map(|word| percent(word))) {
            (_, None) => Ok(Self::Paths(words.iter().map(|word| expand_home(word)).collect())),
            ([_], Some(percent @ 0.0001..100.0)) => {
                Ok(Self::Share(Share(((1e4 * percent).round() as u32).min(999_999))))
            }
            ([word], _) => {
                Err(format!("the share to train on must be above 0% and below 100%, not `{word}`"))
            }
            _ => Err("train on one share or on paths, not both".to_owned()),
        }
    }
}

impl Share {
    /// Rounded down.
    pub(crate) fn of(self, whole: u64) -> u64 {
        (u128::from(whole) * u128::from(self.0) / 1_000_000) as u64
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}%", f64::from(self.0) / 1e4)
    }
}

impl Serialize for Train {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Share(share) => out.collect_str(share),
            Self::Paths(paths) => out.collect_seq(paths.iter().map(|path| path.to_string_lossy())),
        }
    }
}

#[test]
fn a_share_rounds_down_exactly() {
    let of = |text: &str, whole| match Train::parse(&[text.to_owned()]) {
        Ok(Train::Share(share)) => Some(share.of(whole)),
        _ => None,
    };
    assert_eq!([of("20%", 14), of("29%", 100), of("0.5 %", 1000)], [Some(2), Some(29), Some(5)]);
    assert_eq!([of("0%", 9), of("100%", 9), of("nan%", 9)], [None; 3]);
}
