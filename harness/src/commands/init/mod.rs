//! `harness init`: a commented config to start from, and on request a codec to go with it.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::Exit;
use crate::text::{self, shell_word, shown};

/// Writes a commented config that runs as it is
#[derive(clap::Args)]
pub(super) struct Args {
    /// Where to write it; an existing file is never replaced
    #[arg(default_value = "harness.toml")]
    path: PathBuf,
    /// Also write a small working codec, which the config builds and ranks beside zstd and lz4
    #[arg(long, value_enum, ignore_case = true, value_name = "LANGUAGE")]
    codec: Option<Language>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    C,
    Rust,
    Python,
}

impl Language {
    /// The keys of its `[[codec]]`, and its files.
    fn template(self) -> (&'static str, &'static [(&'static str, &'static str)]) {
        match self {
            Self::C => (
                "library = \"libmine.so\"\n\
                 build = [\"cc\", \"-O2\", \"-shared\", \"-fPIC\", \"-o\", \"libmine.so\", \"mine.c\"]",
                &[("mine.c", include_str!("mine.c")), ("harness.h", include_str!("harness.h"))],
            ),
            Self::Rust => (
                "library = \"libmine.so\"\n\
                 build = [\"rustc\", \"--edition=2024\", \"-O\", \"--crate-type=cdylib\", \"-o\", \"libmine.so\", \"mine.rs\"]",
                &[("mine.rs", include_str!("mine.rs"))],
            ),
            Self::Python => (
                "python = \"mine.py\"\n# interpreter = \".venv/bin/python\"",
                &[("mine.py", include_str!("mine.py"))],
            ),
        }
    }
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let is_folder = args.path.is_dir() || args.path.as_os_str().as_encoded_bytes().ends_with(b"/");
    let path = if is_folder { args.path.join("harness.toml") } else { args.path };
    let mut files = vec![(path.clone(), include_str!("models.toml").to_owned())];
    if let Some((keys, sources)) = args.codec.map(Language::template) {
        files[0].1 = include_str!("mine.toml").replace("# KEYS", keys);
        files.extend(
            sources.iter().map(|(name, text)| (path.with_file_name(name), text.to_string())),
        );
    }
    for (path, _) in &files {
        ensure!(
            path.symlink_metadata().is_err(),
            "cannot write {}: it exists already",
            shown(path)
        );
    }
    for (path, text) in &files {
        write_new(path, text).with_context(|| format!("cannot write {}", shown(path)))?;
    }
    let names: Vec<String> = files.iter().map(|(path, _)| shown(path)).collect();
    text::print(&format!(
        "wrote {}; run it with `harness run {}`\n",
        names.join(", "),
        shell_word(&names[0])
    ))?;
    Ok(Exit::Success)
}

fn write_new(path: &Path, text: &str) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)?.write_all(text.as_bytes())
}
