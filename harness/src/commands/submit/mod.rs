//! `harness submit`: a run as a Slurm job array, and a job that merges it afterwards.
//!
//! Each task is `harness run --shard --resume` on a folder of its own. So a task that is started
//! again, by Slurm or by its own script, repeats nothing.

mod limit;
mod options;
mod syntax;

use std::env;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf, absolute};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail, ensure};
use corpora::Store;

use self::options::Options;
use super::Exit;
use super::out::{claim, default_folder, warn};
use crate::config::{Config, Glob};
use crate::measuring::plan::{Building, Plan, Selection, Shard, find_program};
use crate::text::{self, shell_word, shown};

/// Runs a config on a Slurm cluster, then merges the shards and draws the report
#[derive(clap::Args)]
#[command(
    after_help = "The nodes must see this program, the config, the corpora and --out at the same paths.\n\
    Example: harness submit full.toml --shards 16 -- --partition=short --time=2:00:00 --exclusive"
)]
pub(super) struct Args {
    /// A TOML file of codecs, parameters and corpora
    config: PathBuf,
    /// The number of array tasks
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MAX_COUNT)))]
    shards: u32,
    /// The merged run's folder; it holds shards/ and logs/ too [default: reports/runs/<name>-<time>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Jobs at once in each task [default: the config's, or the cores that Slurm grants]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Run only the codecs whose names match; may be repeated
    #[arg(long, value_name = "GLOB")]
    codec: Vec<Glob>,
    /// Run only the corpora whose names match; may be repeated
    #[arg(long, value_name = "GLOB")]
    corpus: Vec<Glob>,
    /// Submit again into --out; finished jobs are not repeated
    #[arg(long, requires = "out")]
    resume: bool,
    /// Print the script that would submit both jobs, and do nothing
    #[arg(long)]
    dry_run: bool,
    /// Options for sbatch; --array=%N runs at most N tasks at once, and --wait awaits the merge
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    sbatch: Vec<String>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let options: Options = Options::read(&args.sbatch, args.shards)?;
    warn(&options.warnings);
    let config = Config::load(&args.config)?;
    let selection = Selection {
        codecs: &args.codec,
        corpora: &args.corpus,
        shard: None,
        building: if args.dry_run { Building::Pretend } else { Building::Run },
        out: args.out.as_deref(),
    };
    let plan: Plan = Plan::new(&config, &selection)?;
    warn(&plan.left_out.notes);
    if let Some(widest) = plan.most_threaded().filter(|_| !options.asks_for_cores) {
        warn(&[format!(
            "`{}` needs {} physical cores, and a task that gets fewer will refuse to run; ask sbatch \
             for them with --cpus-per-task or --exclusive",
            widest.name,
            widest.cores()
        )]);
    }
    if args.dry_run {
        let out: PathBuf = args.out.clone().unwrap_or_else(|| default_folder(&config.name));
        text::print(&script(&args, &options, &out)?)?;
        return Ok(Exit::Success);
    }
    find_program("sbatch", Path::new(""))
        .map_err(|why| anyhow!("{why}; --dry-run prints the script"))?;
    let out = claim(args.out.as_deref(), &config.name, args.resume)?.path().to_owned();
    let used = out.join("shards").exists();
    ensure!(
        args.resume || !used,
        "{} already holds a run; continue it with --resume, or choose another --out",
        shown(&out)
    );

    let mut file = tempfile::tempfile()?;
    file.write_all(script(&args, &options, &out)?.as_bytes())?;
    file.rewind()?;
    let status = Command::new("sh").stdin(Stdio::from(file)).status().context("cannot run sh")?;
    match status.code() {
        Some(0) => {}
        Some(1) => {
            let logs: String = shown(&out.join("logs"));
            return Ok(super::failure(format!("the merge did not succeed; see {logs}")));
        }
        Some(2) => match limit::exceeded(args.shards, options.cluster.as_deref()) {
            Some(cause) => bail!("sbatch refused the job array: {cause}"),
            None => bail!("sbatch refused the job array"),
        },
        Some(3) => bail!("sbatch refused the merge job"),
        _ => bail!("the submitting script was cut short ({status}); look for its jobs with squeue"),
    }
    let when: &str = if options.wait { "" } else { ", once they end" };
    text::print(&format!("report{when}: {}\n", shown(&out.join("report.html"))))?;
    Ok(Exit::Success)
}

fn utf8(path: &Path) -> Result<String> {
    absolute(path)?
        .into_os_string()
        .into_string()
        .map_err(|_| anyhow!("{} is not UTF-8", shown(path)))
}

fn words(words: impl IntoIterator<Item = String>) -> String {
    words.into_iter().map(|word| format!(" {}", shell_word(&word))).collect()
}

/// Where the corpora were found. After `--chdir` or `--export`, a task would otherwise look
/// elsewhere, and leave the optional ones out.
fn corpus_variables(options: &Options) -> Result<Vec<String>> {
    let store = Store::from_env();
    let roots = store.roots.iter().map(|root| utf8(&Path::new(".").join(root)));
    let variables: [(&str, String); 2] = [
        ("HARNESS_CORPORA", roots.collect::<Result<Vec<String>>>()?.join(":")),
        ("HARNESS_CACHE", utf8(&store.cache)?),
    ];
    let unset =
        variables.iter().filter(|(name, _)| !options.exported.iter().any(|set| set == name));
    Ok(unset.map(|(name, value)| format!("{name}={value}")).collect())
}

/// One script that submits both jobs. Users' text reaches the jobs only as quoted arguments.
fn script(args: &Args, options: &Options, out: &Path) -> Result<String> {
    let (program, config, out) = (utf8(&env::current_exe()?)?, utf8(&args.config)?, utf8(out)?);
    ensure!(
        !out.contains('\\'),
        "Slurm cannot name logs in a folder with a backslash; choose another --out"
    );
    let run_options = (args.jobs.iter().map(|jobs| format!("--jobs={jobs}")))
        .chain(args.codec.iter().map(|glob| format!("--codec={glob}")))
        .chain(args.corpus.iter().map(|glob| format!("--corpus={glob}")));
    Ok(format!(
        include_str!("script.sh.in"),
        program = shell_word(&program),
        config = shell_word(&config),
        out = shell_word(&out),
        logs = shell_word(&format!("{}/logs", out.replace('%', "%%"))),
        shards = args.shards,
        run_options = words(run_options),
        variables = words(corpus_variables(options)?),
        cluster = shell_word(options.cluster.as_deref().unwrap_or_default()),
        throttle = options.throttle.map_or(String::new(), |most| format!("%{most}")),
        array_options = words(options.array.iter().cloned()),
        merge_options = words(options.merge.iter().cloned()),
    ))
}
