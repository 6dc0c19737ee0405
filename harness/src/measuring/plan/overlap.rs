//! How much of the measured data a dictionary has already seen.

use std::collections::HashMap;
use std::io::{self, Read};

use meter::blocks::pour;
use meter::checksum::Checksum;

use super::data::Data;
use super::part::Member;
use super::sample::Population;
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
    let shortest: u64 = if records.is_some() { 0 } else { SHORTEST_LINE };
    let sample: Vec<Member> = Population::sample(measured.to_vec(), records, SAMPLE_BYTES)?;
    let [sample, training] = [&sample[..], training].map(|members| {
        Data::new(
            members.iter().map(|it| it.part.clone()).collect(),
            records.or(Some(Records::Lines)),
        )
    });

    let mut unseen: HashMap<u128, u64> = HashMap::new();
    each_record(&sample, |sum, length| *unseen.entry(sum).or_default() += length)?;
    let mut seen: u64 = 0;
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
