//! A benchmarking harness for lossless compression.
//!
//! Data moves one way: `config`, then `plan`, `measure` and its `worker`s, then `results`. Whatever
//! comes after (`report`, `compare`, `merge`, `history`) only reads results.

mod chart;
mod choose;
mod commands;
mod compare;
mod config;
mod download;
mod explain;
mod history;
mod markup;
mod measure;
mod merge;
mod page;
mod plan;
mod platform;
mod provenance;
mod report;
mod results;
mod revision;
mod stats;
mod table;
mod text;
mod units;
mod worker;

use std::ffi::OsString;
use std::process::ExitCode;

fn main() -> ExitCode {
    let args: Vec<OsString> = std::env::args_os().collect();
    platform::survive_file_size_limit();
    match args.get(1) {
        Some(first) if first == worker::ARGUMENT => {
            worker::main(args.get(2).map(OsString::as_os_str))
        }
        _ => commands::main(args),
    }
}
