//! What could make the figures mislead, in words.

use std::collections::{BTreeMap, BTreeSet};

use super::entry::Entry;
use super::rival::{self, Contest, Rival};
use super::study::{self, Corpus, Study};
use super::tuning::{self, Data};
use crate::results::{Measured, Metric, NOISY, Row};
use crate::text::clip;
use crate::units::{self, count, grouped};

/// More of the run's own notes than this are left to the end of the page.
const MOST_NOTES: usize = 3;

/// Faults of the run as a whole, shown before any figure.
pub(super) fn warnings(study: &Study<'_>) -> Vec<String> {
    let (rows, mut lines) = (&study.run.rows, Vec::new());
    if !study.is_optimised {
        lines.push("The build was not optimised, so its times are not fit to publish.".into());
    }
    let failed = rows.iter().filter(|row| row.outcome.is_err()).count();
    if failed > 0 {
        let (failed, all) = (grouped(failed as u64), count(rows.len(), "job"));
        lines.push(format!("{failed} of {all} failed; see Failures."));
    }
    [lines, of_coverage(study), study.timing_warnings.clone()].concat()
}

/// Those of the warnings that bear on sizes: rows are missing or not alike, or a model forgot.
pub(super) fn of_coverage(study: &Study<'_>) -> Vec<String> {
    let (rows, mut lines) = (&study.run.rows, Vec::new());
    let have = rows.len() as u64;
    if let Some(info) = &study.run.info {
        if let Some(shard) = info.plan.shard {
            lines.push(format!(
                "This is shard {} of {} only. Join the shards with harness merge.",
                shard.index, shard.count
            ));
        }
        let planned = info.plan.shard.map_or(info.plan.jobs, |shard| shard.jobs);
        if have < planned {
            let (have, planned) = (grouped(have), grouped(planned));
            lines.push(format!("The run is incomplete: it has {have} of its {planned} jobs."));
        }
    }
    let machines: BTreeSet<&str> = rows.iter().map(|row| row.machine.as_str()).collect();
    if machines.len() > 1 {
        let machines = machines.len();
        lines.push(format!(
            "Rows come from {machines} machines. Sizes compare across them; times may not."
        ));
    }
    let concurrencies: BTreeSet<u32> = rows.iter().map(|row| row.concurrency).collect();
    let crowding = (concurrencies.len() > 1).then_some("some had more jobs beside them");
    let mixtures: Vec<&str> =
        study.run.info.iter().flat_map(|info| info.mixtures()).chain(crowding).collect();
    if !mixtures.is_empty() {
        lines.push(format!("Not all rows were measured alike: {}.", mixtures.join("; ")));
    }
    let changed = study.corpora.iter().map(changed_files).sum();
    if changed > 0 {
        let files = count(changed, "file");
        lines.push(format!(
            "The bytes of {files} differ between rows, so not all setups saw the same input."
        ));
    }
    lines.extend(study.run.info.iter().flat_map(|it| it.overlaps()).map(|it| format!("In {it}.")));
    lines.extend(study.run.restart_warnings());
    lines
}

fn changed_files(corpus: &Corpus<'_>) -> usize {
    let mut versions: BTreeMap<&str, BTreeSet<(u64, &str)>> = BTreeMap::new();
    for row in corpus.rows().filter(|row| row.outcome.is_ok()) {
        versions.entry(&row.id.file).or_default().insert((row.input_bytes, &row.input_sha256));
    }
    versions.values().filter(|seen| seen.len() > 1).count()
}

/// What about a corpus could flatter the models, in a sentence.
pub(super) fn bias(corpus: &Corpus<'_>) -> Option<String> {
    // Version 1 of each model is older than that use of synthetic.
    let has_seen_its_kind: bool = tuning::origin(corpus.name) == "synthetic"
        && corpus.rows().any(|row| row.family == "dawg" && row.codec_version != "1");
    Some(match (corpus.data, corpus.tuned_files.first_key_value()) {
        (Data::Repetitive, _) => "It was chosen for its long repeats.".into(),
        (Data::TunedOn, _) => "The models were tuned on this corpus.".into(),
        _ if has_seen_its_kind => {
            "The models were tuned on sources like these, with other seeds.".into()
        }
        (_, copy) => match (copy?, corpus.tuned_files.len()) {
            ((file, original), 1) => {
                format!("One file, {}, was also used in tuning, as {original}.", clip(file))
            }
            (_, files) => format!("{files} of these files were also used in tuning the models."),
        },
    })
}

/// How one corpus's verdict was reached.
pub(super) fn of_verdict(corpus: &Corpus<'_>) -> Vec<String> {
    let (all, place, mut lines) = (rival::contests(corpus), corpus.label(), Vec::new());
    let (own, contests): (Vec<Contest<'_, '_>>, Vec<_>) =
        all.iter().partition(|contest| contest.rival.is_for_own());
    let among =
        |is_in: &dyn Fn(&Entry<'_>) -> bool| corpus.ranked.iter().filter(|e| is_in(e)).count();
    if let Some(pair) = own.first().map(|contest| contest.pair) {
        let ours = count(among(&|entry| corpus.is_own(entry.rows[0])), "setup");
        let theirs = count(among(&|it| Rival::BuiltIn.admits(pair.ours, it)), "built-in setup");
        lines.push(format!(
            "Both sides were picked after the fact, by total size on {place}: from {ours} of {}, and \
             from {theirs}.",
            clip(&pair.ours.setup.codec)
        ));
    }
    if let Some(champion) = rival::champion(corpus).filter(|_| !contests.is_empty()) {
        let rivals = (contests.iter())
            .map(|it| (it.rival.noun(), it.rival.candidates(corpus, it.pair.ours).count()));
        let models =
            among(&|e| e.family() == "dawg" && e.cap().is_some() == champion.cap().is_some());
        let picks: Vec<String> = [("DAWG setup", models)]
            .into_iter()
            .chain(rivals)
            .filter(|&(_, setups)| setups > 1)
            .map(|(name, setups)| count(setups, name))
            .collect();
        if !picks.is_empty() {
            let picks = picks.join(", ");
            lines.push(format!(
                "“Best” was picked after the fact, by total size on {place}, from {picks}."
            ));
        }
        let smallest = &corpus.ranked[0];
        if smallest.bits < champion.bits {
            let (name, bits) = (smallest.label(), units::bits(smallest.bits));
            let kind = if smallest.cap().is_some() { "unbounded DAWG" } else { "DAWG" };
            lines.push(format!(
                "No {kind} model is smallest on {place}: {name} is, at {bits} bits per byte."
            ));
        }
        lines.extend(contests.iter().filter_map(unlike_mixers));
        if corpus.data == Data::TunedOn {
            lines.push(format!("The constants of this project's models were tuned on {place}."));
        }
    }
    let mut noisy: Vec<&Entry<'_>> =
        all.iter().flat_map(|it| [it.pair.ours, it.pair.theirs]).collect();
    noisy.retain(|entry| entry.total.measured.is_noisy());
    noisy.sort_by_key(|entry| entry.setup);
    noisy.dedup_by_key(|entry| entry.setup);
    if !noisy.is_empty() {
        let names: Vec<String> = noisy.into_iter().map(Entry::label).collect();
        lines.push(format!(
            "The verdict's speeds are rough: the times of {} are noisy.",
            names.join(", ")
        ));
    }
    if corpus.data == Data::Generated {
        lines.push(
            "This data is generated to probe the models, and says little about real files.".into(),
        );
    }
    let unranked: Vec<_> =
        corpus.summaries.iter().filter(|summary| summary.total.is_none()).collect();
    if let Some(first) = unranked.first() {
        let (name, more) = (clip(&first.name()), unranked.len() - 1);
        let others =
            if more == 0 { String::new() } else { format!(" and {}", count(more, "other setup")) };
        lines.push(format!("Left out, for a failed or missing file: {name}{others}."));
    }
    lines
}

/// The best setup of each mixer need not have the other's level or side contexts.
fn unlike_mixers(contest: &Contest<'_, '_>) -> Option<String> {
    let (ours, theirs) = (contest.pair.ours, contest.pair.theirs);
    let phrase = |[key, ours, theirs]: [&str; 3]| clip(&format!("{key} ({ours} and {theirs})"));
    let unlike: Vec<String> = ours.differences(theirs).into_iter().map(phrase).collect();
    (theirs.is("markov-mix") && !unlike.is_empty()).then(|| {
        format!("{} and markov-mix also differ in {}.", clip(&ours.setup.codec), unlike.join(", "))
    })
}

/// How far the times and peaks can be trusted, and what the run itself noted.
pub(super) fn of_times(study: &Study<'_>) -> Vec<String> {
    let measured = || study.run.rows.iter().filter_map(Row::measured);
    let tally = |is_so: fn(&Measured) -> bool| {
        Some(measured().filter(|m| is_so(m)).count()).filter(|&n| n > 0)
    };
    let share =
        |some: usize| format!("{} of {}", grouped(some as u64), count(measured().count(), "job"));
    let mut lines = Vec::new();
    if let Some(jobs) = tally(study::lacks_spread) {
        lines.push(format!("A speed with no ± is of one sample, as in {}.", share(jobs)));
    }
    if let Some(jobs) = tally(Measured::is_noisy) {
        let limit = units::percent(NOISY);
        lines.push(format!("The time is noisy (a spread above {limit}) in {}.", share(jobs)));
    }
    if let Some(jobs) = tally(|m| m.includes_process_start) {
        lines.push(format!("The time includes starting a process in {}.", share(jobs)));
    }
    if let Some(jobs) = tally(Measured::has_much_start) {
        lines.push(format!(
            "Process start is over a tenth of the time in {}, so no winner is named on those times. \
             The ranking gives each share; as a library, a codec is timed without it.",
            share(jobs)
        ));
    }
    if study.memory == Metric::Heap {
        lines.push("Resident memory was not measured, so memory here is the peak heap.".into());
    }
    let Some(info) = &study.run.info else {
        lines.push(
            "There is no run.json, so the build, the machine and any missing jobs are unknown."
                .into(),
        );
        return lines;
    };
    if info.notes.len() <= MOST_NOTES {
        lines.extend(info.notes.iter().cloned());
    } else {
        lines.push(format!("The run left {} notes; see Method.", grouped(info.notes.len() as u64)));
    }
    lines
}
