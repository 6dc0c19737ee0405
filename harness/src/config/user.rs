//! A codec of the user's own, with the keys that all its kinds share.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Serialize;

use super::command::{self, Template};
use super::field::{Field, Place, Table};
use super::form::{Form, Kind};
use super::params::{self, Assignment, Sweep, THREADS};

/// The keys that every kind takes.
const COMMON_KEYS: [&str; 7] =
    ["version", "repeatable", "memory", "env", "shim", THREADS, "install_with"];
const MAX_THREADS: u32 = 4096;

/// Every key that only a user's codec takes.
pub(super) fn keys() -> impl Iterator<Item = &'static str> {
    Kind::all_keys().chain(COMMON_KEYS)
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct UserCodec {
    #[serde(flatten)]
    pub(crate) form: Form,
    pub(crate) version: Option<Template>,
    /// False for a format that stamps each stream with the time.
    pub(crate) repeatable: bool,
    /// What to reserve from the memory budget.
    pub(crate) memory: Option<u64>,
    /// Values may hold placeholders.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) env: BTreeMap<String, String>,
    /// The glue that a revision without it takes from today's tree. Paths start at the config.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) shim: Vec<String>,
    /// Whether its parameter `threads` came from the key of that name. One from `params` is the
    /// codec's own affair, and gets it no cores.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) declares_threads: bool,
    /// The command to suggest if it is missing. It is never run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) install_with: Option<String>,
    /// In another revision's recipe: values for the placeholders that today's config has dropped.
    #[serde(skip)]
    pub(crate) dropped: Assignment,
    /// The line that names its code.
    #[serde(skip)]
    pub(crate) place: Place,
}

impl UserCodec {
    /// Reads an entry whose parameters are `given`. Its field `selector` makes it of this `kind`.
    pub(super) fn read(
        table: &Table<'_>,
        (kind, selector): (&Kind, Field<'_>),
        given: &[Field<'_>],
    ) -> Result<(Self, Sweep)> {
        let is_foreign = |key: &str| Kind::all_keys().any(|it| it == key) && !kind.takes(key);
        if let Some(field) = table.fields.iter().find(|field| is_foreign(field.key)) {
            let why: String = format!("`{}` does not go with `{}`", field.key, selector.key);
            return Err(field.place().error(why));
        }
        for field in given {
            command::check_param_name(field.key).map_err(|error| field.place().error(error))?;
        }
        let mut params: Sweep = (kind.sweep)(given)?;
        if let Some(field) = table.get(THREADS) {
            let advice = |error| field.place().error(format!("{error}; take it out of `params`"));
            params.add(THREADS, field.each(thread_counts)?.concat()).map_err(advice)?;
        }
        let names: Vec<&str> = params.keys().chain(command::BUILT_IN_PLACEHOLDERS).collect();
        let outside: Vec<&str> = params.keys().chain(["config_dir"]).collect();
        let codec = Self {
            form: (kind.form)(table, given, &names)?,
            version: table.read("version", |field| Template::read(field, &names))?,
            repeatable: table.read("repeatable", Field::flag)?.unwrap_or(true),
            memory: table.read("memory", |field| field.size(1))?,
            env: table.read("env", |field| environment(field, &outside))?.unwrap_or_default(),
            shim: table.each("shim", Field::name)?,
            declares_threads: table.get(THREADS).is_some(),
            install_with: table.read("install_with", Field::name)?,
            dropped: Assignment::new(),
            place: selector.place(),
        };
        Ok((codec, params))
    }

    /// How many threads one of its setups declares.
    pub(crate) fn threads(&self, params: &Assignment) -> Option<u32> {
        params.iter().find(|(key, _)| self.declares_threads && key == THREADS)?.1.parse().ok()
    }
}

/// A number of threads, or a range of them.
fn thread_counts(field: Field<'_>) -> Result<Vec<String>> {
    let Some(counts) = params::range(&field.text()?).map_err(|error| field.place().error(error))?
    else {
        return Ok(vec![field.count(1..=MAX_THREADS)?.to_string()]);
    };
    let is_valid =
        |count: &String| count.parse().is_ok_and(|n: u32| (1..=MAX_THREADS).contains(&n));
    match counts.iter().all(is_valid) {
        true => Ok(counts),
        false => Err(field.expected(format!("within 1..{MAX_THREADS}"))),
    }
}

fn environment(field: Field<'_>, placeholders: &[&str]) -> Result<BTreeMap<String, String>> {
    let variable = |field: Field<'_>| {
        let value = command::word(field, placeholders)?;
        if field.key.is_empty() || field.key.contains(['=', '\0']) || value.contains('\0') {
            return Err(field
                .place()
                .error(format!("`{}` cannot be set in an environment", field.key)));
        }
        Ok((field.key.to_owned(), value))
    };
    field.table()?.fields.into_iter().map(variable).collect()
}
