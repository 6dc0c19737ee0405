//! How much of the measured data a dictionary has already seen.

use std::collections::HashMap;
use std::io::{self, Read};

use meter::blocks::pour;
use meter::checksum::Checksum;

use super::data::Data;
use super::part::Member;
use super::ranges;
use super::sample::{Population, Unit};
use crate::config::Records;

/// This much of the measured data stands for it all.
const SAMPLE_BYTES: u64 = 4 << 20;
/// Outside records, shorter lines are equal by chance.
const SHORTEST_LINE: u64 = 32;

/// The share of the measured bytes that are in records which `training` has too. Without records, lines
/// stand for them.
pub(super) fn share_trained_on(
    measured: &[Member],
    training: &[Member],
    records: Option<Records>,
) -> io::Result<f64> {
    let (unit, shortest): (Unit, u64) = match records {
        Some(Records::Files) => (Unit::File, 0),
        Some(Records::Lines) => (Unit::Line, 0),
        None => (Unit::File, SHORTEST_LINE),
    };
    let whole: u64 = if records.is_some() { u64::MAX } else { 0 };
    let records: Option<Records> = records.or(Some(Records::Lines));
    let all = Population::new(measured.to_vec(), unit);
    let drawn = all.draw(&ranges::below(all.bytes()), SAMPLE_BYTES, whole)?;
    let sample = Data::new(all.parts(&drawn).into_iter().map(|it| it.1).collect(), records);

    let mut unseen: HashMap<u128, u64> = HashMap::new();
    each_record(&sample, |sum, length| *unseen.entry(sum).or_default() += length)?;
    let mut seen: u64 = 0;
    let training = Data::new(training.iter().map(|it| it.part.clone()).collect(), records);
    each_record(&training, |sum, length| {
        seen += unseen.remove(&sum).filter(|_| length >= shortest).unwrap_or(0);
    })?;
    Ok(seen as f64 / sample.bytes().max(1) as f64)
}

/// Tells `visit` each record's checksum and length.
fn each_record(data: &Data, mut visit: impl FnMut(u128, u64)) -> io::Result<()> {
    let (mut bytes, mut sum) = (data.reader(), Checksum::default());
    data.each_length(u64::MAX, |length| {
        pour(bytes.by_ref().take(length), |piece| {
            sum.update(piece);
            Ok(())
        })?;
        visit(sum.finish(), length);
        Ok(())
    })
}
