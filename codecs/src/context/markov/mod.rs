//! The naive model: the last `order` bytes are the context, and nothing else matters.
//!
//! A byte seen c times among a context's n has the probability (c + alpha) / (n + 256 alpha). There
//! is no back-off, so each new context starts from nothing: that is why a high order loses. The two
//! tables hold the same counts, and differ only in time and memory.

mod dense;
mod hashed;
mod rule;

use self::dense::Dense;
use self::hashed::Hashed;
use self::rule::Rule;
use super::model::{MEMORY, ModelConfig};
use crate::error::ConfigError;
use crate::param::{Param, Settings};
use crate::spec::{Built, Family, Spec};

pub(super) const ARITH: Spec = Spec {
    name: "arith",
    family: Family::Markov,
    version: "1",
    summary: "Adaptive order-0 arithmetic coding with Laplace's rule: the paper's ARITH.",
    params: &[],
    max_input: u64::MAX,
    build: |_| Dense(Rule::new(0, 1.0)).build(),
};

pub(super) const SPEC: Spec = Spec {
    name: "markov",
    family: Family::Markov,
    version: "1",
    summary: "The naive model: counts in a context of fixed length, with no back-off.",
    params: &[
        Param::int("order", 0, 8, 2, "The context's length in bytes."),
        Param::float(
            "alpha",
            0.0001,
            100.0,
            0.01,
            "The count that every byte starts with, to four decimals. 1 is Laplace's rule.",
        ),
        Param::choice(
            "table",
            &["hashed", "dense"],
            "Store the contexts that occur, or all of them, which must fit in `memory`.",
        ),
        MEMORY,
    ],
    max_input: u64::MAX,
    build,
};

fn build(settings: &Settings) -> Built {
    let rule = Rule::new(settings.int("order"), settings.float("alpha"));
    let memory: u64 = settings.int("memory");
    if settings.choice("table") == "hashed" {
        return Hashed { rule, memory }.build();
    }
    let needed = Dense(rule).bytes();
    if needed > memory.into() {
        return Err(ConfigError::Conflict(format!(
            "a dense table of order {} needs {}, and `memory` is {}; use `table = \"hashed\"`",
            rule.order,
            roughly(needed),
            crate::size::format_size(memory),
        )));
    }
    Dense(rule).build()
}

/// These sizes pass 64 bits.
fn roughly(bytes: u128) -> String {
    let units = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB", "ZiB"];
    let power = bytes.ilog2() / 10;
    format!("{:.1} {}", bytes as f64 / (1u128 << (10 * power)) as f64, units[power as usize])
}
