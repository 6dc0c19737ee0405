//! One job: compress in one worker, decompress in another, and compare with the input here.

use std::fs::File;
use std::io::BufRead;
use std::path::Path;

use super::dictionary::Dictionaries;
use super::instructions::Valgrind;
use super::launcher::{Blocks, Launcher};
use super::streams;
use super::supervise::Stopwatch;
use crate::measuring::worker::{self, Layout, Sampling, Source};
use crate::results::{Direction, Failure, Fault, Figures, Measured};

/// A job's stream, with the dictionary that it needs.
pub(super) struct Encoded {
    stream: Blocks,
    dictionary: Option<File>,
}

#[derive(Clone, Copy)]
pub(super) struct RoundTrip<'a> {
    pub(super) launcher: Launcher<'a>,
    pub(super) dictionaries: &'a Dictionaries,
    /// The folder to keep the stream in.
    pub(super) streams: Option<&'a Path>,
}

impl RoundTrip<'_> {
    pub(super) fn measure(&self, valgrind: Option<&Valgrind>) -> Result<Measured, Failure> {
        self.admit()?;
        let data = &self.launcher.job.input.data;
        data.sha256()
            .map_err(|why| Fault::Error.because(format!("cannot read the input: {why}")))?;
        self.check_code()?;
        let outcome = self.attempt(valgrind);
        // Whatever came of a file or a program that changed on the way says nothing of either.
        if !data.is_unchanged() {
            return Err(Fault::Error.because("the input file changed or vanished during the run"));
        }
        self.check_code().and(outcome)
    }

    /// The first half alone.
    pub(super) fn encode(&self) -> Result<Encoded, Failure> {
        let dictionary: Option<File> = self.dictionary()?.map(|(file, _)| file);
        let launcher = Launcher { dictionary: dictionary.as_ref(), ..self.launcher };
        let (_, stream) =
            launcher.run(Direction::Compress, &launcher.job.open()?, &Stopwatch::start())?;
        Ok(Encoded { stream, dictionary })
    }

    /// The second half alone, on what any revision made of this job's input.
    pub(super) fn decode(&self, Encoded { stream, dictionary }: &Encoded) -> Result<(), Failure> {
        let launcher = Launcher { dictionary: dictionary.as_ref(), ..self.launcher };
        decode(launcher, stream, &launcher.job.open()?, &Stopwatch::start()).map(drop)
    }

    pub(super) fn dictionary(&self) -> Result<Option<(File, u64)>, Failure> {
        self.launcher.job.training().map(|it| self.dictionaries.get(&self.launcher, it)).transpose()
    }

    /// Refuses what cannot work, without reading the file.
    fn admit(&self) -> Result<(), Failure> {
        let Launcher { job, settings, .. } = self.launcher;
        let (bytes, contender) = (job.largest_block(), &job.contender);
        let advice = if job.input.records.is_some() { "" } else { "; try `block_size`" };
        let refuse = |fault: Fault, limit: &str, most: u64| {
            Err(fault.because(format!("{bytes} bytes are past {limit} of {most} bytes{advice}")))
        };
        if bytes > contender.max_input {
            refuse(Fault::TooLarge, "the codec's limit", contender.max_input)
        } else if bytes > settings.memory_limit && !contender.properties().starts_each_call {
            refuse(Fault::OutOfMemory, "the memory_limit", settings.memory_limit)
        } else {
            Ok(())
        }
    }

    fn check_code(&self) -> Result<(), Failure> {
        let changed = self.launcher.job.contender.code.changed();
        changed.map_or(Ok(()), |file| {
            Err(Fault::Error.because(format!("`{file}` changed during the run")))
        })
    }

    fn attempt(&self, valgrind: Option<&Valgrind>) -> Result<Measured, Failure> {
        let (job, dictionary) = (self.launcher.job, self.dictionary()?);
        let launcher =
            Launcher { dictionary: dictionary.as_ref().map(|it| &it.0), ..self.launcher };
        let (original, stopwatch) = (job.open()?, Stopwatch::start());
        let (mut compress, stream) = launcher.run(Direction::Compress, &original, &stopwatch)?;
        let mut decompress = decode(launcher, &stream, &original, &stopwatch)?;

        let frames = if stream.1.is_cut() { job.blocks() * Layout::FRAME_BYTES } else { 0 };
        let compressed_bytes = stream.0.metadata()?.len().saturating_sub(frames);
        if compressed_bytes == 0 && job.input.bytes > 0 {
            return Err(Fault::Mismatch
                .because("the stream is empty, so the decoder had its data from elsewhere"));
        }
        if valgrind.is_some() && job.contender.properties().counts_instructions {
            let counted = Launcher { sampling: Sampling::ONCE, valgrind, ..launcher };
            let count = |direction: Direction, from: &Blocks| {
                counted.run(direction, from, &Stopwatch::start()).map(|(it, _)| it.instructions)
            };
            compress.instructions = count(Direction::Compress, &original)?;
            decompress.instructions = count(Direction::Decompress, &stream)?;
        }
        if let Some(folder) = self.streams {
            streams::keep(folder, &job.id(), stream, launcher.dictionary)
                .map_err(|e| Fault::Error.because(format!("cannot keep the stream: {e}")))?;
        }
        let loading = compress.setup_ns.unwrap_or(0);
        Ok(Measured {
            compressed_bytes,
            compress,
            decompress,
            includes_process_start: job.contender.properties().starts_each_call,
            dictionary_bytes: launcher
                .dictionary
                .map(File::metadata)
                .transpose()?
                .map(|it| it.len()),
            dictionary_ns: dictionary.as_ref().map(|(_, training)| training + loading),
        })
    }
}

/// Blocks are decoded last first, so that none can lean on one that was coded before it.
fn decode(
    launcher: Launcher<'_>,
    stream: &Blocks,
    original: &Blocks,
    stopwatch: &Stopwatch,
) -> Result<Figures, Failure> {
    let in_order = |launcher: Launcher<'_>| {
        let (figures, decoded) = launcher.run(Direction::Decompress, stream, stopwatch)?;
        verify(&decoded, original).map(|()| figures)
    };
    if launcher.job.blocks() == 1 {
        return in_order(launcher);
    }
    let reversed = |(file, layout): &Blocks| Ok::<_, Failure>((worker::reversed(file)?, *layout));
    let last_first = reversed(stream)?;
    let backwards = |launcher: Launcher<'_>| {
        let (figures, decoded) = launcher.run(Direction::Decompress, &last_first, stopwatch)?;
        verify(&reversed(&decoded)?, original).map(|()| figures)
    };
    backwards(launcher).map_err(|failure| {
        let is_a_limit = matches!(failure.fault, Fault::Timeout | Fault::OutOfMemory);
        // Only a failure that comes again in the same order is due to the order.
        let once = Launcher { sampling: Sampling::ONCE, ..launcher };
        if is_a_limit || in_order(once).is_err() || backwards(once).is_ok() {
            return failure;
        }
        Fault::Mismatch.because("its blocks decode only in order, and each must decode alone")
    })
}

fn verify(decoded: &Blocks, original: &Blocks) -> Result<(), Failure> {
    let source = |(file, layout): &Blocks| Source::new(file.try_clone()?, *layout);
    let (mut decoded, mut originals, mut offset) = (source(decoded)?, source(original)?, 0);
    while let Some(mut expected) = originals.next_block()? {
        let wrong_length = |found: u64, length: u64| {
            let place = if original.1.is_cut() {
                format!(", for the block at offset {offset}")
            } else {
                String::new()
            };
            Err(Fault::Mismatch
                .because(format!("the decoder wrote {found} bytes, not {length}{place}")))
        };
        let mut found = match decoded.next_block()? {
            Some(found) if found.limit() == expected.limit() => found,
            found => return wrong_length(found.map_or(0, |it| it.limit()), expected.limit()),
        };
        while expected.limit() > 0 {
            let (a, b) = (expected.fill_buf()?, found.fill_buf()?);
            let length = a.len().min(b.len());
            if length == 0 || a[..length] != b[..length] {
                let at = offset + a.iter().zip(b).take_while(|(a, b)| a == b).count();
                return Err(Fault::Mismatch
                    .because(format!("the decoded bytes first differ at offset {at}")));
            }
            expected.consume(length);
            found.consume(length);
            offset += length;
        }
    }
    Ok(())
}
