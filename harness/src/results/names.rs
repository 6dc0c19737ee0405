//! How a setup is spelt. The text is the user's: escape it for its destination.

use std::fmt;

use codecs::{Kind, format_size};

use super::{JobId, Row, Setup, split_params};

/// Settings of any codec that mean the same as their absence.
pub(crate) const UNAIDED: [(&str, &str); 2] = [("dictionary", "0"), ("filter", "none")];

impl Row {
    /// Its setup as a report names it.
    pub(crate) fn setup_name(&self) -> String {
        match self.family.as_str() {
            // A user's codec may borrow a name, and its defaults are unknown.
            "external" => self.id.setup.to_string(),
            _ => self.id.setup.without_defaults(),
        }
    }
}

impl Setup {
    /// A built-in setup as `bench -c` takes it, without the parameters that are at their defaults.
    pub(crate) fn without_defaults(&self) -> String {
        let Ok(spec) = codecs::find(&self.codec) else { return self.to_string() };
        let mut pairs: Vec<(&str, &str)> = split_params(&self.params).collect();
        pairs.retain(|pair| match spec.param(pair.0) {
            Ok(param) => param.parse(pair.1).ok() != Some(param.default),
            Err(_) => !UNAIDED.contains(pair),
        });
        pairs.sort_by_key(|pair| spec.params.iter().take_while(|it| it.name != pair.0).count());
        let spell = |(key, value): (&str, &str)| {
            let kind: Option<Kind> = spec.param(key).ok().map(|param| param.kind);
            let is_size = kind.map_or(key == "dictionary", |kind| matches!(kind, Kind::Size(..)));
            let size: Option<u64> = value.parse().ok().filter(|_| is_size);
            format!("{key}={}", size.map_or(value.to_owned(), format_size))
        };
        let params: Vec<String> = pairs.into_iter().map(spell).collect();
        self.spelt(':', &params.join(":"))
    }

    /// `markov alpha=0.01;order=2`, as in the columns. Trackers and scripts know a setup by this, so
    /// it must not change.
    pub(crate) fn key(&self) -> String {
        self.spelt(' ', &self.params)
    }

    fn spelt(&self, separator: char, params: &str) -> String {
        let mut text: String = self.codec.clone();
        if !params.is_empty() {
            text += &format!("{separator}{params}");
        }
        text.extend(self.block_bytes.map(|bytes| format!(" [{} blocks]", format_size(bytes))));
        text
    }
}

impl JobId {
    /// With its setup's [key](Setup::key).
    pub(crate) fn key(&self) -> String {
        format!("{} on {}/{}", self.setup.key(), self.corpus, self.file)
    }
}

/// `markov:alpha=0.01:order=2 [4KiB blocks]`, with all that the config set.
impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelt(':', &self.params.replace(';', ":")))
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}/{}", self.setup, self.corpus, self.file)
    }
}

#[test]
fn a_name_drops_defaults_only_where_they_are_known() {
    let name = |family: &str, codec: &str, params: &str| {
        let mut row = Row { family: family.into(), ..Row::example("a", codec, 1) };
        row.id.setup.params = params.into();
        row.setup_name()
    };
    assert_eq!(name("reference", "zstd", "dictionary=0;level=3"), "zstd");
    assert_eq!(name("external", "zstd", "dictionary=0;level=3"), "zstd:dictionary=0:level=3");
    assert_eq!(
        name("reference", "zstd", "dictionary=4096;level=9"),
        "zstd:level=9:dictionary=4KiB"
    );
    assert_eq!(name("markov", "markov", "alpha=0.04;order=7"), "markov:order=7:alpha=0.04");
    assert_eq!(
        name("dawg", "dawg-mix", "memory=4194304;side_contexts=true"),
        "dawg-mix:memory=4MiB"
    );
    assert_eq!(name("dawg", "dawg-mix", "gone=1;level=high"), "dawg-mix:level=high:gone=1");
}
