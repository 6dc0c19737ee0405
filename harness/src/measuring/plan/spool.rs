//! A temporary file for bytes that have no file of their own: those from a pipe, and those unpacked.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use meter::blocks::BUFFER_BYTES;

use super::part::{Member, Part};
use crate::text::shown;

/// A pipe may never end, and must not fill the disk.
const LONGEST_PIPE: u64 = 4 << 30;

/// The file has no name, so it vanishes however we end.
#[derive(Default)]
pub(super) struct Spool {
    file: Option<Arc<File>>,
    length: u64,
}

impl Spool {
    /// Adds all of `from`. The inner error is the reader's, and then nothing is kept.
    pub(super) fn add(&mut self, mut from: impl Read) -> Result<io::Result<Part>> {
        const NO_ROOM: &str = "cannot write a temporary file; set TMPDIR to a folder with room";
        let file: Arc<File> = match &self.file {
            Some(file) => file.clone(),
            None => self.file.insert(tempfile::tempfile().context(NO_ROOM)?.into()).clone(),
        };
        let (mut end, mut buffer): (u64, Vec<u8>) = (self.length, vec![0; BUFFER_BYTES]);
        loop {
            match from.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => {
                    file.write_all_at(&buffer[..length], end).context(NO_ROOM)?;
                    end += length as u64;
                }
                Err(error) => return Ok(file.set_len(self.length).and(Err(error))),
            }
        }
        Ok(Ok(Part::spooled(file, std::mem::replace(&mut self.length, end)..end)))
    }

    /// Reads a path for which [`is_pipe`] holds.
    pub(super) fn drain(&mut self, path: &Path) -> Result<Member> {
        let is_standard: bool = path == "-";
        let name: String = if is_standard { "(standard input)".to_owned() } else { shown(path) };
        let complaint = || format!("cannot read {name}");
        ensure!(
            !(is_standard && io::stdin().is_terminal()),
            "`-` stands for standard input, and nothing is piped to it"
        );
        let pipe: Box<dyn Read> = match is_standard {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(path).with_context(complaint)?),
        };
        let part: Part = self.add(pipe.take(LONGEST_PIPE + 1))?.with_context(complaint)?;
        let most: String = codecs::format_size(LONGEST_PIPE);
        ensure!(part.length() <= LONGEST_PIPE, "{name} has over {most}; save it to a file first");
        Ok(Member { name, part, entropy_rate: None })
    }
}

/// Whether a path names standard input, or what a shell makes of `<(command)`. Other pipes are
/// skipped, as they may have no writer.
pub(super) fn is_pipe(path: &Path) -> bool {
    let is_in = |folder: &str| path.parent().is_some_and(|parent| parent == folder);
    let is_descriptor: bool = path == "/dev/stdin" || is_in("/dev/fd") || is_in("/proc/self/fd");
    is_descriptor || path == "-" && !path.exists()
}
