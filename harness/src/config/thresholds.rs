//! The `[compare]` table: how much worse each metric may get.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::Glob;
use super::field::Field;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Metric {
    Size,
    /// A setup's summed size on a corpus.
    SizeTotal,
    Heap,
    Instructions,
    Time,
    Rss,
}

/// One rule, which a flag spells `[CODEC:]METRIC=PERCENT%` or `[CODEC:]METRIC=off`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Threshold {
    codec: Option<Glob>,
    metric: Metric,
    /// `None` is off.
    percent: Option<f64>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Thresholds {
    /// The last one that fits a codec holds.
    thresholds: Vec<Threshold>,
    /// Judge times from different machines or concurrency too.
    pub(crate) across_machines: bool,
}

impl Metric {
    pub(crate) const ALL: [Self; 6] =
        [Self::Size, Self::SizeTotal, Self::Heap, Self::Instructions, Self::Time, Self::Rss];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::SizeTotal => "size_total",
            Self::Heap => "heap",
            Self::Instructions => "instructions",
            Self::Time => "time",
            Self::Rss => "rss",
        }
    }

    fn default_percent(self) -> Option<f64> {
        match self {
            Self::Size | Self::Heap => Some(0.0),
            Self::SizeTotal => None,
            Self::Instructions => Some(1.0),
            Self::Time => Some(12.0),
            // Resident memory moves by whole pages between runs; the heap is exact.
            Self::Rss => None,
        }
    }
}

impl Thresholds {
    /// The `[compare]` table of a config file, which need hold nothing else.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        super::with_document(path, |root| Ok(root.read("compare", Self::read)?.unwrap_or_default()))
    }

    pub(super) fn read(field: Field<'_>) -> Result<Self> {
        let metrics = Metric::ALL.map(Metric::name);
        let table =
            field.table()?.allow(&[&metrics[..], &["across_machines", "codec"]].concat())?;
        let across_machines = table.read("across_machines", Field::flag)?.unwrap_or(false);
        let per_codec = table.read("codec", Field::table)?.map_or_else(Vec::new, |t| t.fields);
        let mut scopes = vec![(None, table)];
        for field in per_codec {
            let glob: Glob = field.key.parse().map_err(|error| field.place().error(error))?;
            scopes.push((Some(glob), field.table()?.allow(&metrics)?));
        }
        let mut thresholds = Vec::new();
        for (codec, table) in scopes {
            for metric in Metric::ALL {
                let read =
                    |field: Field<'_>| percent(&field.text()?).map_err(|_| field.expected(PERCENT));
                if let Some(percent) = table.read(metric.name(), read)? {
                    thresholds.push(Threshold { codec: codec.clone(), metric, percent });
                }
            }
        }
        Ok(Self { thresholds, across_machines })
    }

    /// Adds rules that outrank the present ones. Among them, one for a codec outranks a general one.
    pub(crate) fn extend(&mut self, mut rules: Vec<Threshold>) {
        rules.sort_by_key(|rule| rule.codec.is_some());
        self.thresholds.extend(rules);
    }

    /// Replaces a metric's default, which every rule still outranks.
    pub(crate) fn set_default(&mut self, metric: Metric, percent: f64) {
        self.thresholds.insert(0, Threshold { codec: None, metric, percent: Some(percent) });
    }

    /// The patterns of the rules that are for some codecs only.
    pub(crate) fn codecs(&self) -> Vec<Glob> {
        self.thresholds.iter().filter_map(|rule| rule.codec.clone()).collect()
    }

    /// The percentage by which `metric` may grow; `None` if it is not judged.
    pub(crate) fn percent(&self, codec: &str, metric: Metric) -> Option<f64> {
        let fits =
            |rule: &&Threshold| rule.metric == metric && Glob::admits(rule.codec.as_slice(), codec);
        self.thresholds.iter().rfind(fits).map_or(metric.default_percent(), |rule| rule.percent)
    }
}

const PERCENT: &str = "a percentage such as \"5%\", or \"off\"";

/// The sign is required: a bare 0.1 could mean a tenth or a thousandth.
fn percent(text: &str) -> Result<Option<f64>, String> {
    let text = text.trim();
    if text.eq_ignore_ascii_case("off") {
        return Ok(None);
    }
    let number = text.trim_end_matches('%').trim().parse::<f64>().ok();
    let valid = |n: &f64| n.is_finite() && *n >= 0.0 && (text.ends_with('%') || *n == 0.0);
    number.filter(valid).map(Some).ok_or_else(|| format!("`{text}` is not {PERCENT}"))
}

impl FromStr for Threshold {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (scope, value) =
            text.rsplit_once('=').ok_or("write [CODEC:]METRIC=PERCENT%, as in time=20%")?;
        let (codec, name) = match scope.rsplit_once(':') {
            Some((codec, name)) => (Some(codec.parse()?), name),
            None => (None, scope),
        };
        let metric =
            Metric::ALL.into_iter().find(|metric| metric.name().eq_ignore_ascii_case(name));
        let metric = metric.ok_or_else(|| {
            format!(
                "unknown metric `{name}`; {}",
                crate::text::advice(name, &Metric::ALL.map(Metric::name))
            )
        })?;
        Ok(Self { codec, metric, percent: percent(value)? })
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
