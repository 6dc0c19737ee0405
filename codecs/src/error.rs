//! What can go wrong while choosing a codec, and while running one.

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
    /// A reference library failed, in its own words.
    #[error("{0}")]
    Library(String),
}

/// Why a codec could not be built from a name and parameters.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// No codec has this name.
    #[error("unknown codec `{name}`; the nearest is `{nearest}`")]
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
        /// The nearest parameter, or that there are none.
        advice: String,
    },
    /// A value has the wrong type or is out of range.
    #[error("`{param}` must be {expected}, not `{found}`; the nearest valid value is {nearest}")]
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
