//! What can go wrong while choosing a codec, and while running one.

use crate::size::parse_size;
use crate::suggest::near;

/// Why a buffer could not be compressed or decompressed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is longer than [`Spec::max_input`](crate::Spec::max_input).
    #[error("the input has {found} bytes, and the codec takes at most {limit}")]
    InputTooLarge {
        /// The input's length.
        found: u64,
        /// The codec's limit.
        limit: u64,
    },
    /// The stream decodes to more bytes than the caller allowed.
    #[error("the stream decodes to more than the limit of {limit} bytes")]
    OutputTooLarge {
        /// The caller's limit.
        limit: usize,
    },
    /// The stream stops before its data does.
    #[error("the stream is truncated")]
    Truncated,
    /// No encoder writes this stream.
    #[error("the stream is corrupt: {0}")]
    Corrupt(&'static str),
    /// A dictionary was asked of, or given to, a codec that cannot use one.
    #[error("the codec takes no dictionary with these parameters")]
    NoDictionary,
    /// The training data or the limit will not do.
    #[error("no dictionary can be made: {0}")]
    Training(String),
    /// A reference library failed, in its own words.
    #[error("{0}")]
    Library(String),
}

/// Why a codec could not be built from a name and parameters.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// No codec has this name.
    #[error("unknown codec `{name}`{}", codec_advice(name, nearest))]
    UnknownCodec {
        /// What was asked for.
        name: String,
        /// The most similar registered name.
        nearest: &'static str,
    },
    /// The codec has no parameter of this name.
    #[error("`{codec}` has no parameter `{name}`; {advice}")]
    UnknownParam {
        /// The codec.
        codec: &'static str,
        /// What was asked for.
        name: String,
        /// A parameter that is near, or else those that there are.
        advice: String,
    },
    /// A value has the wrong type or is out of range.
    #[error("`{param}` must be {expected}, not `{found}`{}", value_advice(found, nearest))]
    BadValue {
        /// The parameter.
        param: &'static str,
        /// Its type and range.
        expected: String,
        /// What was given.
        found: String,
        /// The closest value that would do.
        nearest: String,
    },
    /// The text does not name a [`Filter`](crate::Filter).
    #[error(
        "`{found}` is not a filter: {cause}; write `none`, or steps such as `shuffle8`, `delta4` \
         or `shuffle8+delta1`"
    )]
    BadFilter {
        /// What was given.
        found: String,
        /// What is wrong with it.
        cause: String,
    },
    /// Each value is valid, but they do not go together.
    #[error("{0}")]
    Conflict(String),
}

/// Formats that put a header and a checksum around a DEFLATE stream, and the bytes that those take.
const WRAPPERS: [(&str, usize); 2] = [("gzip", 18), ("zlib", 6)];

/// The bytes that the format of this name adds to a DEFLATE stream.
pub(crate) fn deflate_wrapper(name: &str) -> Option<usize> {
    WRAPPERS.iter().find(|wrapper| wrapper.0.eq_ignore_ascii_case(name)).map(|wrapper| wrapper.1)
}

fn codec_advice(name: &str, nearest: &str) -> String {
    match (deflate_wrapper(name), near(name, [nearest])) {
        (Some(bytes), _) => format!(
            "; use `deflate`, which is {name}'s format without its {bytes} bytes of header and checksum"
        ),
        (None, Some(nearest)) => format!("; the nearest is `{nearest}`"),
        (None, None) => String::new(),
    }
}

fn value_advice(found: &str, nearest: &str) -> String {
    let is_number = |text: &str| {
        parse_size(text).is_some() || text.parse::<f64>().is_ok_and(|number| !number.is_nan())
    };
    let found: &str = found.trim();
    if (is_number(found) && is_number(nearest)) || near(found, [nearest]).is_some() {
        format!("; the nearest valid value is {nearest}")
    } else {
        String::new()
    }
}
