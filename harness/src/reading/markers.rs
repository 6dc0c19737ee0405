//! Which marker each codec of a run has in its charts.

use std::collections::BTreeSet;

use crate::reading::chart::{Marker, Tag};
use crate::results::{Row, Run};

/// A user's codecs, which take their markers in turn.
#[derive(Clone)]
pub(super) struct Markers<'a> {
    /// The first of them in the config, or without a config, by name. The verdict is about it.
    pub(super) own: Option<&'a str>,
    /// By name.
    others: Vec<&'a str>,
}

impl<'a> Markers<'a> {
    /// The first config counts first.
    pub(super) fn of(runs: &[&'a Run]) -> Self {
        let external = runs.iter().flat_map(|run| &run.rows).filter(|row| row.family == "external");
        let names: BTreeSet<&str> = external.map(|row| row.id.setup.codec.as_str()).collect();
        let infos = runs.iter().flat_map(|run| &run.info);
        let entries = infos.filter_map(|info| info.config["codec"].as_array()).flatten();
        let mut listed = entries.filter_map(|entry| entry["name"].as_str());
        let own = listed.find(|name| names.contains(name)).or(names.first().copied());
        Self { own, others: names.into_iter().filter(|&name| Some(name) != own).collect() }
    }

    pub(super) fn marker(&self, row: &Row) -> Marker {
        let codec: &str = &row.id.setup.codec;
        match row.family.as_str() {
            "external" => self.others.binary_search(&codec).map_or(Marker::OWN, Marker::user),
            family => Marker::built_in(family, codec),
        }
    }

    pub(super) fn tag(&self, row: &Row) -> Tag {
        Tag { marker: self.marker(row), codec: row.id.setup.codec.clone(), setup: row.setup_name() }
    }
}
