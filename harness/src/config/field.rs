//! Walks parsed TOML, so that every complaint has a file, a line and the nearest valid choice.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Error, Result, anyhow};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::text::{advice, printable};

/// Where something was asked for: a line of a config, or a command-line argument.
#[derive(Debug, Clone)]
pub(crate) struct Place(Arc<str>);

impl Place {
    pub(super) fn new(description: impl Display) -> Self {
        Self(description.to_string().into())
    }

    pub(crate) fn error(&self, message: impl Display) -> Error {
        anyhow!("{self}: {}", printable(&message.to_string()))
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.0))
    }
}

/// A config's name and line starts.
pub(super) struct Source {
    name: String,
    line_starts: Vec<usize>,
}

impl Source {
    pub(super) fn new(name: String, text: &str) -> Self {
        Self { name, line_starts: text.match_indices('\n').map(|(at, _)| at + 1).collect() }
    }

    pub(super) fn place(&self, offset: usize) -> Place {
        let line = 1 + self.line_starts.partition_point(|&start| start <= offset);
        Place::new(format_args!("{}:{line}", self.name))
    }
}

/// A value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    source: &'a Source,
    pub(super) key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

/// A table's fields, in the file's order.
pub(super) struct Table<'a> {
    pub(super) fields: Vec<Field<'a>>,
    pub(super) place: Place,
}

impl<'a> Table<'a> {
    pub(super) fn new(source: &'a Source, table: &'a DeTable<'a>, place: Place) -> Self {
        let field = |(key, value): (&'a Spanned<_>, _)| Field {
            source,
            key: AsRef::as_ref(key.get_ref()),
            value,
        };
        let mut fields: Vec<Field<'a>> = table.iter().map(field).collect();
        fields.sort_by_key(|field| field.value.span().start);
        Self { fields, place }
    }

    /// Refuses any other key.
    pub(super) fn allow(self, keys: &[&str]) -> Result<Self> {
        let Some(unknown) = self.fields.iter().find(|field| !keys.contains(&field.key)) else {
            return Ok(self);
        };
        let advice = advice(unknown.key, keys);
        Err(unknown.place().error(format!("unknown key `{}`; {advice}", unknown.key)))
    }

    pub(super) fn get(&self, key: &str) -> Option<Field<'a>> {
        self.fields.iter().find(|field| field.key == key).copied()
    }

    pub(super) fn require(&self, key: &str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| self.place.error(format!("`{key}` is missing")))
    }

    /// The value under `key`, if it is there, as `read` sees it.
    pub(super) fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Each value under `key`; none if it is not there.
    pub(super) fn each<T>(
        &self,
        key: &str,
        read: impl FnMut(Field<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self.read(key, |field| field.each(read))?.unwrap_or_default())
    }
}

impl<'a> Field<'a> {
    pub(super) fn place(self) -> Place {
        self.source.place(self.value.span().start)
    }

    pub(super) fn expected(self, what: impl Display) -> Error {
        let found = self.scalar().map(|text| format!("`{text}`"));
        let found = found.unwrap_or_else(|| format!("this {}", self.value.get_ref().type_str()));
        self.place().error(format!("`{}` must be {what}, not {found}", self.key))
    }

    pub(super) fn table(self) -> Result<Table<'a>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        Ok(Table::new(self.source, table, self.place()))
    }

    /// Reads each item of a list. A lone value is a list of one.
    pub(super) fn each<T>(self, mut read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        match self.value.get_ref() {
            DeValue::Array(items) if items.is_empty() => {
                Err(self.place().error(format!("`{}` is an empty list", self.key)))
            }
            DeValue::Array(items) => {
                items.iter().map(|value| read(Self { value, ..self })).collect()
            }
            _ => Ok(vec![read(self)?]),
        }
    }

    pub(super) fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub(super) fn is_string(self) -> bool {
        self.value.get_ref().is_str()
    }

    fn scalar(self) -> Option<String> {
        Some(match self.value.get_ref() {
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(n) => i128::from_str_radix(n.as_str(), n.radix()).ok()?.to_string(),
            DeValue::Float(n) => n.as_str().to_owned(),
            DeValue::Boolean(on) => on.to_string(),
            _ => return None,
        })
    }

    /// A string, number or switch as text, so that `3`, `3.0` and `"3"` can all be read as 3.
    pub(super) fn text(self) -> Result<String> {
        self.scalar().ok_or_else(|| self.expected("a string or a number"))
    }

    pub(super) fn name(self) -> Result<String> {
        let name = self.text()?.trim().to_owned();
        if name.is_empty() { Err(self.expected("a name")) } else { Ok(name) }
    }

    pub(super) fn flag(self) -> Result<bool> {
        self.text()?.trim().to_lowercase().parse().map_err(|_| self.expected("true or false"))
    }

    pub(super) fn choice(self, words: &[&'static str]) -> Result<&'static str> {
        let text = self.text()?;
        let nearest = codecs::nearest(text.trim(), words.iter().copied()).unwrap_or_default();
        if nearest.eq_ignore_ascii_case(text.trim()) {
            return Ok(nearest);
        }
        let what = format!("one of {}", words.join(", "));
        match codecs::near(text.trim(), words.iter().copied()) {
            Some(near) => Err(self.out_of_range(what, near)),
            None => Err(self.expected(what)),
        }
    }

    pub(super) fn count(self, range: RangeInclusive<u32>) -> Result<u32> {
        let what = format!("a whole number from {} to {}", range.start(), range.end());
        let number: f64 = self.text()?.trim().parse().map_err(|_| self.expected(&what))?;
        let nearest = (number.round() as u32).clamp(*range.start(), *range.end());
        if f64::from(nearest) == number {
            Ok(nearest)
        } else {
            Err(self.out_of_range(what, nearest))
        }
    }

    pub(super) fn size(self, least: u64) -> Result<u64> {
        let size = codecs::parse_size(&self.text()?);
        let size = size.ok_or_else(|| self.expected("a size such as \"64KiB\""))?;
        let shown = codecs::format_size(least);
        if size >= least {
            Ok(size)
        } else {
            Err(self.out_of_range(format!("at least {shown}"), &shown))
        }
    }

    pub(super) fn duration(self, least: Duration) -> Result<Duration> {
        const MOST: Duration = Duration::from_secs(366 * 24 * 3600);
        // In lower case, since the parser would take `10M` for ten months.
        let duration = humantime::parse_duration(self.text()?.trim().to_lowercase().as_str());
        let duration = duration
            .map_err(|_| self.expected("a time with its unit, such as \"50ms\" or \"10m\""))?;
        let (nearest, show) = (duration.clamp(least, MOST), humantime::format_duration);
        if nearest == duration {
            return Ok(duration);
        }
        Err(self.out_of_range(format!("from {} to a year", show(least)), show(nearest)))
    }

    pub(super) fn glob(self) -> Result<super::Glob> {
        self.text()?.parse().map_err(|error| self.place().error(error))
    }

    fn out_of_range(self, what: impl Display, nearest: impl Display) -> Error {
        anyhow!("{}; the nearest valid value is {nearest}", self.expected(what))
    }
}
