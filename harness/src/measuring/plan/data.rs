//! Bytes to measure or to train on, and how they are cut into records.

use std::fs::File;
use std::io::{self, BufRead, BufWriter, Read, Write};
use std::sync::{Arc, OnceLock};

use meter::blocks::BUFFER_BYTES;
use meter::checksum::Checksum;
use sha2::{Digest, Sha256};

use super::part::{self, Part};
use crate::config::Records;
use crate::measuring::worker::{Layout, pour, write_frame};
use crate::text;

pub(crate) struct Data {
    parts: Vec<Part>,
    records: Option<Records>,
    first_sums: OnceLock<Result<Sums, String>>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct RecordCount {
    pub(crate) count: u64,
    pub(crate) longest: u64,
}

struct Sums {
    sha256: String,
    /// Many times quicker, for checking after every job that the bytes are still the same.
    xxh3: u128,
}

impl Data {
    pub(crate) fn new(parts: Vec<Part>, records: Option<Records>) -> Self {
        Self { parts, records, first_sums: OnceLock::new() }
    }

    /// As [`Self::new`], but read once into memory, for a sample that many jobs will share.
    pub(crate) fn in_memory(parts: Vec<Part>, records: Option<Records>) -> io::Result<Self> {
        let on_disk = Self::new(parts, records);
        let (bytes, mut end): (Arc<[u8]>, u64) = (on_disk.read()?.into(), 0);
        let copy = |part: &Part| {
            end += part.length();
            Part::in_memory(bytes.clone(), end - part.length()..end)
        };
        Ok(Self::new(on_disk.parts.iter().map(copy).collect(), records))
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// How many records there are, if it is in records.
    pub(crate) fn count_records(&self) -> io::Result<Option<RecordCount>> {
        if self.records.is_none() {
            return Ok(None);
        }
        let mut so_far = RecordCount::default();
        self.each_length(u64::MAX, |length| {
            so_far = RecordCount { count: so_far.count + 1, longest: so_far.longest.max(length) };
            Ok(())
        })?;
        Ok(Some(so_far))
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.parts.iter().map(Part::length).sum()
    }

    /// All the parts, end to end. It fails if a file's length has changed.
    pub(super) fn reader(&self) -> impl BufRead {
        part::reader(&self.parts)
    }

    /// All of it in memory, for a caller that has checked its length.
    pub(crate) fn read(&self) -> io::Result<Vec<u8>> {
        let mut bytes: Vec<u8> = Vec::with_capacity(self.bytes() as usize);
        self.reader().read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Tells `visit` the length of each record. Without records, each part is cut every `block` bytes.
    pub(super) fn each_length(
        &self,
        block: u64,
        mut visit: impl FnMut(u64) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut reader = self.reader();
        for part in &self.parts {
            let mut left = part.length();
            while left > 0 {
                let length = match self.records {
                    Some(Records::Lines) => reader.by_ref().take(left).skip_until(b'\n')? as u64,
                    Some(Records::Files) => left,
                    None => left.min(block),
                };
                visit(length)?;
                left -= length;
            }
            if part.length() == 0 && self.records == Some(Records::Files) {
                visit(0)?;
            }
        }
        Ok(())
    }

    /// A file for a worker to read, in records, or else in blocks if `block` is set.
    pub(crate) fn open(&self, block: Option<u64>) -> io::Result<(File, Layout)> {
        let plain = |start: u64| Layout::Plain { start, length: self.bytes(), block };
        if let ([part], None) = (&self.parts[..], self.records)
            && let Some((path, start)) = part.place()
        {
            return Ok((part::open_regular(path)?, plain(start)));
        }
        let (mut from, mut to) =
            (self.reader(), BufWriter::with_capacity(BUFFER_BYTES, tempfile::tempfile()?));
        if self.records.is_none() && self.parts.len() == 1 {
            io::copy(&mut from, &mut to)?;
            return Ok((to.into_inner()?, plain(0)));
        }
        let mut blocks = 0;
        self.each_length(block.unwrap_or(u64::MAX), |length| {
            blocks += 1;
            write_frame(&mut to, length)?;
            pour(from.by_ref().take(length), |piece| to.write_all(piece))
        })?;
        if blocks == 0 {
            write_frame(&mut to, 0)?;
        }
        Ok((to.into_inner()?, Layout::Framed))
    }

    /// The checksum of the bytes as the run first saw them, which every job must then see.
    pub(crate) fn sha256(&self) -> Result<&str, &str> {
        let sums = self.first_sums.get_or_init(|| {
            let mut digest = Sha256::new();
            let xxh3 =
                self.xxh3(|piece| digest.update(piece)).map_err(|error| error.to_string())?;
            Ok(Sums { sha256: text::hex(&digest.finalize()), xxh3 })
        });
        sums.as_ref().map(|sums| sums.sha256.as_str()).map_err(String::as_str)
    }

    /// The checksum, or nothing if the bytes were never read.
    pub(crate) fn known_sha256(&self) -> &str {
        self.first_sums.get().and_then(|sums| sums.as_ref().ok()).map_or("", |sums| &sums.sha256)
    }

    /// Whether the bytes are still those of [`Self::sha256`].
    pub(crate) fn is_unchanged(&self) -> bool {
        matches!((self.first_sums.get(), self.xxh3(|_| ())), (Some(Ok(first)), Ok(now)) if first.xxh3 == now)
    }

    fn xxh3(&self, mut also: impl FnMut(&[u8])) -> io::Result<u128> {
        let mut sum = Checksum::default();
        pour(self.reader(), |piece| {
            sum.update(piece);
            also(piece);
            Ok(())
        })?;
        Ok(sum.finish())
    }
}
