//! `harness run`: plan, measure, store, report.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};

use super::{Exit, out};
use crate::config::{Config, Glob, MAX_JOBS_AT_ONCE};
use crate::measuring::measure::{self, Bench, Valgrind, streams};
use crate::measuring::plan::{Building, Earlier, Job, Plan, Selection, Shard};
use crate::measuring::{provenance, revision};
use crate::reading::markup::Align;
use crate::reading::{report, table};
use crate::results::{
    Commit, FORMAT_VERSION, FileStats, Folder, PlanInfo, Run, RunInfo, SUPERSEDED_FILE,
};
use crate::text::{self, shown};
use crate::{platform, units};

/// Runs every job of a config, and writes results and a report
#[derive(clap::Args)]
#[command(
    after_help = "`harness CONFIG` is short for this. `harness init` writes a config to start from."
)]
pub(super) struct Args {
    /// A TOML file of codecs, parameters and corpora
    config: PathBuf,
    /// Run only the codecs whose names match; may be repeated
    #[arg(long, value_name = "GLOB")]
    codec: Vec<Glob>,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub(super) struct Options {
    /// The run's folder [default: reports/runs/<name>-<time>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Jobs at once [default: the config's, or the physical cores available]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_JOBS_AT_ONCE)))]
    jobs: Option<u32>,
    /// Run only the corpora whose names match; may be repeated
    #[arg(long, value_name = "GLOB")]
    corpus: Vec<Glob>,
    /// Check everything and list the jobs, but run and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Run no `build` command, as what they make is there already
    #[arg(long)]
    no_build: bool,
    #[command(flatten)]
    presentation: out::Presentation,
    /// Keep each compressed stream under streams/
    #[arg(long)]
    keep_streams: bool,
    /// Continue the run in --out: only jobs that are missing, failed or changed
    #[arg(long, requires = "out")]
    resume: bool,
    /// Run only part I of N, counted from 1; `harness merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// What `harness history` calls this run [default: the git commit of the config's folder]
    #[arg(long, value_name = "LABEL")]
    revision: Option<String>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    execute(Config::load(&args.config)?, &args.codec, &args.options, |_, _| Vec::new())
}

/// `hints` gives advice on a plan that will take about so long.
pub(super) fn execute(
    mut config: Config,
    codecs: &[Glob],
    options: &Options,
    hints: fn(&Plan, Duration) -> Vec<String>,
) -> Result<Exit> {
    config.run.jobs = options.jobs.unwrap_or(config.run.jobs);
    let valgrind = config.run.instructions.then(Valgrind::find).transpose()?;
    let selection = Selection {
        codecs,
        corpora: &options.corpus,
        shard: options.shard,
        out: options.out.as_deref(),
        building: match (options.no_build, options.dry_run) {
            (true, _) => Building::Skip,
            (_, true) => Building::Pretend,
            _ => Building::Run,
        },
    };
    let mut plan = Plan::new(&config, &selection)?;
    // An interrupt fails whatever it cuts short, so nothing may be decided from that.
    ensure!(!platform::interrupted(), "interrupted");
    match plan.check_cores() {
        Err(why) if options.dry_run => plan.left_out.notes.push(why.to_string()),
        outcome => outcome?,
    }
    let revision = options.revision.clone().or_else(|| revision::current(&config.folder));
    let (machine, mut info) =
        describe(&config, &plan, revision, revision::describe(&config.folder, "HEAD"))?;
    out::warn_of_build();
    if options.dry_run {
        if let Some(out) = &options.out {
            out::check_unused(out, options.resume)?;
            resume(out, &mut plan, &config, options, &mut info)?;
        }
        out::warn(&info.notes);
        return list(&plan, &config);
    }
    tempfile::tempfile()
        .context("cannot make a temporary file; set TMPDIR to a writable folder")?;
    let folder = out::claim(options.out.as_deref(), &config.name, options.resume)?;
    let Earlier { standing: mut rows, superseded, .. } =
        resume(folder.path(), &mut plan, &config, options, &mut info)?;
    if !superseded.is_empty() {
        text::note(format!(
            "moved {} to {SUPERSEDED_FILE}",
            units::count(superseded.len(), "outdated row")
        ));
        folder.set_aside(&superseded)?;
        superseded
            .iter()
            .for_each(|row| streams::discard(&Folder::streams(folder.path()), &row.id));
    }
    if !superseded.is_empty() || !plan.jobs.is_empty() || !plan.to_evaluate.is_empty() {
        report::discard(folder.path());
    }
    out::warn(&info.notes);
    let journal = folder.begin(&info, &rows)?;
    let (jobs, place) = (units::count(plan.jobs.len(), "job"), shown(folder.path()));
    let (at_once, time): (u32, Duration) = (config.run.jobs, forecast(&plan, &config));
    let roughly = humantime::format_duration(time);
    text::note(format!("running {jobs}, {at_once} at a time, into {place}; roughly {roughly}"));
    hints(&plan, time).iter().for_each(|hint| text::note(format!("note: {hint}")));

    let streams = options.keep_streams.then(|| Folder::streams(folder.path()));
    let bench = Bench::new(&config.run, &machine, valgrind, streams);
    let mut record_loaded =
        |job: &Job| match info.add_loaded(&job.contender.name, plan.loaded_by(&job.contender)) {
            true => folder.write_info(&info),
            false => Ok(()),
        };
    let measured = bench.run(&plan.jobs, journal, &mut record_loaded, &mut rows);
    rows.sort_by(|a, b| a.id.cmp(&b.id));
    let mut run = Run { rows, info: Some(info) };
    let advice = format!(
        "Finished jobs are saved; add `--resume --out {}` to continue",
        text::shell_word(&place)
    );
    // Jobs have run, so from here on an error is status 1 and not 2.
    let stored = measured.and(folder.store(&run));
    match stored.and_then(|()| add_stats(&mut run, &plan, &config, &folder)) {
        _ if platform::interrupted() => {
            text::note(format!("interrupted. {advice}"));
            Ok(Exit::Interrupted)
        }
        Err(error) => Ok(super::failure(format!("{error:#}. {advice}"))),
        Ok(()) => Ok(out::present(&run, folder.path(), &options.presentation)),
    }
}

/// This comes after the jobs, so that it can touch neither their times nor their peak memory.
fn add_stats(run: &mut Run, plan: &Plan, config: &Config, folder: &Folder) -> Result<()> {
    let is_due = !plan.to_evaluate.is_empty() && !platform::interrupted();
    let Some(info) = run.info.as_mut().filter(|_| is_due) else { return Ok(()) };
    text::note(format!("evaluating {}", units::count(plan.to_evaluate.len(), "file")));
    let mut refusals: Vec<String> = Vec::new();
    for (stats, refusal) in measure::evaluate(&plan.to_evaluate, &config.run)? {
        match refusal {
            Some(why) => refusals.push(why),
            None => info.corpus_stats.push(stats),
        }
    }
    FileStats::tidy(&mut info.corpus_stats);
    out::warn(&refusals);
    info.notes.extend(refusals);
    folder.write_info(info)
}

fn list(plan: &Plan, config: &Config) -> Result<Exit> {
    let columns = [
        ("corpus", Align::Left),
        ("file", Align::Left),
        ("bytes", Align::Right),
        ("codec", Align::Left),
    ];
    let ids = plan.jobs.iter().map(|job| (job.id(), job.input.bytes));
    let lines: Vec<_> = ids
        .map(|(id, bytes)| vec![id.corpus, id.file, bytes.to_string(), id.setup.key()])
        .collect();
    let time = humantime::format_duration(forecast(plan, config));
    let total = format!("{} jobs, longest first; roughly {time}", plan.jobs.len());
    text::print(&format!("{}{total}\n", table::aligned(&columns, &lines)))?;
    Ok(Exit::Success)
}

/// How long a plan takes by its codecs' own estimates, before any job has shown this machine's pace.
fn forecast(plan: &Plan, config: &Config) -> Duration {
    /// Starting two workers and checking their output, which `Job::cost` rates too low to sum.
    const EACH_JOB: f64 = 0.03;
    let seconds = plan.jobs.iter().map(|job| job.cost as f64 / 1e9 + EACH_JOB);
    let shared: f64 = seconds.clone().sum::<f64>() / f64::from(config.run.concurrency());
    let seconds: f64 = seconds.fold(shared, f64::max) * f64::from(config.run.rounds);
    let unit: f64 = if seconds > 120.0 { 60.0 } else { 1.0 };
    Duration::from_secs(((seconds / unit).ceil() * unit) as u64)
}

/// This machine's name, and the contents of `run.json`.
pub(super) fn describe(
    config: &Config,
    plan: &Plan,
    revision: Option<String>,
    commit: Option<Commit>,
) -> Result<(String, RunInfo)> {
    let ((name, machine), build) = (provenance::machine(), provenance::build());
    let mut info = RunInfo {
        format_version: FORMAT_VERSION,
        name: config.name.clone(),
        started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        revision,
        commit,
        config: serde_json::to_value(config)?,
        machines: [(name.clone(), machine)].into(),
        build,
        plan: plan.info.clone(),
        notes: [config.run.doubts(), plan.left_out.notes.clone()].concat(),
        ..RunInfo::default()
    };
    plan.contenders().for_each(|it| _ = info.add_loaded(&it.name, plan.loaded_by(it)));
    Ok((name, info))
}

/// Takes the jobs that the run in `out` has answered out of the plan. It writes nothing.
fn resume(
    out: &Path,
    plan: &mut Plan,
    config: &Config,
    options: &Options,
    info: &mut RunInfo,
) -> Result<Earlier> {
    let run = Folder::recover(out)?;
    let part = |plan: &PlanInfo| {
        plan.shard.map_or("a whole run".to_owned(), |shard| {
            format!("shard {}/{}", shard.index, shard.count)
        })
    };
    if let Some(held) = run.info.as_ref().filter(|_| plan.info.shard.is_some()) {
        let (held, asked) = (part(&held.plan), part(&plan.info));
        ensure!(held == asked, "{} holds {held}, not {asked}", shown(out));
    }
    let earlier_info = run.info.clone();
    let earlier = plan.resume(run, |row, job| {
        let counted =
            row.measured().is_some_and(|measured| measured.compress.instructions.is_some());
        (config.run.instructions && job.contender.properties().counts_instructions && !counted)
            || (options.keep_streams && !streams::is_kept(&Folder::streams(out), &row.id))
    });
    info.plan = plan.info.clone();
    if let Some(earlier_info) = &earlier_info {
        info.corpus_stats = plan.resume_stats(&earlier_info.corpus_stats, &earlier.standing);
    }
    if let Some(mut earlier_info) = earlier_info.filter(|_| !earlier.standing.is_empty()) {
        earlier_info.loaded.retain(|codec, _| !earlier.changed.contains(codec));
        text::note(format!(
            "resuming: {} already done",
            units::count(earlier.standing.len(), "job")
        ));
        info.continue_from(earlier_info, plan.jobs.is_empty());
    }
    Ok(earlier)
}
