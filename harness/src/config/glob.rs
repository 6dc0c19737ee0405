//! Patterns that pick codecs, corpora and files by name.

use std::fmt;
use std::str::FromStr;

use glob::{MatchOptions, Pattern};

/// A shell-style pattern that ignores letter case.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Glob(Pattern);

impl Glob {
    pub(crate) fn matches(&self, name: &str) -> bool {
        let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
        self.0.as_str() == name || self.0.matches_with(name, options)
    }

    /// Whether `name` passes a filter. One without patterns passes everything.
    pub(crate) fn admits(filter: &[Self], name: &str) -> bool {
        filter.is_empty() || filter.iter().any(|glob| glob.matches(name))
    }

    /// Fails on the first pattern that picks none of `names`, as it is surely a slip.
    pub(crate) fn check(filter: &[Self], kind: &str, names: &[&str]) -> Result<(), String> {
        let Some(idle) = filter.iter().find(|glob| !names.iter().any(|name| glob.matches(name)))
        else {
            return Ok(());
        };
        Err(format!("`{idle}` matches no {kind}; {}", crate::text::advice(idle.0.as_str(), names)))
    }
}

impl FromStr for Glob {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // The matcher backtracks at each star.
        if text.matches('*').count() > 8 {
            return Err(format!("`{text}` has more than 8 stars"));
        }
        Pattern::new(text.trim())
            .map(Self)
            .map_err(|error| format!("`{text}` is a bad glob: {}", error.msg))
    }
}

impl fmt::Display for Glob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.as_str())
    }
}

impl From<Glob> for String {
    fn from(glob: Glob) -> Self {
        glob.to_string()
    }
}

impl TryFrom<String> for Glob {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
