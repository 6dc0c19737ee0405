//! A codec to explain, and what it made of the input.

use anyhow::{Context, Result, ensure};
use codecs::{Codec, Role};

use crate::reading::chart::Marker;
use crate::text::printable;

/// A codec to explain.
pub(crate) struct Subject {
    pub(crate) label: String,
    pub(crate) family: &'static str,
    pub(crate) codec: Codec,
    /// Empty if it has none.
    pub(crate) dictionary: Vec<u8>,
}

/// What a subject made of the input.
pub(super) struct Coded<'a> {
    pub(super) label: &'a str,
    pub(super) marker: Marker,
    pub(super) stream_bytes: u64,
    /// Bits for each byte, from a context model.
    pub(super) costs: Option<Vec<f64>>,
}

/// A context model's part of a [`Coded`].
#[derive(Clone, Copy)]
pub(super) struct Model<'a> {
    pub(super) label: &'a str,
    pub(super) marker: Marker,
    pub(super) costs: &'a [f64],
}

pub(super) fn code<'a>(subject: &'a Subject, input: &[u8]) -> Result<Coded<'a>> {
    let Subject { label, family, codec, dictionary } = subject;
    let round_trip = || {
        let (mut stream, mut decoded) = (Vec::new(), Vec::new());
        codec.open(Role::Compress, dictionary)?.compress(input, &mut stream)?;
        codec.open(Role::Decompress, dictionary)?.decompress(&stream, input.len(), &mut decoded)?;
        ensure!(decoded == input, "it decodes to other bytes");
        Ok(stream.len() as u64)
    };
    Ok(Coded {
        label,
        marker: Marker::built_in(family, label.split(':').next().unwrap_or_default()),
        stream_bytes: round_trip().with_context(|| format!("{} failed", printable(label)))?,
        costs: codec.costs_after(dictionary, input),
    })
}

impl Coded<'_> {
    pub(super) fn model(&self) -> Option<Model<'_>> {
        Some(Model { label: self.label, marker: self.marker, costs: self.costs.as_deref()? })
    }
}
