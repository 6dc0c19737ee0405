//! Lossless codecs: bytes in, bytes out. Nothing here touches files or clocks, and only a codec
//! that is given `threads` starts any.
//!
//! Every codec has one [`Spec`] in the registry. A spec checks parameters and builds a [`Codec`]:
//!
//! ```
//! let codec = codecs::find("store")?.configure(&[])?;
//! let stream = codec.compress(b"abracadabra")?;
//! assert_eq!(codec.decompress(&stream, 1 << 20)?, b"abracadabra");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arena;
mod codec;
pub mod complexity;
mod context;
mod cpu;
mod dawg;
mod error;
mod filter;
mod frame;
pub mod inspect;
mod instance;
#[doc(hidden)]
pub mod kernels;
mod param;
mod range;
mod reference;
mod registry;
mod size;
mod spec;
#[cfg(test)]
mod streams;
mod suggest;
mod textbook;
mod training;

pub use codec::{CodeWord, Codec, Estimate, Token};
pub use error::{ConfigError, Error};
pub use filter::Filter;
pub use instance::{Instance, Role};
pub use param::{Kind, Param, Value};
pub use registry::{all, find, port_label};
pub use size::{format_size, parse_size};
pub use spec::{Family, Spec};
pub use suggest::{near, nearest};
pub use training::Samples;

/// The opt-level of this build, for a run to record.
#[doc(hidden)]
pub const OPT_LEVEL: &str = env!("OPT_LEVEL");
