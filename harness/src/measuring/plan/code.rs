//! The files that a user's codec is made of, so that a change to them cannot go unseen.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::os::unix::fs::MetadataExt;

use sha2::{Digest, Sha256};

use crate::measuring::worker::pour;
use crate::text;

/// What any write to a file, or its replacement, changes.
type Stamp = Option<(u64, u64, i64, i64)>;

#[derive(Debug, Default)]
pub(crate) struct Code {
    files: Vec<(String, Stamp)>,
    /// Of all the files in turn. Empty if there are none, or one cannot be read.
    pub(crate) sha256: String,
}

impl Code {
    pub(super) fn of(paths: &[String]) -> Self {
        let files = paths.iter().map(|path| (path.clone(), stamp(path))).collect();
        let mut code = Self { files, sha256: String::new() };
        code.sha256 = code.checksum().ok().filter(|_| !paths.is_empty()).unwrap_or_default();
        code
    }

    /// What stands for a version that the codec does not tell.
    pub(super) fn version(&self) -> Result<String, String> {
        match self.sha256.get(..12) {
            Some(start) => Ok(format!("sha256:{start}")),
            None => {
                self.checksum().map(|_| "unknown".to_owned()).map_err(|error| error.to_string())
            }
        }
    }

    /// A file that is no longer what it was when the run began.
    pub(crate) fn changed(&self) -> Option<&str> {
        let (path, _) = self.files.iter().find(|(path, then)| stamp(path) != *then)?;
        // A rebuild may well give the same bytes.
        (!self.checksum().is_ok_and(|now| now == self.sha256)).then_some(path)
    }

    fn checksum(&self) -> io::Result<String> {
        let mut digest = Sha256::new();
        for (path, _) in &self.files {
            let add = |piece: &[u8]| {
                digest.update(piece);
                Ok(())
            };
            File::open(path)
                .and_then(|file| pour(BufReader::with_capacity(1 << 16, file), add))
                .map_err(|error| io::Error::other(format!("cannot read `{path}`: {error}")))?;
        }
        Ok(text::hex(&digest.finalize()))
    }
}

fn stamp(path: &str) -> Stamp {
    fs::metadata(path).ok().map(|file| (file.ino(), file.len(), file.ctime(), file.ctime_nsec()))
}
