//! A benchmarking harness for lossless compression.
//!
//! Data moves one way: `measuring` turns a `config` into `results`, and `reading` turns those into
//! reports and verdicts. Only `commands` knows both halves.

mod commands;
mod config;
mod measuring;
mod platform;
mod reading;
mod results;
mod stats;
mod text;
mod units;

use std::ffi::OsString;
use std::process::ExitCode;

use measuring::worker;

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
