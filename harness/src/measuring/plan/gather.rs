//! Makes inputs of the files that each `[[corpus]]` names, and notes what could mislead about them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Error, Result, ensure};

use super::data::Data;
use super::found::Found;
use super::input::{self, Input};
use super::label::{label, possible_labels};
use super::part::{Member, Part};
use super::training::{self, Training};
use super::{LeftOut, overlap, unpack};
use crate::config::{Config, CorpusEntry, Origin, Records, Train};
use crate::results::TRAINED_ON;
use crate::units;

/// Past this share of the measured bytes, it matters that the training data has them too.
const MUCH_OVERLAP: f64 = 0.05;

/// The inputs of each entry. An optional one that is absent has none.
pub(super) fn gather(
    config: &Config,
    entries: &[&CorpusEntry],
    out: Option<&Path>,
    left_out: &mut LeftOut,
) -> Result<Vec<Vec<Arc<Input>>>> {
    let out = out.and_then(|out| out.canonicalize().ok());
    let mut labels: HashSet<String> = HashSet::new();
    let mut gather_one = |entry: &CorpusEntry| {
        let fail = |why: String| entry.place.error(format!("corpus `{}`: {why}", entry.name));
        let mut found: Found = match Found::named_by(entry, &config.folder)? {
            Ok(found) => found,
            Err(why) if entry.optional => {
                left_out.notes.push(format!("left out corpus `{}`: {why}", entry.name));
                left_out.corpora.extend(possible_labels(entry));
                return Ok(Vec::new());
            }
            Err(why) => return Err(fail(why)),
        };
        found.drop_output_of(out.as_deref());
        let label: String = label(entry, &found.members, &mut left_out.notes);
        if let Some(Member { name, .. }) = found.members.iter().find(|it| is_lfs_pointer(&it.part))
        {
            let note: String = format!(
                "corpus `{label}`: `{name}` is a Git LFS pointer, and not the file itself; run `git \
                 lfs pull`, or set `lfs: true` for actions/checkout"
            );
            left_out.notes.push(note.clone());
            left_out.lfs_pointers.push(note);
        }
        let inputs: Vec<Input> =
            prepare(&label, entry, &mut found, (&config.folder, out.as_deref()))
                .map_err(|why| fail(format!("{why:#}")))?;
        left_out.notes.extend(found.notes.iter().map(|note| format!("corpus `{label}`: {note}")));
        for label in inputs.iter().map(|input| &input.corpus).collect::<HashSet<_>>() {
            if !labels.insert(label.clone()) {
                return Err(entry.place.error(format!("two corpora are named `{label}`")));
            }
        }
        Ok(inputs.into_iter().map(Arc::new).collect())
    };
    entries.iter().map(|entry| gather_one(entry)).collect()
}

/// Unpacks an entry's files, samples them and sets aside what it trains on.
fn prepare(
    label: &str,
    entry: &CorpusEntry,
    found: &mut Found,
    (folder, out): (&Path, Option<&Path>),
) -> Result<Vec<Input>> {
    let mut apart: Option<Found> = None;
    if let Some(Train::Paths(paths)) = &entry.train {
        let files = Found::at(paths, folder, false)?;
        let files: &mut Found =
            apart.insert(files.map_err(|why| Error::msg(format!("`train`: {why}")))?);
        files.drop_output_of(out);
        training::check_apart(&files.members, &found.members).map_err(Error::msg)?;
    }
    match (entry.unpack, &entry.origin) {
        (Some(true), _) => {
            apart.iter_mut().chain([&mut *found]).try_for_each(|it| it.unpack(None).map(drop))?;
            found.emptiness().map_or(Ok(()), |why| Err(Error::msg(why)))?;
        }
        (None, Origin::Paths { .. }) => found.notes.extend(packed_note(&found.members)),
        _ => {}
    }
    let shared: Option<Training> = apart.map(|files| train_on(files, found, entry)).transpose()?;
    let sampled_from_bytes: Option<u64> = input::take_sample(&mut found.members, entry)?;
    if let (Some(Train::Share(share)), Some(Records::Files), None) =
        (&entry.train, entry.records, entry.train_from)
        && training::misses_sources(&found.members, *share)
    {
        found.notes.push(format!(
            "it trains on the first {share} of its files by name, which are not like the rest; try \
             `--train-from spread`, or `train_from = \"spread\"`"
        ));
    }
    let inputs = input::expand(label, &found.members, entry, shared.map(Arc::new));
    Ok(inputs
        .map_err(Error::msg)?
        .into_iter()
        .map(|it| Input { sampled_from_bytes, ..it })
        .collect())
}

fn packed_note(members: &[Member]) -> Option<String> {
    let packed: Vec<usize> = unpack::find(members).into_iter().map(|it| it.0).collect();
    let name: &str = &members[*packed.first()?].name;
    let who: String = match packed.len() - 1 {
        0 => format!("`{name}` is"),
        others => format!("`{name}` and {} are", units::count(others, "other file")),
    };
    Some(format!(
        "{who} already compressed, and will hardly shrink; to measure what is inside, add \
         `--unpack`, or `unpack = true`"
    ))
}

/// Training data in files of its own.
fn train_on(files: Found, measured: &mut Found, entry: &CorpusEntry) -> Result<Training> {
    // Two records may be equal by chance, as two lines may. Two whole inputs are a copy.
    if entry.records != Some(Records::Files) {
        let joined: Option<Member> = entry.join.then(|| Member::joined(&measured.members));
        let wholes: Vec<Member> = measured.members.iter().cloned().chain(joined).collect();
        training::check_no_copy(&files.members, &wholes).map_err(Error::msg)?;
    }
    measured.notes.extend(files.notes.iter().map(|note| format!("`train`: {note}")));
    // What cannot be read fails its own jobs later.
    let seen = overlap::share_trained_on(&measured.members, &files.members, entry.records);
    if let Some(seen) = seen.ok().filter(|&share| share > MUCH_OVERLAP) {
        measured.notes.push(format!("{} {TRAINED_ON}", units::percent(seen)));
    }
    let parts: Vec<Part> = files.members.into_iter().map(|it| it.part).collect();
    Ok(Training { data: Data::new(parts, entry.records), is_shared: true })
}

/// Every input of a config, and what was left out.
pub(crate) fn inputs(config: &Config) -> Result<(Vec<Arc<Input>>, LeftOut)> {
    let (entries, mut left_out) = (config.corpora.iter().collect::<Vec<_>>(), LeftOut::default());
    Ok((gather(config, &entries, None, &mut left_out)?.concat(), left_out))
}

/// The bytes of `paths`, to train on before `measured` is coded.
pub(crate) fn training_for(paths: &[PathBuf], measured: &Path, limit: u64) -> Result<Vec<u8>> {
    let scan = |paths: &[PathBuf]| {
        anyhow::Ok(Found::of(corpora::scan(&std::env::current_dir()?, paths)?).members)
    };
    let (files, measured) = (scan(paths)?, scan(&[measured.to_owned()])?);
    training::check_apart(&files, &measured)
        .and_then(|()| training::check_no_copy(&files, &measured))
        .map_err(Error::msg)?;
    let data = Data::new(files.into_iter().map(|it| it.part).collect(), None);
    let most = codecs::format_size(limit);
    ensure!(
        data.bytes() <= limit,
        "the training data has {} bytes, and the limit is {most}",
        data.bytes()
    );
    Ok(data.read()?)
}

/// A pointer is three short lines: a version, a checksum and a size.
fn is_lfs_pointer(part: &Part) -> bool {
    const START: &[u8] = b"version https://git-lfs.github.com/spec/";
    (100..200).contains(&part.length()) && part.head(START.len() as u64).is_ok_and(|it| it == START)
}
