//! Bytes that count as one file: stretches of files, read in constant memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Take};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

use corpora::Content;
use meter::blocks::BUFFER_BYTES;

use super::ranges;
use crate::platform;

#[derive(Clone, Default)]
pub(crate) struct Part(Vec<Extent>);

/// One of a corpus's files.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) name: String,
    pub(crate) part: Part,
    pub(super) entropy_rate: Option<f64>,
}

impl Member {
    pub(super) fn of(file: &corpora::File) -> Self {
        let storage = Storage::Corpus(file.content.clone());
        let part = Part(vec![Extent { storage, start: 0, length: file.bytes, is_last: true }]);
        Self { name: file.name.clone(), part, entropy_rate: file.entropy_rate }
    }

    /// What `join` makes of them.
    pub(super) fn joined(all: &[Self]) -> Self {
        let part = Part::joined(all.iter().map(|it| &it.part));
        Self { name: "(joined)".to_owned(), part, entropy_rate: None }
    }
}

impl Part {
    pub(super) fn spooled(file: Arc<File>, range: Range<u64>) -> Self {
        Self::within(Storage::Spool(file), range)
    }

    pub(super) fn in_memory(bytes: Arc<[u8]>, range: Range<u64>) -> Self {
        Self::within(Storage::Corpus(Content::Memory(bytes)), range)
    }

    fn within(storage: Storage, Range { start, end }: Range<u64>) -> Self {
        Self(vec![Extent { storage, start, length: end - start, is_last: false }])
    }

    pub(crate) fn joined<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0.iter().cloned()).collect())
    }

    pub(crate) fn length(&self) -> u64 {
        self.0.iter().map(|extent| extent.length).sum()
    }

    /// The bytes at these positions, end to end.
    pub(crate) fn select(&self, positions: &[Range<u64>]) -> Self {
        let mut taken: Vec<Extent> = Vec::new();
        ranges::overlaps(self.0.iter().map(|it| it.length), positions, |index, within| {
            let whole: &Extent = &self.0[index];
            taken.push(Extent {
                storage: whole.storage.clone(),
                start: whole.start + within.start,
                length: within.end - within.start,
                is_last: whole.is_last && within.end == whole.length,
            });
        });
        Self(taken)
    }

    pub(crate) fn slice(&self, range: Range<u64>) -> Self {
        self.select(&[range])
    }

    pub(crate) fn reader(&self) -> impl BufRead + use<'_> {
        reader(std::slice::from_ref(self))
    }

    /// Its first bytes, or all of them if it has fewer.
    pub(crate) fn head(&self, bytes: u64) -> io::Result<Vec<u8>> {
        let mut head: Vec<u8> = Vec::new();
        self.slice(0..bytes).reader().read_to_end(&mut head).map(|_| head)
    }

    /// The file that holds it in one stretch, with its offset there, if there is one.
    pub(super) fn place(&self) -> Option<(&Path, u64)> {
        match &self.0[..] {
            [Extent { storage: Storage::Corpus(Content::Disk(path)), start, .. }] => {
                Some((path, *start))
            }
            _ => None,
        }
    }
}

/// All the parts, end to end. It fails if a file's length has changed.
pub(super) fn reader(parts: &[Part]) -> impl BufRead + use<'_> {
    let bytes: u64 = parts.iter().map(Part::length).sum();
    let capacity = (bytes + 1).min(BUFFER_BYTES as u64) as usize;
    let extents = parts.iter().flat_map(|part| &part.0);
    BufReader::with_capacity(capacity, Reader { extents, current: None })
}

#[derive(Clone)]
enum Storage {
    Corpus(Content),
    /// A temporary file without a name, which many readers share.
    Spool(Arc<File>),
}

/// A stretch of one file.
#[derive(Clone)]
struct Extent {
    storage: Storage,
    start: u64,
    length: u64,
    /// Whether the file must end where this does.
    is_last: bool,
}

impl Extent {
    /// A file that has grown gives one byte too many, so the change shows.
    fn open(&self) -> io::Result<Take<Box<dyn Read>>> {
        fn from(mut file: impl Read + Seek + 'static, start: u64) -> io::Result<Box<dyn Read>> {
            file.seek(SeekFrom::Start(start))?;
            Ok(Box::new(file))
        }
        let reader: Box<dyn Read> = match &self.storage {
            Storage::Corpus(Content::Memory(data)) => from(Cursor::new(data.clone()), self.start)?,
            Storage::Corpus(Content::Disk(path)) => from(open_regular(path)?, self.start)?,
            Storage::Spool(file) => Box::new(Shared { file: file.clone(), offset: self.start }),
        };
        Ok(reader.take(self.length + u64::from(self.is_last)))
    }
}

pub(super) fn open_regular(path: &Path) -> io::Result<File> {
    // The file may have become a pipe since the scan, and opening one would hang.
    if path.metadata()?.is_file() {
        return File::open(path);
    }
    Err(io::Error::other("it is no longer a regular file"))
}

struct Shared {
    file: Arc<File>,
    offset: u64,
}

impl Read for Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read_at(buffer, self.offset).inspect(|&length| self.offset += length as u64)
    }
}

struct Reader<I> {
    extents: I,
    /// With the bytes that it must leave unread.
    current: Option<(Take<Box<dyn Read>>, u64)>,
}

impl<'a, I: Iterator<Item = &'a Extent>> Read for Reader<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !platform::interrupted() {
            if let Some((file, slack)) = &mut self.current {
                let length = file.read(buffer)?;
                if file.limit() < *slack || length == 0 && file.limit() > *slack {
                    return Err(io::Error::other("its length changed during the run"));
                } else if length > 0 {
                    return Ok(length);
                }
            }
            let Some(extent) = self.extents.next() else { return Ok(0) };
            self.current = Some((extent.open()?, extent.is_last.into()));
        }
        Err(io::Error::other("interrupted"))
    }
}
