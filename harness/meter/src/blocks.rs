//! A worker's two files, a block at a time, so that memory does not grow with the file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Take, Write};

use serde::{Deserialize, Serialize};

/// How much is read or written at once.
pub const BUFFER_BYTES: usize = 1 << 16;

/// How a file is cut into blocks.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Layout {
    /// A stretch of the file as it is. No bytes are one empty block.
    Plain {
        /// Its offset.
        start: u64,
        /// Its bytes.
        length: u64,
        /// The size of its blocks, unless it is one.
        block: Option<u64>,
    },
    /// Each block after its length, in [`Layout::FRAME_BYTES`]. These do not count as compressed bytes.
    Framed,
}

impl Layout {
    /// A little-endian `u64`.
    pub const FRAME_BYTES: u64 = 8;

    /// The layout of what a worker wrote to `file`, when its input had this one.
    pub fn of_output(self, file: &File) -> io::Result<Self> {
        if self.is_cut() {
            return Ok(Self::Framed);
        }
        Ok(Self::Plain { start: 0, length: file.metadata()?.len(), block: None })
    }

    /// Whether there may be more than one block.
    pub fn is_cut(self) -> bool {
        !matches!(self, Self::Plain { block: None, .. })
    }
}

/// Opens a block of a framed file.
pub fn write_frame(file: &mut impl Write, length: u64) -> io::Result<()> {
    file.write_all(&length.to_le_bytes())
}

/// Hands all of `from` to `visit`, piece by piece.
pub fn pour(
    mut from: impl BufRead,
    mut visit: impl FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    loop {
        let piece = from.fill_buf()?;
        let length = piece.len();
        if length == 0 {
            return Ok(());
        }
        visit(piece)?;
        from.consume(length);
    }
}

/// A copy of a framed file with its blocks in the opposite order.
pub fn reversed(file: &File) -> io::Result<File> {
    let (mut source, mut copy) =
        (Source::new(file.try_clone()?, Layout::Framed)?, tempfile::tempfile()?);
    // Small blocks gather here from the back, so that they need no write each.
    let (mut pending, mut free) = (vec![0; BUFFER_BYTES], BUFFER_BYTES);
    let mut start = file.metadata()?.len();
    loop {
        let block = source.next_block()?;
        let size = block.as_ref().map_or(u64::MAX, |block| Layout::FRAME_BYTES + block.limit());
        if size > free as u64 {
            copy.seek(SeekFrom::Start(start))?;
            copy.write_all(&pending[free..])?;
            free = BUFFER_BYTES;
        }
        let Some(mut block) = block else { return Ok(copy) };
        start = start.checked_sub(size).ok_or(io::ErrorKind::UnexpectedEof)?;
        let mut to: &mut dyn Write = if size > free as u64 {
            copy.seek(SeekFrom::Start(start))?;
            &mut copy
        } else {
            free -= size as usize;
            &mut &mut pending[free..]
        };
        write_frame(&mut to, block.limit())?;
        io::copy(&mut block, to)?;
    }
}

/// How many blocks a file has, and how long they are.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shape {
    /// Their number.
    pub blocks: usize,
    /// Their total length.
    pub bytes: usize,
    /// The length of the longest.
    pub longest: usize,
}

/// Reads blocks.
pub struct Source {
    file: BufReader<File>,
    layout: Layout,
    /// Bytes of a plain file that are still to come; `None` after its last block.
    remaining: Option<u64>,
}

impl Source {
    /// Starts at the first block.
    pub fn new(file: File, layout: Layout) -> io::Result<Self> {
        let mut source =
            Self { file: BufReader::with_capacity(BUFFER_BYTES, file), layout, remaining: None };
        source.rewind()?;
        Ok(source)
    }

    /// Goes back to the first block.
    pub fn rewind(&mut self) -> io::Result<()> {
        let start = match self.layout {
            Layout::Plain { start, length, .. } => {
                self.remaining = Some(length);
                start
            }
            Layout::Framed => 0,
        };
        self.file.seek(SeekFrom::Start(start)).map(drop)
    }

    /// Looks over the whole file, and goes back to its start.
    pub fn shape(&mut self) -> io::Result<Shape> {
        let mut shape = Shape::default();
        while let Some(length) = self.next_block()?.map(|block| block.limit()) {
            self.file.seek_relative(length as i64)?;
            shape.blocks += 1;
            shape.bytes += length as usize;
            shape.longest = shape.longest.max(length as usize);
        }
        self.rewind().map(|()| shape)
    }

    /// The next block, whose `limit` is its length. It must be read to its end.
    pub fn next_block(&mut self) -> io::Result<Option<Take<&mut BufReader<File>>>> {
        let length = match (self.layout, self.remaining) {
            (Layout::Plain { .. }, None) => return Ok(None),
            (Layout::Plain { block, .. }, Some(remaining)) => {
                let length = remaining.min(block.unwrap_or(remaining));
                self.remaining = Some(remaining - length).filter(|&rest| rest > 0);
                length
            }
            (Layout::Framed, _) if self.file.fill_buf()?.is_empty() => return Ok(None),
            (Layout::Framed, _) => {
                let mut frame = [0; Layout::FRAME_BYTES as usize];
                self.file.read_exact(&mut frame)?;
                u64::from_le_bytes(frame)
            }
        };
        Ok(Some(self.file.by_ref().take(length)))
    }
}

#[test]
fn reversing_keeps_every_block_whole() {
    let mut rng = fastrand::Rng::with_seed(1);
    let lengths = [0, 5, 70_000, 65_528, 65_529, 1, 40_000, 40_000, 0];
    let blocks = lengths.map(|length| (0..length).map(|_| rng.u8(..)).collect::<Vec<u8>>());
    let framed = |blocks: &mut dyn Iterator<Item = &Vec<u8>>| -> Vec<u8> {
        blocks.flat_map(|block| [&(block.len() as u64).to_le_bytes()[..], block].concat()).collect()
    };
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&framed(&mut blocks.iter())).unwrap();
    let (mut copy, mut bytes) = (reversed(&file).unwrap(), Vec::new());
    copy.rewind().and_then(|()| copy.read_to_end(&mut bytes)).unwrap();
    assert!(bytes == framed(&mut blocks.iter().rev()));
}
