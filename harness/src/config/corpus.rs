//! A `[[corpus]]` entry.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use corpora::{Manifest, Store};
use serde::{Serialize, Serializer};

use super::field::{Field, Place};
use super::files::read_toml;
use super::records::{Records, Train, TrainFrom};
use super::{Glob, MAX_CONFIG_BYTES, expand_home};
use crate::text::{self, printable, shown};

#[derive(Debug, Clone, Serialize)]
pub(crate) struct CorpusEntry {
    pub(crate) name: String,
    #[serde(flatten)]
    pub(crate) origin: Origin,
    pub(crate) optional: bool,
    /// The files to take; all if empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) files: Vec<Glob>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) exclude: Vec<Glob>,
    /// Whether to measure what is inside compressed files. If it is not set, they get a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) unpack: Option<bool>,
    /// About how many of its bytes to measure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sample: Option<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) prefixes: Vec<u64>,
    /// The codecs that run on the prefixes; all if empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) prefix_codecs: Vec<Glob>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) records: Option<Records>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) train: Option<Train>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) train_from: Option<TrainFrom>,
    /// Whether its files are one input, end to end.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) join: bool,
    /// Whether its files' statistics are stored with the run.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) stats: bool,
    /// Only a codec that has `corpora` of its own runs on it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) opt_in: bool,
    #[serde(skip)]
    pub(crate) place: Place,
}

#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub(crate) enum Origin {
    BuiltIn {},
    Listed {
        #[serde(skip)]
        manifest: Manifest,
        /// Set for a user's own manifest.
        #[serde(rename = "manifest", skip_serializing_if = "Option::is_none")]
        path: Option<String>,
    },
    Paths {
        #[serde(serialize_with = "lossy")]
        paths: Vec<PathBuf>,
    },
}

impl CorpusEntry {
    pub(super) fn read(field: Field<'_>, folder: &Path) -> Result<Self> {
        let keys = [
            "name",
            "paths",
            "manifest",
            "optional",
            "files",
            "prefixes",
            "prefix_codecs",
            "records",
            "train",
            "stats",
            "opt_in",
            "join",
            "exclude",
            "unpack",
            "sample",
            "train_from",
        ];
        let table = field.table()?.allow(&keys)?;
        let (name, origin) = match (table.get("paths"), table.get("manifest")) {
            (Some(_), Some(field)) => {
                return Err(field.place().error("give `paths` or `manifest`, not both"));
            }
            (Some(field), None) => {
                let paths = field.each(|path| Ok(expand_home(&path.text()?)))?;
                (table.require("name")?.name()?, Origin::Paths { paths })
            }
            (None, Some(field)) => {
                let path = field.text()?;
                let manifest =
                    read_manifest(&folder.join(expand_home(&path))).context(field.place())?;
                let name =
                    table.read("name", Field::name)?.unwrap_or_else(|| manifest.name().to_owned());
                (name, Origin::Listed { manifest, path: Some(path) })
            }
            (None, None) => {
                let field = table.require("name")?;
                known_corpus(&field.name()?).map_err(|error| {
                    field.place().error(format!("{error}. Your own files need `paths`"))
                })?
            }
        };
        let mut prefixes = table.each("prefixes", |prefix| prefix.size(1))?;
        prefixes.sort_unstable();
        prefixes.dedup();
        let (records, train) =
            (table.read("records", Records::read)?, table.read("train", Train::read)?);
        let is_cut = records.is_some() || matches!(train, Some(Train::Share(_)));
        if let Some(field) = table.get("prefixes").filter(|_| is_cut) {
            return Err(field
                .place()
                .error("`prefixes` goes with neither `records` nor a share to `train` on"));
        }
        let sample: Option<u64> = table.read("sample", |field| field.size(1))?;
        if let Some(field) = table.get("prefixes").filter(|_| sample.is_some()) {
            return Err(field.place().error("`prefixes` does not go with `sample`"));
        }
        let has_share: bool = matches!(train, Some(Train::Share(_)));
        if let Some(field) = table.get("train_from").filter(|_| !has_share) {
            return Err(field.place().error("`train_from` needs a share, as in `train = \"20%\"`"));
        }
        let stats = table.read("stats", Field::flag)?.unwrap_or(false);
        if let Some(field) = table.get("stats").filter(|_| stats && records.is_some()) {
            return Err(field
                .place()
                .error("`stats` are of whole files, so do not go with `records`"));
        }
        let join: bool = table.read("join", Field::flag)?.unwrap_or(false);
        if let Some(field) = table.get("join").filter(|_| join && records == Some(Records::Files)) {
            return Err(field
                .place()
                .error("`join` makes one file of all, so does not go with `records = \"files\"`"));
        }
        Ok(Self {
            name,
            join,
            stats,
            opt_in: table.read("opt_in", Field::flag)?.unwrap_or(false),
            origin,
            records,
            train,
            train_from: table.read("train_from", TrainFrom::read)?,
            exclude: table.each("exclude", Field::glob)?,
            unpack: table.read("unpack", Field::flag)?,
            sample,
            optional: table.read("optional", Field::flag)?.unwrap_or(false),
            files: table.each("files", Field::glob)?,
            prefixes,
            prefix_codecs: table.each("prefix_codecs", Field::glob)?,
            place: table.get("paths").map_or(table.place, Field::place),
        })
    }

    /// A corpus that the command line names.
    pub(crate) fn new(name: String, origin: Origin) -> Self {
        Self {
            name,
            origin,
            records: None,
            train: None,
            train_from: None,
            join: false,
            exclude: Vec::new(),
            unpack: None,
            sample: None,
            optional: false,
            stats: false,
            opt_in: false,
            files: Vec::new(),
            prefixes: Vec::new(),
            prefix_codecs: Vec::new(),
            place: Place::new("PATH"),
        }
    }
}

/// A built-in or public corpus, by its name in any letter case.
pub(crate) fn known_corpus(name: &str) -> Result<(String, Origin)> {
    let (wanted, public) = (name.to_lowercase(), Manifest::public());
    let built_in = corpora::BUILT_IN.iter().map(|(name, _)| *name);
    if let Some(manifest) = public.iter().find(|manifest| manifest.name() == wanted) {
        return Ok((wanted, Origin::Listed { manifest: manifest.clone(), path: None }));
    }
    if built_in.clone().any(|name| name == wanted) {
        return Ok((wanted, Origin::BuiltIn {}));
    }
    let names = public.iter().map(Manifest::name).chain(built_in.map(|name| name as &str));
    let advice = text::advice(name, &names.collect::<Vec<_>>());
    bail!("unknown corpus `{}`; {advice}", printable(name))
}

/// A known corpus whose name a user's own data may not take.
///
/// Some names were free in earlier releases, and users' results under them must still line up.
/// Reports know the built-in files by their content.
pub(crate) fn reserved_corpus(name: &str) -> Option<Origin> {
    const FREE: [&str; 3] = ["repetitive", "revisions", "pizza-chili"];
    known_corpus(name).ok().filter(|(name, _)| !FREE.contains(&&**name)).map(|(_, origin)| origin)
}

/// A user's own manifest.
pub(crate) fn read_manifest(path: &Path) -> Result<Manifest> {
    // A manifest has a line for each file, so it may be far longer than a config.
    let text = read_toml(path, 16 * MAX_CONFIG_BYTES)?;
    Manifest::parse(&text).with_context(|| format!("{} is not a valid manifest", shown(path)))
}

/// The usual folders, and the one that holds a user's own manifest.
pub(crate) fn store_beside(manifest: Option<&Path>) -> Store {
    let mut store = Store::from_env();
    store.roots.extend(manifest.and_then(Path::parent).map(Path::to_owned));
    store
}

fn lossy<S: Serializer>(paths: &[PathBuf], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(paths.iter().map(|path| path.to_string_lossy()))
}
