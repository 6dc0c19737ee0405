//! `harness export`: a run in the formats that benchmark trackers read.
//!
//! Every figure is a whole number for which smaller is better, so none can be non-finite.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::Exit;
use crate::results::{Column, Measured, Metric, Row, Run};
use crate::text::{self, printable};
use crate::units;

/// Bencher's limit is 1,024.
const LONGEST_NAME: usize = 900;

/// Prints a run as JSON for Bencher or github-action-benchmark
#[derive(clap::Args)]
pub(super) struct Args {
    /// A run's folder or results.csv
    run: PathBuf,
    /// The tracker that will read it
    #[arg(long, value_enum, ignore_case = true, default_value = "bencher")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The Bencher Metric Format, for `bencher run --adapter json`
    #[value(alias = "bmf")]
    Bencher,
    /// github-action-benchmark's `customSmallerIsBetter`
    #[value(alias = "github-action-benchmark")]
    Github,
}

struct Entry {
    name: String,
    unit: &'static str,
    value: u64,
    /// The median absolute deviation.
    spread: Option<u64>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let run = Run::load(&args.run)?;
    let jobs: Vec<(String, Vec<Entry>)> =
        run.rows.iter().filter_map(|row| Some((name(row), figures(row.measured()?)))).collect();
    if jobs.len() < run.rows.len() {
        text::note(format!(
            "warning: left out {}",
            units::count(run.rows.len() - jobs.len(), "failed job")
        ));
    }
    let json = match args.format {
        Format::Bencher => bencher(jobs),
        Format::Github => github(jobs),
    };
    text::print(&format!("{json:#}\n"))?;
    Ok(Exit::Success)
}

fn name(row: &Row) -> String {
    let name = printable(&row.id.key()).into_owned();
    if name.len() <= LONGEST_NAME {
        return name;
    }
    format!(
        "{}~{}",
        &name[..name.floor_char_boundary(LONGEST_NAME)],
        text::hex(&Sha256::digest(&name)[..8])
    )
}

/// The job's own figures, and then each direction's.
fn figures(measured: &Measured) -> Vec<Entry> {
    let mut columns: Vec<_> = Column::gated().collect();
    columns.sort_by_key(|(column, _)| column.direction.map(|way| way as usize));
    let entries = columns.into_iter().filter_map(|(column, gate)| {
        let spread = measured.figures(column.way()).ns_mad;
        Some(Entry {
            name: column.prefixed('-', gate.export),
            unit: column.policy().unit.name(),
            value: column.of(measured)?,
            spread: spread.filter(|_| column.metric == Metric::Time),
        })
    });
    entries.collect()
}

fn bencher(jobs: Vec<(String, Vec<Entry>)>) -> Value {
    let measure = |figure: Entry| {
        let mut metric = json!({ "value": figure.value });
        if let Some(spread) = figure.spread {
            metric["lower_value"] = json!(figure.value.saturating_sub(spread));
            metric["upper_value"] = json!(figure.value.saturating_add(spread));
        }
        (figure.name, metric)
    };
    jobs.into_iter()
        .map(|(job, figures)| (job, figures.into_iter().map(measure).collect::<Map<_, _>>()))
        .collect()
}

fn github(jobs: Vec<(String, Vec<Entry>)>) -> Value {
    let entry = |job: &str, figure: &Entry| {
        let mut entry = json!({ "name": format!("{job}: {}", figure.name), "unit": figure.unit, "value": figure.value });
        figure.spread.iter().for_each(|spread| entry["range"] = json!(format!("± {spread}")));
        entry
    };
    jobs.iter().flat_map(|(job, figures)| figures.iter().map(|figure| entry(job, figure))).collect()
}
