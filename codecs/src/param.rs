//! Typed parameters. Checks, help text and the codec reference all derive from these.

use std::fmt;

use crate::error::ConfigError;
use crate::size::{format_size, parse_size};
use crate::suggest::best;

/// One setting of a codec.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Param {
    /// The key in a config.
    pub name: &'static str,
    /// The values that it takes.
    pub kind: Kind,
    /// The value that it has unless set.
    pub default: Value,
    /// What it trades, in a sentence.
    pub help: &'static str,
}

/// The values that a parameter takes. Ranges include both ends.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// A whole number from the first value to the second.
    Int(i64, i64),
    /// A byte count, which may be written with a unit.
    Size(i64, i64),
    /// A real number.
    Float(f64, f64),
    /// `true` or `false`.
    Bool,
    /// One of these words.
    Choice(&'static [&'static str]),
}

/// A checked value. It displays in one canonical spelling, which [`Param::parse`] reads back.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A whole number or a byte count.
    Int(i64),
    /// A real number.
    Float(f64),
    /// A switch.
    Bool(bool),
    /// One of a parameter's words.
    Choice(&'static str),
}

type Text = &'static str;

impl Param {
    pub(crate) const fn int(name: Text, min: i64, max: i64, default: i64, help: Text) -> Self {
        Self { name, kind: Kind::Int(min, max), default: Value::Int(default), help }
    }

    pub(crate) const fn size(name: Text, min: i64, max: i64, default: i64, help: Text) -> Self {
        Self { name, kind: Kind::Size(min, max), default: Value::Int(default), help }
    }

    pub(crate) const fn float(name: Text, min: f64, max: f64, default: f64, help: Text) -> Self {
        Self { name, kind: Kind::Float(min, max), default: Value::Float(default), help }
    }

    pub(crate) const fn flag(name: Text, default: bool, help: Text) -> Self {
        Self { name, kind: Kind::Bool, default: Value::Bool(default), help }
    }

    /// The first of `words` is the default.
    pub(crate) const fn choice(name: Text, words: &'static [Text], help: Text) -> Self {
        Self { name, kind: Kind::Choice(words), default: Value::Choice(words[0]), help }
    }

    /// Reads and checks a value, forgiving letter case and `2.0` for `2`.
    pub fn parse(&self, text: &str) -> Result<Value, ConfigError> {
        self.parse_or_nearest(text.trim()).map_err(|nearest| ConfigError::BadValue {
            param: self.name,
            expected: self.kind.to_string(),
            found: text.to_owned(),
            nearest: nearest.to_string(),
        })
    }

    fn parse_or_nearest(&self, text: &str) -> Result<Value, Value> {
        let number = text.parse::<f64>().ok().filter(|n| !n.is_nan());
        let whole = |number: Option<f64>, min: i64, max: i64| {
            let number = number.ok_or(self.default)?;
            let closest = (number.round() as i64).clamp(min, max);
            exact(Value::Int(closest), closest as f64 == number)
        };
        match self.kind {
            Kind::Int(min, max) => whole(number, min, max),
            Kind::Size(min, max) => whole(parse_size(text).map(|n| n as f64).or(number), min, max),
            Kind::Float(min, max) => {
                let number = number.ok_or(self.default)?;
                exact(Value::Float(number.clamp(min, max)), (min..=max).contains(&number))
            }
            Kind::Bool => {
                let closest = best(text, ["false", "true"].into_iter()).ok_or(self.default)?;
                exact(Value::Bool(closest == "true"), closest.eq_ignore_ascii_case(text))
            }
            Kind::Choice(words) => {
                let closest = best(text, words.iter().copied()).ok_or(self.default)?;
                exact(Value::Choice(closest), closest.eq_ignore_ascii_case(text))
            }
        }
    }
}

fn exact(closest: Value, is_exact: bool) -> Result<Value, Value> {
    if is_exact { Ok(closest) } else { Err(closest) }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Int(min, max) => write!(f, "a whole number from {min} to {max}"),
            Self::Size(min, max) => {
                write!(f, "a size from {} to {}", format_size(min as u64), format_size(max as u64))
            }
            Self::Float(min, max) => write!(f, "a number from {min} to {max}"),
            Self::Bool => f.write_str("true or false"),
            Self::Choice(words) => write!(f, "one of {}", words.join(", ")),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Int(n) => write!(f, "{n}"),
            Self::Float(n) if n.fract() == 0.0 => write!(f, "{n:.1}"),
            Self::Float(n) => write!(f, "{n}"),
            Self::Bool(on) => write!(f, "{on}"),
            Self::Choice(word) => f.write_str(word),
        }
    }
}

/// A checked value for every parameter of one codec.
///
/// The getters panic on a name or type that the codec's own spec lacks. No input can cause that,
/// and building each codec once in the tests rules it out.
#[derive(Debug, Clone)]
pub(crate) struct Settings(pub(crate) Vec<(&'static str, Value)>);

impl Settings {
    fn get(&self, name: &str) -> Option<Value> {
        self.0.iter().find(|(key, _)| *key == name).map(|&(_, value)| value)
    }

    /// A whole number or size, in any type that holds the parameter's range.
    pub(crate) fn int<T: TryFrom<i64>>(&self, name: &str) -> T {
        let Some(Value::Int(n)) = self.get(name) else { panic!("`{name}` is not an integer") };
        T::try_from(n).unwrap_or_else(|_| panic!("`{name}` has a range wider than its type"))
    }

    pub(crate) fn float(&self, name: &str) -> f64 {
        let Some(Value::Float(n)) = self.get(name) else { panic!("`{name}` is not a number") };
        n
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        let Some(Value::Bool(on)) = self.get(name) else { panic!("`{name}` is not a switch") };
        on
    }

    pub(crate) fn choice(&self, name: &str) -> &'static str {
        let Some(Value::Choice(word)) = self.get(name) else { panic!("`{name}` is not a choice") };
        word
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nearest_to(param: Param, text: &str) -> String {
        match param.parse(text) {
            Err(ConfigError::BadValue { nearest, .. }) => nearest,
            other => panic!("{text} gave {other:?}"),
        }
    }

    #[test]
    fn spellings_of_one_value_agree() {
        assert_eq!(Param::int("n", 0, 8, 2, "").parse("3.0"), Ok(Value::Int(3)));
        assert_eq!(Param::size("n", 1, 1 << 20, 1, "").parse("64k"), Ok(Value::Int(65536)));
        assert_eq!(Param::float("n", 0.0, 8.0, 2.0, "").parse("1").unwrap().to_string(), "1.0");
        assert_eq!(Param::flag("n", false, "").parse("TRUE"), Ok(Value::Bool(true)));
        assert_eq!(Param::choice("n", &["a", "tail"], "").parse("Tail"), Ok(Value::Choice("tail")));
    }

    #[test]
    fn a_bad_value_names_the_nearest_good_one() {
        assert_eq!(nearest_to(Param::int("n", 0, 8, 2, ""), "9"), "8");
        assert_eq!(nearest_to(Param::int("n", 0, 8, 2, ""), "3.4"), "3");
        assert_eq!(nearest_to(Param::int("n", 0, 8, 2, ""), "many"), "2");
        assert_eq!(nearest_to(Param::float("n", 0.5, 8.0, 2.0, ""), "nan"), "2.0");
        assert_eq!(nearest_to(Param::float("n", 0.5, 8.0, 2.0, ""), "inf"), "8.0");
        assert_eq!(nearest_to(Param::choice("n", &["counts", "tail"], ""), "tial"), "tail");
    }
}
