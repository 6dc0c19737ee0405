//! The command line. Each command has a file with its `Args` and a `run` function.

mod bench;
mod choose;
mod codecs;
mod compare;
mod corpus;
mod corpus_fetch;
mod corpus_stats;
mod criteria;
mod diff;
mod exit;
mod explain;
mod export;
mod flags;
mod history;
mod init;
mod merge;
mod out;
mod paired;
mod recommend;
mod report;
mod run;
mod submit;
mod track;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::platform;
use crate::text;
use exit::{Exit, failure};
use flags::size;

/// Benchmarks lossless compressors: size, speed and memory, with every round trip verified.
#[derive(Parser)]
#[command(
    name = "harness",
    version,
    override_usage = "harness recommend <PATH>...\n       harness <CONFIG> [OPTIONS]\n       harness <COMMAND> ...",
    after_help = "To find a setup for your files, start with `harness recommend PATH`.\n\
        To compare codecs, start with `harness init`, then `harness harness.toml`.\n\n\
        Exit status: 0 all is well; 1 a job failed or a regression was found;\n\
        2 the command, config or input is wrong and nothing ran; 130 interrupted."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Recommend(recommend::Args),
    Run(run::Args),
    Bench(bench::Args),
    Choose(choose::Args),
    Report(report::Args),
    Explain(explain::Args),
    Diff(diff::Args),
    Track(track::Args),
    Compare(compare::Args),
    History(history::Args),
    Export(export::Args),
    Merge(merge::Args),
    Submit(submit::Args),
    Codecs(codecs::Args),
    Corpus(corpus::Args),
    Init(init::Args),
    /// Prints a completion script for a shell
    #[command(after_help = "Example: source <(harness completions bash)")]
    Completions {
        /// The shell that will read it
        #[arg(ignore_case = true)]
        shell: Shell,
    },
}

pub(crate) fn main(args: Vec<OsString>) -> ExitCode {
    let exit = match dispatch(Cli::parse_from(with_default_command(args)).command) {
        Ok(exit) => exit,
        Err(_) if platform::interrupted() => Exit::Interrupted,
        Err(error) => {
            failure(format!("{error:#}"));
            return ExitCode::from(2);
        }
    };
    ExitCode::from(exit as u8)
}

/// Reads `harness CONFIG` as `harness run CONFIG`. A word that is no file is left to be a mistyped command.
fn with_default_command(mut args: Vec<OsString>) -> Vec<OsString> {
    let is_config = |word: &OsString| {
        let path = Path::new(word);
        path.is_file() || path.extension().is_some() || path.components().count() > 1
    };
    let is_ours = |word: &OsString| {
        let word = word.to_string_lossy();
        Command::has_subcommand(&word)
            || ["help", "-h", "--help", "-V", "--version"].contains(&&*word)
    };
    let starts_a_run =
        |first: &OsString| is_config(first) || first.to_string_lossy().starts_with('-');
    if args.get(1).is_some_and(|first| !is_ours(first) && starts_a_run(first)) {
        args.insert(1, "run".into());
    }
    args
}

fn dispatch(command: Command) -> Result<Exit> {
    match command {
        Command::Recommend(args) => recommend::run(args),
        Command::Run(args) => run::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Choose(args) => choose::run(args),
        Command::Report(args) => report::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Diff(args) => diff::run(args),
        Command::Track(args) => track::run(args),
        Command::Compare(args) => compare::run(args),
        Command::History(args) => history::run(args),
        Command::Export(args) => export::run(args),
        Command::Merge(args) => merge::run(args),
        Command::Submit(args) => submit::run(args),
        Command::Codecs(args) => codecs::run(args),
        Command::Corpus(args) => corpus::run(args),
        Command::Init(args) => init::run(args),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: Shell) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "harness", &mut script);
    text::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}
