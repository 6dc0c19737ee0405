//! A codec of the user's own: a pair of commands, a shared library or a Python module.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use serde::Serialize;

use super::command::{self, Commands, Template};
use super::field::{Field, Place, Table};
use super::params::{self, Sweep, in_memory_sweep};

/// Any of these makes an entry a user's codec.
pub(super) const FORM_KEYS: [&str; 4] = ["compress", "decompress", "library", "python"];
pub(super) const KEYS: [&str; 11] = [
    "compress",
    "decompress",
    "suffix",
    "input_suffix",
    "library",
    "python",
    "interpreter",
    "version",
    "repeatable",
    "memory",
    "env",
];

#[derive(Debug, Serialize)]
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
    /// The line that names its code.
    #[serde(skip)]
    pub(crate) place: Place,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Form {
    Commands(Commands),
    Library {
        library: String,
    },
    Python {
        python: String,
        interpreter: String,
        /// The values that the config gave as strings, by key. The rest are numbers and switches.
        #[serde(skip)]
        strings: BTreeSet<(String, String)>,
    },
}

impl UserCodec {
    pub(super) fn interpreter(&mut self) -> Option<&mut String> {
        match &mut self.form {
            Form::Python { interpreter, .. } => Some(interpreter),
            _ => None,
        }
    }

    /// Reads an entry that has one of [`FORM_KEYS`], and whose parameters are `given`.
    pub(super) fn read(table: &Table<'_>, given: &[Field<'_>]) -> Result<(Self, Sweep)> {
        let lead =
            *table.fields.iter().find(|field| FORM_KEYS.contains(&field.key)).expect("it has one");
        let own_keys: &[&str] = match lead.key {
            "library" => &KEYS[4..5],
            "python" => &KEYS[5..7],
            _ => &KEYS[..4],
        };
        let is_foreign =
            |field: &&Field<'_>| KEYS[..7].contains(&field.key) && !own_keys.contains(&field.key);
        if let Some(field) = table.fields.iter().find(is_foreign) {
            return Err(field
                .place()
                .error(format!("`{}` does not go with `{}`", field.key, lead.key)));
        }
        for field in given {
            command::check_param_name(field.key).map_err(|error| field.place().error(error))?;
        }
        let params = if own_keys.contains(&"compress") {
            literal_sweep(given)?
        } else {
            in_memory_sweep(None, given)?
        };
        let names: Vec<&str> = params.keys().chain(command::BUILT_IN_PLACEHOLDERS).collect();
        let form = match lead.key {
            "library" => Form::Library { library: lead.name()? },
            "python" => Form::Python {
                python: lead.name()?,
                interpreter: table.read("interpreter", Field::name)?.unwrap_or("python3".into()),
                strings: strings(given)?,
            },
            _ => Form::Commands(Commands::read(table, &names)?),
        };
        let outside: Vec<&str> = params.keys().chain(["config_dir"]).collect();
        let codec = Self {
            form,
            version: table.read("version", |field| Template::read(field, &names))?,
            repeatable: table.read("repeatable", Field::flag)?.unwrap_or(true),
            memory: table.read("memory", |field| field.size(1))?,
            env: table.read("env", |field| environment(field, &outside))?.unwrap_or_default(),
            place: lead.place(),
        };
        Ok((codec, params))
    }
}

/// A command gets each value as it is written.
fn literal_sweep(given: &[Field<'_>]) -> Result<Sweep> {
    let mut sweep = Sweep::default();
    for field in given {
        sweep.add(field.key, field.each(Field::text)?)?;
    }
    Ok(sweep)
}

fn strings(given: &[Field<'_>]) -> Result<BTreeSet<(String, String)>> {
    let mut strings = BTreeSet::new();
    for field in given {
        for value in field.each(Ok)? {
            let text = value.text()?;
            if value.is_string() && params::range(&text)?.is_none() {
                strings.insert((field.key.to_owned(), text));
            }
        }
    }
    Ok(strings)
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
