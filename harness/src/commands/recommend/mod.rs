//! `harness recommend`: from a user's files to a setup that they can deploy.

mod aids;
mod answer;
mod catalogue;
mod roles;
mod round;
mod search;
mod stage;
mod subject;
mod trials;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, anyhow, bail, ensure};

use super::choose::Format;
use super::criteria::Criteria;
use super::{Exit, out, run};
use crate::config::{Config, CorpusEntry, Glob, Origin, Records, Settings};
use crate::measuring::plan::{Found, Plan, Unit};
use crate::measuring::provenance;
use crate::platform::{self, Interrupts};
use crate::reading::choose::Rule;
use crate::reading::table::wrapped;
use crate::results::{Folder, Run};
use crate::text::{self, shown};
use answer::{Answer, DICTIONARY_FILE};
use catalogue::Scope;
use search::Search;
use subject::Subject;
use trials::Trials;

/// In dollars: a GB in an object store for a year, and a core for an hour.
const TYPICAL_PRICES: (f64, f64) = (0.28, 0.04);
/// With the samples and the harness itself, these keep a search within 1 GiB.
const WORKERS_MEMORY: u64 = 640 << 20;
const MOST_WORKERS: u32 = 8;
const ANSWER_FILE: &str = "recommendation.json";

/// Finds a setup for your files that you can deploy, and says how to use it
#[derive(clap::Args)]
#[command(
    after_help = "Without a limit or an aim, it weighs size against time at typical cloud prices.\n\
    With only limits, --web or --smallest, it finds the smallest setup within them.\n\nExamples:\n  \
    harness recommend logs/\n  \
    harness recommend --min-decompress 500MB/s --records lines events.ndjson\n  \
    harness recommend --web dist/"
)]
pub(super) struct Args {
    /// Files, folders, globs, or `-` for standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// How long to search. Ctrl-C gives the best answer so far
    #[arg(long, default_value = "30s", value_parser = time)]
    time: Duration,
    /// Say that you compress each record alone
    #[arg(long, value_enum, ignore_case = true)]
    records: Option<Records>,
    /// Say that you compress blocks of this size alone
    #[arg(long, value_name = "SIZE", value_parser = super::size, conflicts_with = "records")]
    block_size: Option<u64>,
    /// Keep to what every browser decodes: gzip and Brotli
    #[arg(long)]
    web: bool,
    /// Aim for the smallest size, however long it takes to compress
    #[arg(long, conflicts_with_all = ["link", "storage_price", "cpu_price"])]
    smallest: bool,
    /// Leave out the files and folders that match; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<Glob>,
    /// How to print the answer
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    /// The folder for the measurements and any dictionary [default: reports/runs/recommend-<time>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    criteria: Criteria,
}

fn time(text: &str) -> Result<Duration> {
    let time: Option<Duration> = humantime::parse_duration(text).ok();
    let is_sensible = |time: &Duration| (1..=86_400).contains(&time.as_secs());
    time.filter(is_sensible).context("write a time from 1s to 24h, such as 30s")
}

pub(super) fn run(mut args: Args) -> Result<Exit> {
    let start = Instant::now();
    let is_priced: bool = !args.web && !args.smallest && !args.criteria.has_limit_or_aim();
    if is_priced {
        args.criteria.set_prices(TYPICAL_PRICES.0, TYPICAL_PRICES.1);
    }
    let asked: Rule = args.criteria.rule(true)?;
    let known: Vec<&str> = catalogue::codecs(args.web);
    Glob::check(&asked.codecs, "codec that it tries", &known)
        .map_err(|e| anyhow!("--codec: {e}"))?;
    args.out.as_deref().map_or(Ok(()), check_unused)?;
    let entry = CorpusEntry::new("files".to_owned(), Origin::Paths { paths: args.paths.clone() });
    let entry =
        CorpusEntry { exclude: args.exclude, records: args.records, unpack: Some(true), ..entry };
    let mut config = Config::from_args(Vec::new(), vec![entry])?;
    (config.name, config.run) = ("recommend".to_owned(), settings());
    let mut found: Found =
        Found::named_by(&config.corpora[0], &config.folder)?.map_err(Error::msg)?;
    // Listing many files may take any time, and must leave the search half of its own.
    let deadline: Instant = (start + args.time).max(Instant::now() + args.time / 2);

    let unit: Option<Unit> = args.block_size.map(Unit::Block).or(args.records.map(Unit::of));
    let subject: Result<Subject> = Subject::of(&mut found, unit, args.web, args.time);
    out::warn(&found.notes);
    let subject: Subject = subject?;
    let mut seen: Vec<String> = subject.sentences(args.web);
    seen.push(aim_sentence(&asked, is_priced, args.web));
    if matches!(args.format, Format::Text) {
        text::print(&format!("{}\n", wrapped(&seen.join(" "), "")))?;
    }
    out::warn_of_build();

    let scope = Scope {
        codecs: &asked.codecs,
        is_for_web: args.web,
        typical_input: subject.inputs.typical_record_bytes.unwrap_or(subject.data.typical_unit()),
        longest_input: subject.inputs.longest_bytes,
    };
    // The pilot and gzip run whatever the scope, and not compressing is always a choice.
    let names = known.iter().filter(|it| scope.admits(it)).chain(&["store"]);
    let rule = Rule { codecs: names.filter_map(|it| it.parse().ok()).collect(), ..asked.clone() };
    let folder: Folder = out::claim(args.out.as_deref(), &config.name, false)?;
    let (machine, _) = provenance::machine();
    let _interrupts = Interrupts::catch();
    let mut trials = Trials::new(subject, &config.run, &machine, args.time)?;
    let mut search = Search { trials: &mut trials, scope: &scope, rule: &rule, deadline };
    let Some(outcome) = search.run()? else {
        let failure = trials.rows.iter().find_map(|row| row.outcome.as_ref().err());
        bail!("nothing was measured: {}", failure.map_or("try a longer --time", |it| &it.cause));
    };

    let summaries = outcome.round.projected.summaries();
    let choice = rule.choose(&summaries).pop().context("even `store` failed on the sample")?;
    if let Some(bytes) = choice.best().map_or(Ok(None), |it| trials.dictionary(it.setup))? {
        let path: PathBuf = folder.path().join(DICTIONARY_FILE);
        fs::write(&path, bytes).with_context(|| format!("cannot write {}", shown(&path)))?;
    }
    let (jobs, mut rows) = (std::mem::take(&mut trials.jobs), std::mem::take(&mut trials.rows));
    rows.sort_by(|a, b| a.id.cmp(&b.id));
    let (_, mut info) = run::describe(&config, &Plan::of(jobs), None, None)?;
    info.notes.extend(found.notes);
    folder.store(&Run { rows, info: Some(info) })?;

    let answer = Answer::new(&trials.subject, &outcome, &choice, &rule);
    let json = answer.json(&seen);
    folder.write_json(ANSWER_FILE, &json)?;
    let mut measured = outcome.round.projected.rows.iter().filter_map(|row| row.measured());
    if measured.any(|it| it.contention().is_some() && it.compressed_bytes < trials.subject.bytes())
    {
        text::note(
            "warning: the machine was busy, so some speeds are too low; that can change the choice",
        );
    }
    if platform::interrupted() {
        text::note("interrupted, so this is the best answer so far");
    }
    let only_file = Some(&*args.paths[0]).filter(|it| args.paths.len() == 1 && it.is_file());
    text::print(&match args.format {
        Format::Json => format!("{json:#}\n"),
        Format::Text => {
            let results: String = shown(&folder.path().join("results.csv"));
            format!("{}\nresults: {results}\n", answer.text(only_file, folder.path()))
        }
    })?;
    Ok(match choice.best() {
        _ if platform::interrupted() => Exit::Interrupted,
        Some(_) => Exit::Success,
        None => Exit::Failure,
    })
}

fn check_unused(out: &Path) -> Result<()> {
    let own = [DICTIONARY_FILE, ANSWER_FILE]
        .into_iter()
        .find(|it| out.join(it).symlink_metadata().is_ok());
    let used: Option<&str> = Folder::occupant(out).or(own);
    ensure!(
        used.is_none(),
        "{} already holds `{}`; choose another --out",
        shown(out),
        used.unwrap_or_default()
    );
    Ok(())
}

/// A pass that takes long enough is timed once, and a short one until it is warm.
fn settings() -> Settings {
    let usual = Settings::default();
    Settings {
        jobs: usual.jobs.min(MOST_WORKERS),
        min_samples: 1,
        min_time: Duration::from_millis(10),
        max_time: None,
        memory_budget: usual.memory_budget.min(WORKERS_MEMORY),
        ..usual
    }
}

fn aim_sentence(rule: &Rule, is_priced: bool, is_for_web: bool) -> String {
    let web: &str = if is_for_web { " that browsers decode" } else { "" };
    let rest: String = match rule.stated_limits().as_str() {
        _ if is_priced => " Those are typical cloud prices, in dollars and for a year of storage; `--smallest` ignores time.".to_owned(),
        "none" => String::new(),
        limits => format!(" Limits: {limits}."),
    };
    format!("The aim is {}{web}.{rest}", rule.aim)
}
