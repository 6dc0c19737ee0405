//! A codec's parameters: lists of values, and the two that any codec in memory can have.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Context, Result, anyhow, bail, ensure};
use codecs::{Codec, ConfigError, Filter, Kind, Spec};
use serde::Serialize;

use super::field::Field;

const DICTIONARY: &str = "dictionary";
const FILTER: &str = "filter";
/// A parameter of some built-in codecs, and a key of a user's codec that becomes one.
pub(crate) const THREADS: &str = "threads";
const LONGEST_RANGE: u64 = 10_000;

/// A value for each parameter that was set, sorted by key.
pub(crate) type Assignment = Vec<(String, String)>;

/// Lists of values, which form a cross product. Values are in their canonical spelling.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub(crate) struct Sweep(BTreeMap<String, Vec<String>>);

impl Sweep {
    pub(super) fn add(&mut self, key: &str, mut values: Vec<String>) -> Result<()> {
        let mut seen = HashSet::new();
        values.retain(|value| seen.insert(value.clone()));
        match self.0.insert(key.to_owned(), values) {
            Some(_) => bail!("`{key}` is set twice"),
            None => Ok(()),
        }
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// How many assignments there are, without making them.
    pub(crate) fn count(&self) -> u128 {
        self.0.values().fold(1, |product, values| product.saturating_mul(values.len() as u128))
    }

    pub(crate) fn assignments(&self) -> impl Iterator<Item = Assignment> {
        (0..self.count()).map(|mut index| {
            let mut pick = |(key, values): (&String, &Vec<String>)| {
                let value = &values[(index % values.len() as u128) as usize];
                index /= values.len() as u128;
                (key.clone(), value.clone())
            };
            self.0.iter().map(&mut pick).collect()
        })
    }
}

/// What the harness puts around a codec in memory.
#[derive(Debug, Clone)]
pub(crate) struct Extras {
    /// As a config spells it.
    pub(crate) filter: String,
    /// The most that the codec may keep of the training data.
    pub(crate) dictionary: usize,
}

impl Default for Extras {
    fn default() -> Self {
        Self { filter: "none".to_owned(), dictionary: 0 }
    }
}

impl Extras {
    /// Parts an assignment into the codec's own parameters and these. A user's codec has no `spec`.
    pub(crate) fn split(spec: Option<&Spec>, params: &Assignment) -> (Assignment, Self) {
        let (mut own, mut extras) = (Assignment::new(), Self::default());
        for (key, value) in params {
            match extra_key(spec, key) {
                Some(FILTER) => extras.filter = value.clone(),
                Some(_) => extras.dictionary = value.parse().unwrap_or(usize::MAX),
                None => own.push((key.clone(), value.clone())),
            }
        }
        (own, extras)
    }

    pub(crate) fn has_filter(&self) -> bool {
        self.filter != Self::default().filter
    }

    /// A codec's own parameters with those of these that do something, sorted by key.
    pub(crate) fn join(&self, mut own: Assignment) -> Assignment {
        own.extend(self.has_filter().then(|| (FILTER.to_owned(), self.filter.clone())));
        own.extend(match self.dictionary {
            0 => None,
            usize::MAX => Some((DICTIONARY.to_owned(), "all".to_owned())),
            bytes => Some((DICTIONARY.to_owned(), bytes.to_string())),
        });
        own.sort();
        own
    }
}

/// The parameters of a built-in codec, or without a `spec`, of a library or a Python codec.
pub(super) fn in_memory_sweep(spec: Option<&Spec>, given: &[Field<'_>]) -> Result<Sweep> {
    let mut sweep = Sweep::default();
    for field in given {
        let key = canonical_key(spec, field.key).map_err(|error| field.place().error(error))?;
        let lists = field.each(|value| {
            values(spec, key, &value.text()?).map_err(|error| value.place().error(error))
        })?;
        sweep.add(key, lists.concat()).context(field.place())?;
    }
    Ok(sweep)
}

/// A codec's own parameter outranks an extra of the same name.
pub(super) fn extra_key(spec: Option<&Spec>, key: &str) -> Option<&'static str> {
    let extra = [DICTIONARY, FILTER].into_iter().find(|extra| extra.eq_ignore_ascii_case(key));
    extra.filter(|extra| spec.is_none_or(|spec| spec.param(extra).is_err()))
}

/// The canonical spelling of a key, for a codec in memory.
pub(super) fn canonical_key<'k>(spec: Option<&Spec>, key: &'k str) -> Result<&'k str> {
    match (extra_key(spec, key), spec) {
        (Some(extra), _) => Ok(extra),
        (None, None) => Ok(key),
        (None, Some(spec)) => spec.param(key).map(|param| param.name).map_err(|error| {
            match codecs::near(key, [DICTIONARY, FILTER]) {
                Some(extra) => {
                    anyhow!("`{}` has no parameter `{key}`; the nearest is `{extra}`", spec.name)
                }
                None => error.into(),
            }
        }),
    }
}

/// The canonical values that `text` stands for under a canonical key.
pub(super) fn values(spec: Option<&Spec>, key: &str, text: &str) -> Result<Vec<String>> {
    match (extra_key(spec, key), spec) {
        (Some(FILTER), _) => {
            Ok(vec![text.parse::<Filter>().map_err(|e| anyhow!("{e}"))?.to_string()])
        }
        (Some(_), _) => Ok(vec![dictionary_size(text)?]),
        (None, None) => Ok(range(text)?.unwrap_or_else(|| vec![text.to_owned()])),
        (None, Some(spec)) => {
            let param = spec.param(key)?;
            let listed = if matches!(param.kind, Kind::Int(..) | Kind::Float(..)) {
                range(text)?
            } else {
                None
            };
            let parse = |text: String| Ok(param.parse(&text)?.to_string());
            listed.unwrap_or_else(|| vec![text.to_owned()]).into_iter().map(parse).collect()
        }
    }
}

fn dictionary_size(text: &str) -> Result<String> {
    match (text.trim().to_lowercase().as_str(), codecs::parse_size(text)) {
        ("all", _) => Ok("all".to_owned()),
        ("none", _) => Ok("0".to_owned()),
        (_, Some(bytes)) => Ok(bytes.to_string()),
        _ => bail!("`dictionary` must be a size such as \"32KiB\", 0 or \"all\", not `{text}`"),
    }
}

/// The whole numbers of `FIRST..LAST`, with both ends; `None` if `text` has another form.
pub(super) fn range(text: &str) -> Result<Option<Vec<String>>> {
    let ends = text.split_once("..").and_then(|(first, last)| {
        let last = last.strip_prefix('=').unwrap_or(last);
        first.trim().parse::<i64>().ok().zip(last.trim().parse::<i64>().ok())
    });
    let Some((first, last)) = ends else { return Ok(None) };
    ensure!(first <= last, "the range `{text}` is empty; write `{last}..{first}`");
    ensure!(
        first.abs_diff(last) < LONGEST_RANGE,
        "the range `{text}` has over {LONGEST_RANGE} values"
    );
    Ok(Some((first..=last).map(|value| value.to_string()).collect()))
}

/// Builds a built-in codec with its own parameters.
pub(crate) fn configure(spec: &Spec, params: &Assignment) -> Result<Codec, ConfigError> {
    let pairs: Vec<(&str, &str)> =
        params.iter().map(|(key, value)| (&key[..], &value[..])).collect();
    spec.configure(&pairs)
}

pub(crate) fn takes_dictionary(spec: &Spec) -> bool {
    spec.configure(&[]).is_ok_and(|codec| codec.takes_dictionary())
}

/// An assignment as the `params` column spells it.
pub(crate) fn params_text(params: &Assignment) -> String {
    // So that a user's value can neither end early nor lose its spaces.
    let escape = |value: &str| {
        let escaped = value.replace('\\', "\\\\").replace(';', "\\x3b");
        let body = escaped.trim_end();
        escaped[body.len()..]
            .chars()
            .fold(body.to_owned(), |text, c| text + &c.escape_unicode().to_string())
    };
    params
        .iter()
        .map(|(key, value)| format!("{key}={}", escape(value)))
        .collect::<Vec<_>>()
        .join(";")
}

#[test]
fn a_value_cannot_pose_as_another_parameter() {
    assert_eq!(params_text(&vec![("a".into(), "1;b=2 ".into())]), "a=1\\x3bb=2\\u{20}");
}
