//! Bytes that dictionaries are made from, and that no codec is measured on.

use std::collections::{HashMap, HashSet};
use std::io;
use std::os::unix::fs::MetadataExt;

use super::data::Data;
use super::part::{Member, Part};
use super::ranges::{self, Ranges};
use crate::config::{CorpusEntry, Records, Share, TrainFrom};

/// Training data that is not in records or smaller blocks is cut into samples of this size.
pub(crate) const SAMPLE_BYTES: u64 = 4096;
/// A share that is spread over one file comes in at most this many runs.
const MOST_RUNS: u64 = 1024;

pub(crate) struct Training {
    pub(crate) data: Data,
    /// Whether it serves every input of its corpus.
    pub(crate) is_shared: bool,
}

/// Fails if a training file is also `measured`, under any name.
pub(super) fn check_apart(files: &[Member], measured: &[Member]) -> Result<(), String> {
    let identity =
        |file: &Member| file.part.place()?.0.metadata().ok().map(|it| (it.dev(), it.ino()));
    let identities: HashSet<(u64, u64)> = measured.iter().filter_map(identity).collect();
    match files.iter().find(|file| identity(file).is_some_and(|it| identities.contains(&it))) {
        Some(Member { name, .. }) => Err(format!(
            "the training file `{name}` is also measured, which would flatter every dictionary"
        )),
        None => Ok(()),
    }
}

/// Fails if a training file has the same bytes as one that is `measured`.
pub(super) fn check_no_copy(files: &[Member], measured: &[Member]) -> Result<(), String> {
    // Only a file whose length the other list has too is read.
    fn sums<'a>(own: &'a [Member], other: &[Member]) -> impl Iterator<Item = (String, &'a str)> {
        let lengths: HashSet<u64> = other.iter().map(|it| it.part.length()).collect();
        let alike = move |it: &&Member| it.part.length() > 0 && lengths.contains(&it.part.length());
        let sum = |part: &Part| Some(Data::new(vec![part.clone()], None).sha256().ok()?.to_owned());
        own.iter().filter(alike).filter_map(move |it| Some((sum(&it.part)?, it.name.as_str())))
    }
    let known: HashMap<String, &str> = sums(measured, files).collect();
    match sums(files, measured).find_map(|(sum, name)| Some((name, known.get(&sum)?))) {
        Some((copy, original)) => Err(format!(
            "the training file `{copy}` is a copy of `{original}`, which is also measured"
        )),
        None => Ok(()),
    }
}

/// Takes a share of the records out of `parts`, or without records, of the bytes.
pub(super) fn take_share(
    parts: &mut Vec<Part>,
    share: Share,
    entry: &CorpusEntry,
) -> io::Result<Vec<Part>> {
    let pick = |all: u64, shortest_run: u64| -> Ranges {
        let wanted: u64 = share.of(all);
        match entry.train_from.unwrap_or(TrainFrom::Start) {
            TrainFrom::Start => ranges::below(wanted),
            TrainFrom::Spread => {
                ranges::spread(&ranges::below(all), wanted, shortest_run.max(wanted / MOST_RUNS))
            }
        }
    };
    let taken: Ranges = match entry.records {
        Some(Records::Files) => {
            let all: u64 = parts.len() as u64;
            let taken: Ranges = pick(all, 1);
            let at = |indexes: Ranges| {
                indexes.into_iter().flatten().map(|at| parts[at as usize].clone())
            };
            let kept: Vec<Part> = at(ranges::without(&ranges::below(all), &taken)).collect();
            let taken: Vec<Part> = at(taken).collect();
            *parts = kept;
            return Ok(taken);
        }
        Some(Records::Lines) => {
            let data = Data::new(parts.clone(), entry.records);
            let lines: u64 = data.count_records()?.map_or(0, |it| it.count);
            positions_of(&data, &pick(lines, 1))?
        }
        None => pick(parts[0].length(), SAMPLE_BYTES),
    };
    let whole: Part = std::mem::take(&mut parts[0]);
    parts[0] = whole.select(&ranges::without(&ranges::below(whole.length()), &taken));
    Ok(vec![whole.select(&taken)])
}

/// Where the records with these indexes lie.
fn positions_of(data: &Data, indexes: &Ranges) -> io::Result<Ranges> {
    let mut bounds = indexes.iter().flat_map(|run| [run.start, run.end]).peekable();
    let (mut index, mut position, mut found): (u64, u64, Vec<u64>) = (0, 0, Vec::new());
    data.each_length(u64::MAX, |length| {
        while bounds.next_if_eq(&index).is_some() {
            found.push(position);
        }
        (index, position) = (index + 1, position + length);
        Ok(())
    })?;
    found.extend(bounds.map(|_| position));
    Ok(found.chunks(2).map(|pair| pair[0]..pair[1]).collect())
}

/// Whether many of the files after the first `share` are from a source that none of those is from. A
/// file's source is its folder, and the letters that open its name.
pub(super) fn misses_sources(files: &[Member], share: Share) -> bool {
    fn source(Member { name, .. }: &Member) -> &str {
        let stem: usize = name.rfind('/').map_or(0, |slash| slash + 1);
        &name[..name[stem..].find(|c: char| !c.is_alphabetic()).map_or(stem, |end| stem + end)]
    }
    let (trained, measured) = files.split_at(share.of(files.len() as u64) as usize);
    let known: HashSet<&str> = trained.iter().map(source).collect();
    10 * measured.iter().filter(|file| !known.contains(source(file))).count() > measured.len()
}
