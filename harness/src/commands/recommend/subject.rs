//! The data that a setup is wanted for: what was seen in it, and what is assumed of it.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::config::Records;
use crate::measuring::plan::{Allowance, Data, Found, Population, Unit, Unpacked, ranges};
use crate::measuring::survey::{Kind, Repeats};
use crate::reading::recipe::Inputs;
use crate::units::{self, count};

/// A unit of up to this size is a small record: it is never cut, and may gain from a dictionary.
pub(super) const LARGEST_RECORD: u64 = 64 << 10;
/// Fewer small files are too few to train on.
const FEWEST_RECORDS: usize = 32;
/// Unpacking stops after this share of the time, or once it has filled this much of `TMPDIR`.
const UNPACKING: (f64, u64) = (0.25, 2 << 30);
/// The lines that tell how long lines are.
const LINES_SAMPLE_BYTES: u64 = 64 << 10;

pub(super) struct Subject {
    pub(super) data: Population,
    pub(super) kind: Kind,
    pub(super) inputs: Inputs,
    /// Whether a dictionary is worth trying.
    pub(super) is_in_records: bool,
    files: usize,
    pub(super) unpacked: Unpacked,
    /// Set once they have been probed for.
    pub(super) repeats: Option<Repeats>,
}

impl Subject {
    /// `unit` is `None` if the user did not say how the data is stored.
    pub(super) fn of(
        found: &mut Found,
        unit: Option<Unit>,
        is_for_web: bool,
        time: Duration,
    ) -> Result<Self> {
        let listed: usize = found.members.len();
        let skipped: usize = found.notes.len();
        let deadline: Instant = Instant::now() + time.mul_f64(UNPACKING.0);
        let unpacked: Unpacked = found.unpack(Some(Allowance { deadline, bytes: UNPACKING.1 }))?;
        if let Some(why) = found.emptiness() {
            bail!("there is nothing to compress: {why}");
        }
        let files: usize = listed - (found.notes.len() - skipped);
        let mut data =
            Population::new(std::mem::take(&mut found.members), unit.unwrap_or(Unit::File));
        ensure!(data.bytes() > 0, "there is nothing to compress: every file is empty");
        let kind: Kind = Kind::of(&data).context("cannot read the data")?;
        if let Kind::Array { element_bytes, .. } = kind {
            data.alignment = element_bytes;
        }
        let longest_file: u64 = data.members.iter().map(|it| it.part.length()).max().unwrap_or(0);
        let (typical, longest_bytes): (u64, u64) = match data.unit {
            Unit::File => (data.typical_unit(), longest_file),
            Unit::Block(bytes) => (data.typical_unit(), longest_file.min(bytes)),
            Unit::Line => line_lengths(&data)?,
        };
        let are_small: bool = typical <= LARGEST_RECORD;
        let is_in_records: bool =
            !is_for_web && are_small && (unit.is_some() || files >= FEWEST_RECORDS);
        let inputs =
            Inputs { typical_record_bytes: is_in_records.then_some(typical.max(1)), longest_bytes };
        Ok(Self { data, kind, inputs, is_in_records, files, unpacked, repeats: None })
    }

    /// What is taken to be inside the compressed files that there was no time or room to unpack.
    pub(super) fn unread_bytes(&self) -> u64 {
        let Unpacked { packed_bytes, read_bytes, bytes, .. } = self.unpacked;
        (packed_bytes.saturating_sub(read_bytes) as f64 * bytes as f64 / read_bytes.max(1) as f64)
            as u64
    }

    /// All of the data, unpacked.
    pub(super) fn bytes(&self) -> u64 {
        self.data.bytes() + self.unread_bytes()
    }

    /// How a sample's parts are cut for a codec.
    pub(super) fn records(&self) -> Records {
        if self.data.unit == Unit::Line { Records::Lines } else { Records::Files }
    }

    /// What it is, and how it is taken to be stored.
    pub(super) fn sentences(&self, is_for_web: bool) -> Vec<String> {
        let what: String = match self.kind {
            Kind::Text { .. } => "text".to_owned(),
            Kind::Binary => "binary data".to_owned(),
            Kind::Array { element_bytes, is_declared } => {
                let source: &str =
                    if is_declared { "its .npy header says" } else { "a probe suggests" };
                format!("an array of {element_bytes}-byte elements, as {source}")
            }
        };
        let (size, files) = (units::bytes(self.bytes()), count(self.files, "file"));
        let Unpacked { files: packed, packed_bytes, read_bytes, .. } = self.unpacked;
        let unpacked = (packed > 0).then(|| {
            let (files, size) = (count(packed, "compressed file"), units::bytes(packed_bytes));
            match self.unread_bytes() {
                0 => format!("That size is after unpacking {files}, stored in {size}."),
                _ => {
                    let read: String = units::bytes(read_bytes);
                    format!("That size is an estimate: {files} take {size}, and only {read} of that was unpacked.")
                }
            }
        });
        let stored: String = match self.data.unit {
            Unit::Line => "Each line is compressed alone.".to_owned(),
            Unit::Block(bytes) => format!("Each block of {} is compressed alone.", units::bytes(bytes)),
            Unit::File if self.is_in_records => {
                "The files are small, so they are treated as records, which may share a dictionary.".into()
            }
            Unit::File if self.kind == (Kind::Text { is_in_lines: true }) && !is_for_web => {
                "Each file is compressed whole; if you store its lines one by one, add `--records lines`."
                    .to_owned()
            }
            Unit::File => "Each file is compressed whole.".to_owned(),
        };
        [format!("The data is {size} in {files}, and looks like {what}.")]
            .into_iter()
            .chain(unpacked)
            .chain([stored])
            .collect()
    }
}

/// The mean and the longest, in a sample.
fn line_lengths(data: &Population) -> Result<(u64, u64)> {
    let all = ranges::below(data.bytes());
    let parts = data.parts(&data.draw(&all, LINES_SAMPLE_BYTES, 0)?).into_iter().map(|it| it.1);
    let sample = Data::new(parts.collect(), Some(Records::Lines));
    let lines = sample.count_records()?.unwrap_or_default();
    Ok((sample.bytes() / lines.count.max(1), lines.longest))
}
