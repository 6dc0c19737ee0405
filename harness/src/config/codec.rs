//! A `[[codec]]` entry, or its short form on the command line.

use std::str::FromStr;

use anyhow::{Result, anyhow, ensure};
use codecs::Spec;
use serde::Serialize;

use super::Glob;
use super::command::Template;
use super::field::{Field, Place, Table};
use super::form::Kind;
use super::params::{self, Sweep, in_memory_sweep};
use super::user::{self, UserCodec};

#[derive(Debug, Clone, Serialize)]
pub(crate) struct CodecEntry {
    pub(crate) name: String,
    pub(crate) params: Sweep,
    #[serde(flatten)]
    pub(crate) engine: Engine,
    /// Run once before anything is measured, in the config's folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) build: Option<Template>,
    pub(crate) optional: bool,
    /// The corpora that it runs on; all if empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) corpora: Vec<Glob>,
    #[serde(skip)]
    pub(crate) place: Place,
}

#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub(crate) enum Engine {
    BuiltIn {
        #[serde(skip)]
        spec: &'static Spec,
    },
    User(Box<UserCodec>),
}

impl CodecEntry {
    pub(super) fn read(field: Field<'_>) -> Result<Self> {
        let own_keys: [&str; 5] = ["name", "params", "optional", "corpora", "build"];
        let keys: Vec<&str> = own_keys.into_iter().chain(user::keys()).collect();
        let table = field.table()?;
        let kind = Kind::of(&table);
        let misplaced = |key: &str| {
            let spec = table.get("name").and_then(|name| codecs::find(&name.name().ok()?).ok());
            let is_own = spec.is_some_and(|spec| spec.param(key).is_ok());
            params::extra_key(None, key).is_some()
                || is_own && !(kind.is_some() && keys.contains(&key))
        };
        if let Some(field) = table.fields.iter().find(|field| misplaced(field.key)) {
            let advice = format!("unknown key `{0}`; write `params = {{ {0} = ... }}`", field.key);
            return Err(field.place().error(advice));
        }
        let table = table.allow(&keys)?;
        let name = table.require("name")?;
        let given =
            table.read("params", Field::table)?.map_or_else(Vec::new, |params| params.fields);
        let (name, params, engine) = if let Some(kind) = kind {
            let (codec, params) = UserCodec::read(&table, kind, &given)?;
            (name.name()?, params, Engine::User(Box::new(codec)))
        } else {
            let spec = built_in_spec(&table, name)?;
            (spec.name.to_owned(), in_memory_sweep(Some(spec), &given)?, Engine::BuiltIn { spec })
        };
        Ok(Self {
            name,
            params,
            engine,
            build: table.read("build", |field| Template::read(field, &["config_dir"]))?,
            optional: table.read("optional", Field::flag)?.unwrap_or(false),
            corpora: table.each("corpora", Field::glob)?,
            place: table.get("params").map_or(table.place, Field::place),
        })
    }
}

fn built_in_spec(table: &Table<'_>, name: Field<'_>) -> Result<&'static Spec> {
    if let Some(field) = user::keys().find_map(|key| table.get(key)) {
        let needs = "needs `compress` and `decompress`, a `library` or `python`";
        return Err(field.place().error(format!("`{}` {needs}", field.key)));
    }
    codecs::find(&name.name()?).map_err(|error| name.place().error(error))
}

/// For each level of the `gzip` program, the level of `deflate` whose sizes are nearest on Calgary.
const GZIP_LEVELS: [u8; 9] = [2, 2, 3, 3, 4, 6, 7, 8, 9];

/// `NAME[:KEY=VALUE[,VALUE...]]...`, such as `markov:order=1..3,5:alpha=0.01`. A bare value is a level.
/// A setup may also be pasted from a table: `zstd level=3;long=true [4KiB blocks]`.
#[derive(Debug, Clone)]
pub(crate) struct CodecArg {
    pub(crate) spec: &'static Spec,
    pub(crate) params: Sweep,
    /// Of a pasted setup.
    pub(crate) block_bytes: Option<u64>,
    /// Whether it was called `gzip`.
    pub(crate) stands_for_gzip: bool,
}

impl FromStr for CodecArg {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let text: &str = text.trim().trim_end_matches("(Rust port)").trim_end();
        let (text, block_bytes) =
            match text.strip_suffix(" blocks]").and_then(|it| it.rsplit_once('[')) {
                Some((text, size)) => {
                    let bytes: Option<u64> = codecs::parse_size(size).filter(|&bytes| bytes > 0);
                    (text.trim_end(), Some(bytes.ok_or_else(|| anyhow!("`{size}` is not a size"))?))
                }
                None => (text, None),
            };
        let (name, rest) = text.split_at(text.find([':', ';', ' ']).unwrap_or(text.len()));
        let stands_for_gzip: bool = name.eq_ignore_ascii_case("gzip");
        let spec = codecs::find(if stands_for_gzip { "deflate" } else { name })?;
        let parts = rest.split([':', ';']).map(str::trim).filter(|part| !part.is_empty());
        let mut sweep = Sweep::default();
        for part in parts {
            let is_level: bool = part.starts_with(|c: char| c.is_ascii_digit() || c == '-')
                && spec.param("level").is_ok();
            let (key, texts) = if is_level { Some(("level", part)) } else { part.split_once('=') }
                .ok_or_else(|| anyhow!("`{part}` is not KEY=VALUE"))?;
            let key = params::canonical_key(Some(spec), key.trim())?;
            ensure!(
                !texts.replace("..=", "..").contains('='),
                "`:` separates parameters, and `,` the values of one, as in `markov:order=1,2:alpha=0.01`"
            );
            let values = texts.split(',').map(|text| params::values(Some(spec), key, text));
            let mut values: Vec<String> = values.collect::<Result<Vec<_>>>()?.concat();
            if stands_for_gzip && key == "level" {
                values = values.iter().map(|level| like_gzip(level)).collect::<Result<_>>()?;
            }
            sweep.add(key, values)?;
        }
        Ok(Self { spec, params: sweep, block_bytes, stands_for_gzip })
    }
}

fn like_gzip(level: &str) -> Result<String> {
    let nearest =
        level.parse().ok().and_then(|level: usize| GZIP_LEVELS.get(level.checked_sub(1)?));
    nearest.map(u8::to_string).ok_or_else(|| anyhow!("gzip's levels are 1 to 9, not `{level}`"))
}

impl From<CodecArg> for CodecEntry {
    fn from(CodecArg { spec, params, .. }: CodecArg) -> Self {
        Self {
            name: spec.name.to_owned(),
            params,
            engine: Engine::BuiltIn { spec },
            build: None,
            optional: false,
            corpora: Vec::new(),
            place: Place::new(format_args!("-c {}", spec.name)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expand(arg: &str) -> Vec<String> {
        let sweep = arg.parse::<CodecArg>().unwrap().params;
        sweep.assignments().map(|it| params::params_text(&it)).collect()
    }

    #[test]
    fn lists_form_a_cross_product_of_distinct_values() {
        let expected = [
            "extreme=true;level=1",
            "extreme=false;level=1",
            "extreme=true;level=9",
            "extreme=false;level=9",
        ];
        assert_eq!(expand("XZ:Level=1,9,1.0:extreme=true,false"), expected);
        assert_eq!(expand("xz"), [""]);
    }

    #[test]
    fn a_setup_is_taken_as_people_type_it_and_as_tables_print_it() {
        assert_eq!(expand("zstd:19"), ["level=19"]);
        assert_eq!(expand("zstd:-1..=0,3:long=true").len(), 3);
        assert_eq!(expand("gzip:1,2,5,9"), ["level=2", "level=4", "level=9"]);
        assert_eq!(expand("bzip2 (Rust port)"), [""]);
        let pasted = "zstd level=3;long=true [4KiB blocks]";
        assert_eq!(expand(pasted), ["level=3;long=true"]);
        assert_eq!(pasted.parse::<CodecArg>().unwrap().block_bytes, Some(4096));
        for wrong in ["gzip:0", "snappy:3", "zstd [0 blocks]", "zstd:3:level=4"] {
            assert!(wrong.parse::<CodecArg>().is_err(), "{wrong}");
        }
    }

    #[test]
    fn a_range_has_both_its_ends() {
        assert_eq!(expand("zstd:level=-1..1,9..=9"), ["level=-1", "level=0", "level=1", "level=9"]);
        for (arg, why) in [("zstd:level=3..1", "is empty"), ("zstd:level=1..23", "not `23`")] {
            assert!(arg.parse::<CodecArg>().unwrap_err().to_string().contains(why));
        }
    }

    #[test]
    fn a_codec_s_own_parameter_outranks_an_extra() {
        assert_eq!(expand("lz4:Dictionary=1k:filter=Delta4"), ["dictionary=1024;filter=delta4"]);
        assert_eq!(expand("digram:dictionary=static"), ["dictionary=static"]);
    }
}
