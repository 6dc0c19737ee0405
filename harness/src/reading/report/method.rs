//! The close of the page: how the figures were measured, on what, and by which build.

use std::collections::BTreeMap;

use serde_json::Value;

use super::study::Study;
use crate::reading::page::{Block, Page, Table};
use crate::results::{Machine, Metric, Row, RunInfo};
use crate::units::{self, UNKNOWN, or_unknown};

const METHOD: [&str; 5] = [
    "Each direction runs in a fresh process, and the decoder gets only the stream. Every round \
     trip is compared with the input. A size is the whole stream.",
    "A corpus's total divides summed bytes, so large files weigh more. “Mean of files” is the \
     unweighted mean of bits per byte, which papers publish.",
    "A time is the median of its samples, and MB is a million input bytes. ± is \
     the median absolute deviation. – is unknown, never zero.",
    "A naive model is markov or arith: one fixed order and no back-off. The fixed-order mixer is \
     markov-mix, which is what one would build without a DAWG. The fast DAWG model is the quickest \
     that writes no more than the best library.",
    "A median and a range are over the files that are not empty. A file is named if leaving it out \
     moves a figure by over a fifth of itself; the figure without it is of the same setups.",
];

pub(super) fn describe(page: &mut Page, study: &Study<'_>) {
    let (rows, info) = (&study.run.rows, study.run.info.as_ref());
    page.push(Block::Section("Method".into()));
    let mut method = METHOD.map(String::from).to_vec();
    method.push(match rows.iter().any(|row| row.reuse) {
        true => "Contexts, buffers and dictionaries were made once, outside the timer. Resetting them for \
                 each block is inside it.".into(),
        false => "Every call made its context and buffer afresh, inside the timer.".into(),
    });
    if rows.iter().filter_map(Row::measured).any(|measured| measured.dictionary_bytes.is_some()) {
        method.push(
            "A dictionary is made from data that no codec is measured on, and is part of no size."
                .into(),
        );
    }
    method.push(format!(
        "Memory is the greatest over the files and both directions of {}.",
        match study.memory {
            Metric::Heap => "the worker's peak heap",
            _ => {
                "the worker's peak resident memory, less its level with the input loaded. It is 0 \
                 if a job touched no new page"
            }
        }
    ));
    if let Some(jobs) = rows.iter().map(|row| row.concurrency).max().filter(|&jobs| jobs > 1) {
        method.push(format!(
            "Up to {jobs} jobs were timed at once, sharing caches and memory bandwidth."
        ));
    }
    method.push(
        "The verdict prefers real corpora on which both DAWG and Markov models ran: one of ordinary \
         data and one chosen for its repeats, each the largest, and one that nothing was tuned on if \
         there is any. Corpora may overlap, so none are summed."
            .into(),
    );
    page.push(Block::Notes(method));

    let mut jobs: BTreeMap<&str, u64> = BTreeMap::new();
    rows.iter().for_each(|row| *jobs.entry(&row.machine).or_default() += 1);
    let Some(info) = info else {
        return page.text("The machine and the build are unknown: there is no run.json.");
    };
    page.push(Block::Heading("Machine".into()));
    page.push(Block::Table(Table::new(
        &["Name", ">Jobs", "Processor", ">Cores", ">Threads", ">Memory", "System"],
        jobs.into_iter().map(|(name, jobs)| machine(name, jobs, info.machines.get(name))),
    )));
    page.push(Block::Heading("Build and settings".into()));
    page.push(Block::Notes(build(info)));
    if !info.notes.is_empty() {
        page.push(Block::Heading("Notes from the run".into()));
        page.push(Block::Table(Table::new(
            &["Note"],
            info.notes.iter().map(|note| vec![note.clone()]),
        )));
    }
}

fn machine(name: &str, jobs: u64, machine: Option<&Machine>) -> Vec<String> {
    let known = |n: u64| Some(n).filter(|&n| n > 0);
    let facts = machine.map_or([UNKNOWN; 5].map(String::from), |machine| {
        [
            format!("{} ({})", machine.cpu, machine.arch),
            or_unknown(machine.physical_cores, |cores| cores.to_string()),
            or_unknown(known(machine.logical_cores as u64), units::grouped),
            or_unknown(known(machine.memory_bytes), units::bytes),
            format!("{}, kernel {}", machine.os, machine.kernel),
        ]
    });
    [name.to_owned(), units::grouped(jobs)].into_iter().chain(facts).collect()
}

fn build(info: &RunInfo) -> Vec<String> {
    let build = &info.build;
    let libraries = build.libraries.iter().map(|(name, version)| format!("{name} {version}"));
    let setting =
        |(key, value): (&String, &Value)| (!value.is_null()).then(|| format!("{key} = {value}"));
    let settings = info.config["run"].as_object().into_iter().flatten().filter_map(setting);
    let quality = if build.optimised { "optimised" } else { "not optimised" };
    let facts = [
        ("Started", info.started.clone()),
        ("Revision measured", info.revision.clone().unwrap_or_default()),
        ("Harness", build.version.clone()),
        ("Harness revision", build.git_revision.clone().unwrap_or_default()),
        ("Compiler", build.compiler.clone()),
        ("Target", build.target.clone()),
        (
            "Profile",
            if build.profile.is_empty() {
                String::new()
            } else {
                format!("{}, {quality}", build.profile)
            },
        ),
        ("Libraries", libraries.collect::<Vec<_>>().join(", ")),
        ("Settings", settings.collect::<Vec<_>>().join(", ")),
    ];
    let line = |(name, value): &(&str, String)| {
        format!("{name}: {}", if value.is_empty() { "unknown" } else { value })
    };
    facts.iter().map(line).collect()
}
