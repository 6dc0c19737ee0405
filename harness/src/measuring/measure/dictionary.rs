//! Makes a job's dictionary, in a worker that sees only the training data.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::sync::Arc;

use super::launcher::Launcher;
use super::memo::Memo;
use super::supervise::Stopwatch;
use crate::measuring::plan::{SAMPLE_BYTES, Training};
use crate::measuring::worker::{self, Action};
use crate::results::{Failure, Fault};

/// A larger dictionary is made again for each job, so that the harness stays small.
const LARGEST_KEPT: usize = 4 << 20;

/// A dictionary, and the nanoseconds that it took.
type Kept = (Arc<[u8]>, u64);

/// Those that serve a whole corpus.
#[derive(Default)]
pub(super) struct Dictionaries(Memo<Result<Kept, Failure>>);

impl Dictionaries {
    /// A job's dictionary, and the nanoseconds that it took.
    pub(super) fn get(
        &self,
        launcher: &Launcher<'_>,
        training: &Training,
    ) -> Result<(File, u64), Failure> {
        let (job, contender) = (launcher.job, &launcher.job.trainer);
        if training.is_shared && contender.extras.dictionary <= LARGEST_KEPT {
            let key =
                (std::ptr::from_ref(training), &contender.name, &contender.params, job.block_bytes);
            let (bytes, ns) = self.0.get(key, || {
                let ((mut file, ns), mut bytes) = (make(launcher, training)?, Vec::new());
                file.rewind().and_then(|()| file.read_to_end(&mut bytes))?;
                Ok((bytes.into(), ns))
            })?;
            let mut file = tempfile::tempfile()?;
            file.write_all(&bytes)?;
            Ok((file, ns))
        } else {
            make(launcher, training)
        }
    }
}

fn make(launcher: &Launcher<'_>, Training { data, .. }: &Training) -> Result<(File, u64), Failure> {
    data.sha256()
        .map_err(|why| Fault::Error.because(format!("cannot read the training data: {why}")))?;
    if data.bytes() == 0 {
        return Err(Fault::Error.because(
            "too little training data: `train` leaves none of this input; raise it, or name files",
        ));
    }
    let (job, contender) = (launcher.job, &launcher.job.trainer);
    let (from, layout) = data.open(Some(job.block_bytes.unwrap_or(u64::MAX).min(SAMPLE_BYTES)))?;
    let (filter, limit) = (contender.extras.filter.clone(), contender.extras.dictionary);
    let action = Action::Train(worker::Training { filter, layout, limit });
    let trainer = Launcher { stand_in: Some(&contender.executor), ..*launcher };
    let made = trainer.launch(action, &from, &Stopwatch::start());
    if !data.is_unchanged() {
        return Err(Fault::Error.because("the training data changed or vanished during the run"));
    }
    made.map(|(pass, file)| (file, pass.ns)).map_err(|failure| failure.during("training"))
}
