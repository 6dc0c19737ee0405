//! The data read as text. Every byte beyond ASCII counts as a letter.

use std::hint::select_unpredictable;

use crate::context::mix::hash::combine;

const CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' => 0,
            b'A'..=b'Z' => 1,
            128.. => 2,
            b' ' => 3,
            b'\n' | 0 => 4,
            b'.' | b',' | b';' | b'!' | b'?' | b':' => 5,
            b'0'..=b'9' => 6,
            _ => 7,
        };
        byte += 1;
    }
    classes
};

/// The bytes of a line that are kept for the next to look up at.
const KEPT: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Text {
    /// Hashes of the word so far and of the two before, ignoring case.
    pub(super) words: [u32; 3],
    /// The class of each recent byte, in three bits.
    pub(super) shape: u32,
    /// A bit for each recent byte: whether it was a control code that text does not use.
    pub(super) controls: u64,
    /// The last byte that was neither letter nor space.
    pub(super) mark: u8,
    /// The open brackets, the innermost lowest.
    pub(super) brackets: u64,
    pub(super) column: u32,
    /// The first visible byte of the line.
    pub(super) line_start: u8,
    /// The length of the last line, and whether most recent lines have had it.
    pub(super) width: u32,
    steadiness: u32,
    /// The start of the last line, and of this one.
    lines: [[u8; KEPT]; 2],
    /// A hash of the name or number so far.
    pub(super) token: u32,
    /// The last four bytes that were neither of those nor a space.
    pub(super) marks: u32,
    /// The spaces that began this line and the last, the latest lowest.
    pub(super) indents: u32,
    /// The last bytes in lower case, with each stretch of white space as one space.
    pub(super) squeezed: u32,
    /// The last bytes of the last word.
    pub(super) ending: u32,
    /// The shape, with each stretch of one class as one.
    pub(super) outline: u32,
}

impl Text {
    /// Whether the line ends here, if lines have one width.
    #[inline(always)]
    pub(super) fn line_ends(&self) -> Option<bool> {
        (self.steadiness > 2 && self.width > 8).then(|| self.column == self.width - 1)
    }

    /// The byte in this column of the last line.
    #[inline(always)]
    pub(super) fn above(&self) -> u32 {
        self.lines[0].get(self.column as usize).copied().unwrap_or(0).into()
    }

    /// Branches on the kind of byte would mostly be mispredicted.
    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8) {
        let (class, [word, previous, earlier]) = (CLASSES[usize::from(byte)], self.words);
        let is_letter = class <= 2;
        let is_over = !is_letter & (word != 0);
        let lower = u32::from(byte) | u32::from(class == 1) << 5;
        self.words = [
            select_unpredictable(is_letter, combine(word, lower), 0),
            select_unpredictable(is_over, word, previous),
            select_unpredictable(is_over, previous, earlier),
        ];
        self.mark = select_unpredictable(class > 3, byte, self.mark);
        self.controls =
            self.controls << 1 | u64::from((byte < b' ') & !matches!(byte, b'\t'..=b'\r'));
        self.shape = self.shape << 3 | u32::from(class);
        self.column = self.column.saturating_add(1);
        if class == 7 {
            match byte {
                b'(' | b'[' | b'{' | b'<' => self.brackets = self.brackets << 8 | u64::from(byte),
                b')' | b']' | b'}' | b'>' => self.brackets >>= 8,
                _ => {}
            }
        }
        if byte == b'\n' {
            // One odd line, such as a heading, does not change the width.
            if self.column == self.width {
                self.steadiness = (self.steadiness + 1).min(6);
            } else if self.steadiness > 0 {
                self.steadiness -= 1;
            } else {
                self.width = self.column;
            }
            (self.column, self.line_start) = (0, 0);
        } else if self.line_start == 0 && byte > b' ' {
            self.line_start = byte;
            self.indents = self.indents << 8 | self.column.min(255);
        }
    }

    /// Keeps what only level 3 reads. Call it before [`Self::push`].
    #[inline(never)]
    pub(super) fn push_deep(&mut self, byte: u8) {
        let class = u32::from(CLASSES[usize::from(byte)]);
        if class > 2 && self.words[0] != 0 {
            self.ending = self.squeezed;
        }
        if class != self.outline % 8 || class == 7 {
            self.outline = self.outline << 3 | class;
        }
        let plain = if byte.is_ascii_whitespace() { b' ' } else { byte.to_ascii_lowercase() };
        if plain != b' ' || self.squeezed as u8 != b' ' {
            self.squeezed = self.squeezed << 8 | u32::from(plain);
        }
        if byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii() {
            self.token = combine(self.token, byte.into());
        } else {
            self.token = 0;
            if byte != b' ' {
                self.marks = self.marks << 8 | u32::from(byte);
            }
        }
        self.lines[1][(self.column as usize).min(KEPT - 1)] = byte;
        if byte == b'\n' {
            self.lines = [self.lines[1], [0; KEPT]];
        }
    }
}
